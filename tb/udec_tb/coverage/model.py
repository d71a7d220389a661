"""The coverage points of a build. A bin that the build cannot reach is not among them."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence, Set
from dataclasses import dataclass
from enum import IntEnum
from itertools import pairwise, product

from udec.builds import MODES, Build
from udec.builds.network import plan_network
from udec.codes import Code, LdpcCode, SparseCode, TurboCode
from udec.host import Error, Stop
from udec.host.isa import (
    ANY_MATRIX_COUNTS,
    ANY_MATRIX_OPCODES,
    LDPC_COUNTS,
    LDPC_OPCODES,
    TURBO_COUNTS,
    TURBO_OPCODES,
    VITERBI_COUNTS,
    VITERBI_OPCODES,
    CheckNode,
)
from udec.host.registers import Register
from udec.options import Schedule, Start, StopRule
from udec_tb.agents.reset import ResetKind
from udec_tb.base.settings import RunSettings
from udec_tb.checking.events import KINDS, REGISTER_TRANSFERS, Phase, event_axes
from udec_tb.coverage import classes
from udec_tb.stimulus.block_corners import CORNERS
from udec_tb.stimulus.codes import CONVOLUTIONAL, class_of, family_of
from udec_tb.stimulus.convolutions import forms
from udec_tb.stimulus.geometry import Cut
from udec_tb.stimulus.leaks import leaks_of
from udec_tb.stimulus.maker import iterates, most_asips, stop_rules
from udec_tb.stimulus.matrices import MATRIX_TRAITS
from udec_tb.stimulus.trellises import trellis_shapes

Bin = tuple[str, ...]

SIGNS = ("negative", "positive")
TAILS = ("apart", "joint", "joint, with a parity unsent")
IN_PARTS = "in several parts"
WORDS = {
    "port byte": None,
    "channel value": None,
    "output byte": None,
    "extrinsic": "turbo",
    "soft decision": "turbo",
    "posterior": "LDPC",
    "check message": "LDPC",
    "any-matrix posterior": "any matrix",
    "any-matrix check message": "any matrix",
}
"""The words that have a largest magnitude, and the kind of frame that has them, if only one."""

_REASONS = [stop.name.lower() for stop in Stop if stop is not Stop.ERROR]
_OPCODES: dict[str, Set[IntEnum]] = {
    "turbo": TURBO_OPCODES,
    "LDPC": LDPC_OPCODES,
    "any matrix": ANY_MATRIX_OPCODES,
    CONVOLUTIONAL: VITERBI_OPCODES,
}
_COUNTS: dict[str, Set[IntEnum]] = {
    "turbo": TURBO_COUNTS,
    "LDPC": LDPC_COUNTS,
    "any matrix": ANY_MATRIX_COUNTS,
    CONVOLUTIONAL: VITERBI_COUNTS,
}
_WRITABLE = (
    Register.COMMAND,
    Register.CYCLE_LIMIT,
    Register.PROGRAM_COMMIT,
    Register.VITERBI_ENTRY,
    Register.CONTROL,
    Register.PROGRAM,
)


@dataclass(frozen=True)
class Point:
    """A coverage point: each of its bins must be hit at least once."""

    name: str
    meaning: str
    bins: tuple[Bin, ...]


def _point(name: str, meaning: str, bins: Iterable[Iterable[object]]) -> Point:
    return Point(name, meaning, tuple(dict.fromkeys(tuple(map(str, each)) for each in bins)))


def coverage_points(settings: RunSettings) -> list[Point]:
    """Return every point, those that take the most frames to fill first."""
    build, codes = settings.build, classes.standard_codes(settings.build_source)
    return [
        *_of_frames(codes),
        *_of_geometry(codes, build),
        *_of_trellises(build),
        *_of_values(codes),
        *_of_the_host(codes, build),
        *_of_events(codes, build),
    ]


def _of_frames(codes: Sequence[Code]) -> Iterator[Point]:
    of_class = {(family_of(code), classes.size_class(code)): code for code in codes}
    yield _point(
        "frames",
        "Family × size class × schedule × stop reason",
        (
            (family, size, schedule, reason)
            for (family, size), code in of_class.items()
            for schedule, reason in product(classes.schedules(code), _REASONS)
            if iterates(code) or reason == "limit"
        ),
    )
    yield _point(
        "stop_rules",
        "Mode × stop rule × when it held",
        (
            (code.mode, rule, when)
            for code in of_class.values()
            for rule, when in product(stop_rules(code), ("early", "at the limit", "never"))
            if iterates(code) and (rule is not StopRule.NONE or when == "never")
        ),
    )
    families = dict.fromkeys(family_of(code) for code in codes)
    yield _point(
        "family_pairs",
        "Each ordered pair of families, with the second loaded before the first has left",
        product(families, repeat=2),
    )
    ends = [(name, end) for name, both in classes.OPTION_ENDS.items() for end in both]
    modes = dict.fromkeys(code.mode for code in codes)
    yield _point(
        "options",
        "Mode × each end of an option's range",
        (
            (mode, name, end)
            for mode, (name, end) in product(modes, [*ends, ("soft", 0), ("soft", 1)])
            if mode != CONVOLUTIONAL or name == "input_shift"
        ),
    )


def _of_geometry(codes: Sequence[Code], build: Build) -> Iterator[Point]:
    turbo = sorted((code for code in codes if isinstance(code, TurboCode)), key=lambda c: c.k)
    modes = dict.fromkeys(code.mode for code in turbo)
    counts = [(each, n + 1) for each in Schedule for n in range(most_asips(build, each))]
    # Whether a frame can divide unevenly depends on the ASIPs; the short sizes show it.
    cuts = (
        (mode, schedule, Cut(code.symbols, asips, window, build.max_window))
        for mode, (schedule, asips) in product(modes, counts)
        for code in [code for code in turbo if code.mode == mode][:6]
        for window in (*range(1, 9), build.max_window)
    )
    yield _point(
        "remainders",
        "Mode × schedule × how a sub-block divides into windows × how a frame into sub-blocks",
        sorted((mode, schedule, *classes.remainders(cut)) for mode, schedule, cut in cuts),
    )
    windows = product(modes, Schedule, ("shortest", "longest"))
    yield _point("windows", "Mode × schedule × a whole window of either extreme length", windows)
    yield _point("active_asips", "Schedule × ASIPs that ran on a decoder", counts if turbo else ())

    has_ldpc = classes.LDPC in build.modes
    liftings = range(1, build.max_lifting + 1) if has_ldpc else ()
    runs = (classes.runs(z, build) for z in liftings)
    yield _point("runs", "An LDPC layer's runs × the checks in the last", runs)
    rounds = range(1, build.column_slots + 1) if has_ldpc else ()
    yield _point("rounds", "Rounds in an LDPC layer", zip(rounds))

    forms = (
        (code.mode, schedule, "table" if code.table else "generator", form)
        for code, schedule in product(turbo, Schedule)
        for form in _forms(code)
    )
    yield _point("turbo_forms", "Mode × schedule × where the addresses come from × form", forms)
    any_matrix = classes.ANY_MATRIX in build.modes
    traits = MATRIX_TRAITS if any_matrix else ()
    yield _point("matrices", "Corners of a matrix with no structure", zip(traits))
    lengths = (f"{count} LLRs" for count in range(1, 5) if any_matrix)
    yield _point("last_rows", "The last row of an any-matrix frame's LLRs", zip(lengths))


def _forms(code: TurboCode) -> Iterator[str]:
    yield "plain"
    if code.double_binary:
        yield from ("bit_level", *["one_parity"] * (code.trellis.parity_bits == 1))
    elif code.k % 2:
        yield "odd"


def _of_trellises(build: Build) -> Iterator[Point]:
    shapes = trellis_shapes(build)
    yield _point("trellises", "Mode × states × parities of a turbo code's own trellis", shapes)
    binary = [shape.parities for shape in shapes if shape.mode == "binary-turbo"]
    tails = TAILS if max(binary, default=0) > 1 else TAILS[:2]
    yield _point("tails", "How such a binary code's two tails lie", zip(tails if binary else ()))

    every = forms(build)
    lengths = ((form.constraint_length,) for form in every)
    yield _point("constraint_lengths", "Of a convolutional code", lengths)
    yield _point(
        "convolutions",
        "States that it runs with × outputs × ending",
        ((form.states, form.outputs, form.termination) for form in every),
    )
    yield _point(
        "starts", "The first state of a frame with a zero tail", zip(Start if every else ())
    )
    outputs = range(build.max_outputs if every else 0)
    yield _point("inversions", "Output × whether it is inverted", product(outputs, (0, 1)))
    corners = CORNERS if every else ()
    yield _point("blocks", "Corners of the way in which its frame is cut", zip(corners))


def _of_values(codes: Sequence[Code]) -> Iterator[Point]:
    kinds = {classes.kind_of(code.mode) for code in codes}
    words = [word for word, kind in WORDS.items() if kind in (None, *kinds)]
    yield _point("saturation", "Each word at its largest magnitude × sign", product(words, SIGNS))
    modes = dict.fromkeys(code.mode for code in codes if iterates(code))
    yield _point("input_limits", "Mode × sign of an LLR that a limit clips", product(modes, SIGNS))
    deciding = [
        word for word in ("soft decision", "posterior", "any-matrix posterior") if word in words
    ]
    yield _point("zeros", "A decision taken on a value of zero", zip(deciding))


def _of_the_host(codes: Sequence[Code], build: Build) -> Iterator[Point]:
    kinds = {class_of(code) for code in codes}
    possible = {
        Error.NONE: False,
        Error.MODE_ABSENT: build.modes != set(MODES),
        Error.INTERLEAVER: TurboCode in kinds,
        Error.MATRIX: bool({LdpcCode, SparseCode} & kinds),
        Error.TRELLIS: TurboCode in kinds or CONVOLUTIONAL in build.modes,
        Error.TABLE: TurboCode in kinds or SparseCode in kinds,
    }
    errors = (error.name for error in Error if possible.get(error, True))
    yield _point("errors", "Each error code, with a good frame next", zip(errors))

    usual = [("read", "accepted"), ("write", "refused"), ("write with no strobe", "accepted")]
    accesses = [
        *((name, *how) for name in ("unmapped", *Register.__members__) for how in usual),
        *((register.name, "write", "accepted") for register in _WRITABLE),
        *(("unaligned", direction, "refused") for direction in ("read", "write")),
    ]
    yield _point("registers", "Register × direction × response", accesses)

    streams = [IN_PARTS] * (CONVOLUTIONAL in build.modes)
    yield _point(
        "padding",
        "Mode, or a frame that streams × the fewest and the most bytes after its LLRs",
        product([*dict.fromkeys(code.mode for code in codes), *streams], (1, build.beat_bytes - 1)),
    )
    orders = [("in one part", "bits"), ("in one part", "status"), *product(streams, ["bits"])]
    yield _point("read_first", "Frame × the output that ended before the other began", orders)


def _of_events(codes: Sequence[Code], build: Build) -> Iterator[Point]:
    axes, modes = event_axes(build), {code.mode for code in codes}
    kinds = set(map(classes.kind_of, modes))
    turbo, ring, any_matrix, viterbi = (kind in kinds for kind in KINDS)
    ldpc = ring or any_matrix

    def event(name: str, meaning: str, possible: Callable[..., object]) -> Point:
        bins = product(*axes[name].values())
        return _point(name, meaning, (each for each in bins if all(each) and possible(*each)))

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
    leaks = set(leaks_of(codes))
    yield event("guards", "A way to an earlier frame's values, barred", lambda way: way in leaks)

    yield event(
        "opcodes",
        "Each instruction, in each kind of frame in which it is legal",
        lambda kind, name: kind in kinds and name.upper() in {op.name for op in _OPCODES[kind]},
    )
    taken = {"serial": turbo, "shuffled": turbo, "last": turbo, "ldpc": ldpc}
    not_taken = {"always": False, "ldpc": turbo or viterbi, "no_parity": ldpc}
    yield event(
        "branches",
        "Each condition, either way",
        lambda way, name: (taken if way == "taken" else not_taken).get(name, True),
    )
    counts = {count.name.lower() for kind in kinds for count in _COUNTS[kind]}
    never_zero = ("iterations", "decoders", "windows", "layers")
    yield event(
        "loops",
        "Each count, above zero and at zero",
        lambda way, name: name in counts and (way == "entered" or name not in never_zero),
    )

    yield event(
        "check_nodes",
        "The check node of a sweep",
        lambda name: (
            any_matrix and CheckNode.named(name) in map(CheckNode.named, build.check_nodes)
        ),
    )

    present = {"sender": turbo, "overlap": viterbi}
    yield event("buffers", "Each buffer too full to take more", lambda it: present.get(it, True))
    yield event("queues", "Plane × each kind of a router's queue, full", lambda *_: turbo)
    feeders = _feeders(build)
    yield event(
        "contention",
        "Plane × router × an output that two queues want at once",
        lambda _, node, output: turbo and feeders[node, output] > 1,
    )
    nodes = axes["contention"]["node"][: build.asips] if turbo else ()
    routes = product(axes["contention"]["plane"], nodes, nodes)
    yield _point("routes", "Plane × a packet's source × its destination", routes)

    yield event(
        "wraps",
        "Mode × kernel × the range whose end the metrics lie across",
        # In a convolutional frame both kernels hold the same metrics.
        lambda mode, kernel, _: mode in modes and (mode, kernel) != (CONVOLUTIONAL, "β"),
    )
    tied = {
        "couples": "double-binary-turbo" in modes,
        "least magnitudes": ring,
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
    yield event("waits", "What an any-matrix frame's next stop waits for", lambda _: any_matrix)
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
    turns |= {(None, f"node {node}", "ASIP") for node in range(build.asips)}
    return Counter((node, output) for _, node, output in turns)
