"""The coverage points of a build. A bin that the build cannot reach is not among them."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise, product

from udec.builds import MODES as BUILD_MODES
from udec.builds import Build
from udec.builds.network import plan_network
from udec.codes import Code
from udec.host import Error, Stop
from udec.host.isa import CheckNode
from udec.host.registers import INTERRUPT_STATUS, Register
from udec.options import RANGES, StopRule
from udec_tb.agents.reset import ResetKind
from udec_tb.base.settings import RunSettings
from udec_tb.checking.events import REGISTER_TRANSFERS, Phase, event_axes
from udec_tb.coverage.classes import Point, point, size_class, standard_codes
from udec_tb.coverage.collisions import collision_bins
from udec_tb.coverage.modes import COVERAGE
from udec_tb.stimulus.leaks import leaks_of
from udec_tb.stimulus.maker import family_of, stop_rules
from udec_tb.stimulus.modes import ANY_MATRIX, MODES, QC_LDPC, TURBO, VITERBI, mode_of

OPTION_ENDS = {name: RANGES[name] for name in ("scale", "rounding", "input_shift", "input_limit")}
OPTION_ENDS["soft"] = (0, 1)
SIGNS = ("negative", "positive")
IN_PARTS = "in several parts"
WORDS = {
    "input byte": None,
    "channel value": None,
    "output byte": None,
    "extrinsic": TURBO,
    "soft decision": TURBO,
    "posterior": QC_LDPC,
    "check message": QC_LDPC,
    "any-matrix posterior": ANY_MATRIX,
    "any-matrix check message": ANY_MATRIX,
}
"""The words that have a largest magnitude, and the mode that has them, if only one."""
FATES = ("masked", "alone raises irq", "kept by a write", "cleared by a write", "soft reset")
"""What becomes of a cause of the interrupt."""

_REASONS = [stop.name.lower() for stop in Stop if stop is not Stop.ERROR]
_WRITABLE = (
    Register.COMMAND,
    Register.CYCLE_LIMIT,
    Register.PROGRAM_COMMIT,
    Register.VITERBI_ENTRY,
    Register.CONTROL,
    Register.INTERRUPT_ENABLE,
    Register.INTERRUPT_STATUS,
    Register.PROGRAM,
)


def coverage_points(settings: RunSettings) -> list[Point]:
    """Return every point, those that take the most frames to fill first."""
    build, codes = settings.build, standard_codes(settings.build_source)
    return [
        *_of_frames(codes, build),
        *(
            own if mode.is_in(build) else replace(own, bins=())
            for mode, coverage in COVERAGE.items()
            for own in coverage.points(mode.among(codes), build)
        ),
        *_of_values(codes),
        *_of_the_host(codes, build),
        *_of_events(codes, build),
    ]


def _of_frames(codes: Sequence[Code], build: Build) -> Iterator[Point]:
    of_class = {(family_of(code), size_class(code)): code for code in codes}
    yield point(
        "frames",
        "Family × size class × schedule × stop reason",
        (
            (family, size, schedule, reason)
            for (family, size), code in of_class.items()
            for schedule, reason in product(mode_of(code).schedules, _REASONS)
            if mode_of(code).iterates or reason == "limit"
        ),
    )
    yield point(
        "stop_rules",
        "Mode × stop rule × when it held",
        (
            (code.mode, rule, when)
            for code in of_class.values()
            for rule, when in product(stop_rules(code, build), ("early", "at the limit", "never"))
            if mode_of(code).iterates and (rule is not StopRule.NONE or when == "never")
        ),
    )
    families = dict.fromkeys(family_of(code) for code in codes)
    yield point(
        "family_pairs",
        "Each ordered pair of families, with the second loaded before the first has left",
        product(families, repeat=2),
    )
    yield point(
        "options",
        "Mode × each end of an option's range",
        (
            (code.mode, name, end)
            for code, (name, ends) in product(of_class.values(), OPTION_ENDS.items())
            for end in ends
            if mode_of(code).iterates or name == "input_shift"
        ),
    )


def _of_values(codes: Sequence[Code]) -> Iterator[Point]:
    words = [word for word, mode in WORDS.items() if mode is None or mode.among(codes)]
    yield point("saturation", "Each word at its largest magnitude × sign", product(words, SIGNS))
    modes = dict.fromkeys(code.mode for code in codes if mode_of(code).iterates)
    yield point("input_limits", "Mode × sign of an LLR that a limit clips", product(modes, SIGNS))
    deciding = [
        word for word in ("soft decision", "posterior", "any-matrix posterior") if word in words
    ]
    yield point("zeros", "A decision taken on a value of zero", zip(deciding))


def _of_the_host(codes: Sequence[Code], build: Build) -> Iterator[Point]:
    possible = {Error.NONE: False, Error.MODE_ABSENT: build.modes != set(BUILD_MODES)}
    for mode, coverage in COVERAGE.items():
        possible |= {each: possible.get(each) or mode.is_in(build) for each in coverage.ERRORS}
    errors = (error.name for error in Error if possible.get(error, True))
    yield point("errors", "Each error code, with a good frame next", zip(errors))

    usual = [("read", "accepted"), ("write", "refused"), ("write with no strobe", "accepted")]
    accesses = [
        *((name, *how) for name in ("unmapped", *Register.__members__) for how in usual),
        *((register.name, "write", "accepted") for register in _WRITABLE),
        *(("unaligned", direction, "refused") for direction in ("read", "write")),
    ]
    yield point("registers", "Register × direction × response", accesses)
    causes = [cause.name for cause in INTERRUPT_STATUS.fields]
    yield point("interrupts", "A cause that is set × what becomes of it", product(causes, FATES))

    meaning = "A control event × another × when the first comes, against the second"
    yield point("collisions", meaning, collision_bins(codes))

    streams = [IN_PARTS] * VITERBI.is_in(build)
    yield point(
        "padding",
        "Mode, or a frame that streams × the fewest and the most bytes after its LLRs",
        product([*dict.fromkeys(code.mode for code in codes), *streams], (1, build.beat_bytes - 1)),
    )
    orders = [("in one part", "bits"), ("in one part", "status"), *product(streams, ["bits"])]
    yield point("read_first", "Frame × the output that ended before the other began", orders)


def _of_events(codes: Sequence[Code], build: Build) -> Iterator[Point]:
    axes, modes = event_axes(build), {code.mode for code in codes}
    present = {mode.name: COVERAGE[mode] for mode in MODES if mode.among(codes)}
    turbo, ring, any_matrix, viterbi = (mode.name in present for mode in MODES)
    ldpc, engine = ring or any_matrix, ring and build.has_engine
    if engine:
        present[QC_LDPC.name] = COVERAGE[ANY_MATRIX]

    def event(name: str, meaning: str, possible: Callable[..., object]) -> Point:
        bins = product(*axes[name].values())
        return point(name, meaning, (each for each in bins if all(each) and possible(*each)))

    # A control packet waits for the LLRs before it, and its own LLRs wait for it.
    apart = {("control", Phase.LOADING), ("llrs", Phase.CONFIGURING)}
    yield event(
        "stalls",
        "A stream held up from outside × the phase that some frame is in",
        lambda stream, phase: phase is not Phase.IDLE and (stream, phase) not in apart,
    )
    yield event("resets", "Kind of reset × the phase that some frame is in", lambda *_: True)
    yield event(
        "held_back",
        "Kind of reset × a transfer that was on offer as it began",
        lambda kind, transfer: kind == ResetKind.HARD or transfer not in REGISTER_TRANSFERS,
    )
    leaks = set(leaks_of(codes, build))
    yield event("guards", "A way to an earlier frame's values, barred", lambda way: way in leaks)

    opcodes = {(mode, op.name.lower()) for mode, own in present.items() for op in own.OPCODES}
    yield event("opcodes", "Each instruction, in each mode that has it", lambda *it: it in opcodes)
    taken = {"serial": turbo, "shuffled": turbo, "last": turbo, "ldpc": ldpc}
    not_taken = {"always": False, "ldpc": turbo or viterbi, "no_parity": ldpc}
    yield event(
        "branches",
        "Each condition, either way",
        lambda way, name: (taken if way == "taken" else not_taken).get(name, True),
    )
    counts = {count.name.lower() for own in present.values() for count in own.COUNTS}
    never_zero = ("iterations", "decoders", "windows", "layers")
    always_zero = ["beats"] * (engine and not any_matrix)
    yield event(
        "loops",
        "Each count, above zero and at zero",
        lambda way, name: (
            name in counts and name not in (always_zero if way == "entered" else never_zero)
        ),
    )

    yield event(
        "check_nodes",
        "The check node of a `sweep`",
        lambda name: (
            any_matrix and CheckNode.named(name) in map(CheckNode.named, build.check_nodes)
        ),
    )

    built = {"sender": turbo, "overlap": viterbi}
    yield event("buffers", "Each buffer too full to take more", lambda it: built.get(it, True))
    yield event("queues", "Plane × each kind of a router's queue, full", lambda *_: turbo)
    feeders = _feeders(build)
    yield event(
        "contention",
        "Plane × router × an output that two queues want at once",
        lambda _, node, output: turbo and feeders[node, output] > 1,
    )
    nodes = axes["contention"]["node"][: build.asips] if turbo else ()
    routes = product(axes["contention"]["plane"], nodes, nodes)
    yield point("routes", "Plane × a packet's source × its destination", routes)

    yield event(
        "wraps",
        "Mode × kernel × the range whose end the metrics lie across",
        # In a convolutional frame both kernels hold the same metrics.
        lambda mode, kernel, _: mode in modes and (mode, kernel) != (VITERBI.name, "β"),
    )
    tied = {
        "couples": "double-binary-turbo" in modes,
        "least magnitudes": ring and not engine,
        "survivors": viterbi,
    }
    yield event("ties", "A choice between equal values", lambda what: tied.get(what, turbo))

    # Only a matrix's table is long enough to fill the memory, or may be finished in its frame.
    of_matrices = ("Φ2", "Φ3", "a row waits for room")
    yield event(
        "tables",
        "When a table's rows load, and what becomes of tables",
        lambda what: any_matrix if what in of_matrices else any(code.table for code in codes),
    )
    yield event("engine", "What the block-parallel engine waits for, or does", lambda _: engine)
    yield event("barriers", "When a packet lands, as the last ASIP parks", lambda _: turbo)
    yield event("waits", "What an any-matrix frame's next edge waits for", lambda _: any_matrix)
    yield event("parts", "What happens between the parts of a frame", lambda _: viterbi)


def _feeders(build: Build) -> Counter[tuple[str, str]]:
    """Count the queues from which some route leads to each output."""
    network = plan_network(build)
    turns = {
        (before, f"node {hop.node}", f"link {hop.port}")
        for path in network.paths()
        for before, hop in pairwise([None, *path])
        if hop
    }
    ends = [path[-1] for path in network.paths() if path]
    turns |= {(hop, f"node {network.links[hop.node][hop.port]}", "ASIP") for hop in ends}
    # A router has only its own ASIP's queue besides, and a crossbar has every ASIP's.
    own = {
        (f"node {node}", "ASIP"): 1 if network.degree else build.asips
        for node in range(build.asips)
    }
    return Counter((node, output) for _, node, output in turns) + Counter(own)
