"""Constrained-random scenarios: whatever the constraints leave open is drawn."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import Any

from udec.codes import Code
from udec.host import Error
from udec.host.isa import CheckNode
from udec.options import Schedule, StopRule
from udec_tb.agents.reset import ResetKind
from udec_tb.agents.stream import Stalls
from udec_tb.base.randomness import between, pick
from udec_tb.checking.events import PART_EVENTS, Phase
from udec_tb.checking.predictions import predictor
from udec_tb.coverage.classes import SIZES, size_class
from udec_tb.coverage.model import IN_PARTS
from udec_tb.sequences.interrupts import Interrupts
from udec_tb.sequences.ports import OUTPUTS, ReadInTurn, padded
from udec_tb.sequences.programs import failing, timing_out
from udec_tb.sequences.registers import RegisterWalk
from udec_tb.sequences.resets import ResetAfter, during
from udec_tb.sequences.scenario import Decode, Scenario
from udec_tb.sequences.streaming import between_parts, streaming_frame
from udec_tb.sequences.tables import loading_ahead, overwriting, two_with_tables
from udec_tb.stimulus.block_corners import ANYWHERE, CORNERS, find_blocking
from udec_tb.stimulus.convolutions import Form, forms
from udec_tb.stimulus.faults import input_faults
from udec_tb.stimulus.frame import Frame, StreamStalls
from udec_tb.stimulus.geometry import Cut, find_corner
from udec_tb.stimulus.leaks import LEAKS, leaks_of
from udec_tb.stimulus.maker import FrameMaker, Pattern, Randomiser, family_of, grouped, stop_rules
from udec_tb.stimulus.matrices import Shape, random_code, random_sparse_code
from udec_tb.stimulus.modes import ANY_MATRIX, QC_LDPC, TURBO, mode_of
from udec_tb.stimulus.patterns import EXTREMES
from udec_tb.stimulus.programs import (
    malformed_programs,
    out_of_step,
    with_check_node,
    with_probing_program,
)
from udec_tb.stimulus.trellises import TrellisShape, random_turbo_code, trellis_shapes

OUT_OF_STEP = "out of step"
LONG_STALL = Stalls(first=2000)
_EBN0_DB = (-2, 12)


class Activity(Enum):
    """What a scenario is about."""

    FRAMES = auto()
    OWN_MATRIX = auto()
    ANY_MATRIX = auto()
    TRELLIS = auto()
    BLOCKS = auto()
    STREAMING = auto()
    CHECK_NODE = auto()
    TABLES = auto()
    FULL_TABLES = auto()
    ERROR = auto()
    RESET = auto()
    PROGRAM = auto()
    REGISTERS = auto()
    PADDING = auto()
    READ_IN_TURN = auto()
    LEAK = auto()
    INTERRUPTS = auto()


_OF_THE_KERNELS = (Activity.TRELLIS, Activity.BLOCKS, Activity.STREAMING, Activity.CHECK_NODE)
_OF_THE_PORTS = (Activity.PADDING, Activity.READ_IN_TURN, Activity.LEAK)
_WEIGHTS = {Activity.FRAMES: 24} | dict.fromkeys(
    (Activity.OWN_MATRIX, Activity.ANY_MATRIX, Activity.BLOCKS, Activity.ERROR, Activity.RESET), 3
)


@dataclass(frozen=True)
class Constraints:
    """What is fixed about a scenario.

    Attributes:
        codes: For each frame, which codes it may have.
        brief: Whether only the smallest size class among those codes is drawn from.
        cut: How a turbo frame must divide into sub-blocks and windows.
        shape: Of the matrix, in `OWN_MATRIX`.
        trait: Of the matrix in `ANY_MATRIX`, the corner in `BLOCKS`, the event in `STREAMING`,
            the node in `CHECK_NODE`, one of `LEAKS`, `IN_PARTS` for a frame that streams, or
            `OUT_OF_STEP`.
        trellis: Its shape, in `TRELLIS`.
        form: Which forms the code may have, in `BLOCKS`.
        stalls: Those of some streams, by name.
        delay: Cycles from the start of `phase` to the reset.
        first: The output that is read first, in `READ_IN_TURN`.
    """

    activity: Activity | None = None
    codes: tuple[Callable[[Code], object], ...] = (lambda _: True,)
    options: Mapping[str, Any] = field(default_factory=dict)
    brief: bool = False
    cut: Callable[[Cut], bool] | None = None
    shape: Shape = field(default_factory=Shape)
    trait: str | None = None
    trellis: TrellisShape | None = None
    form: Callable[[Form], object] = lambda _: True
    ebn0_db: float | None = None
    pattern: Pattern | None = None
    stalls: Mapping[str, Stalls] = field(default_factory=dict)
    error: Error | None = None
    reset: ResetKind | None = None
    phase: Phase | None = None
    delay: int = 0
    first: str | None = None


def draw_scenario(frames: FrameMaker, wanted: Constraints) -> Scenario:
    """Draw a scenario that meets the constraints, as far as the build allows."""
    rand = frames.next()
    activity = wanted.activity or pick(rand.rng, _possible_activities(frames))

    if activity is Activity.ANY_MATRIX:
        return Decode(_frame_of(rand, random_sparse_code(rand, wanted.trait), wanted))
    if activity is Activity.TABLES:
        short = (code for code in frames.codes if size_class(code) == "short")
        return loading_ahead(frames, *two_with_tables(rand, short))
    if activity is Activity.FULL_TABLES:
        stop = pick(rand.rng, (StopRule.NONE, StopRule.PARITY))
        return overwriting(frames, stop) or Decode(_any_frame(frames))
    if activity is Activity.OWN_MATRIX:
        return Decode(_frame_of(rand, random_code(rand, wanted.shape), wanted))
    if activity in _OF_THE_KERNELS:
        return _of_the_kernels(frames, rand, activity, wanted)
    if activity in _OF_THE_PORTS:
        return _of_the_ports(frames, rand, activity, wanted)
    if activity is Activity.ERROR:
        return _error(frames, rand, wanted.error)
    if activity is Activity.INTERRUPTS:
        return Interrupts(frames, _any_frame(frames))

    each = zip((rand, *frames.take(len(wanted.codes) - 1)), wanted.codes, strict=True)
    drawn = [_frame(frames, one, allowed, wanted) for one, allowed in each]
    if activity is Activity.RESET:
        kind = wanted.reset or pick(rand.rng, list(ResetKind))
        phase = wanted.phase or pick(rand.rng, list(Phase))
        return ResetAfter((drawn[0], _any_frame(frames)), kind, wanted.delay, during(phase))
    if activity is Activity.PROGRAM:
        return Decode(with_probing_program(rand, drawn[0]))
    if activity is Activity.REGISTERS:
        return RegisterWalk(rand.rng, *drawn)
    return Decode(*(map(out_of_step, drawn) if wanted.trait == OUT_OF_STEP else drawn))


def _of_the_kernels(
    frames: FrameMaker, rand: Randomiser, activity: Activity, wanted: Constraints
) -> Scenario:
    if activity is Activity.TRELLIS:
        shape = wanted.trellis or pick(rand.rng, trellis_shapes(rand.build))
        code = random_turbo_code(rand.rng, rand.build, shape, between(rand.rng, 4, 100))
        return Decode(_frame_of(rand, code, wanted))
    if activity is Activity.BLOCKS:
        among = list(filter(wanted.form, forms(rand.build)))
        return Decode(
            rand.frame(*find_blocking(rand, among, CORNERS.get(wanted.trait or "", ANYWHERE)))
        )
    if activity is Activity.STREAMING:
        return between_parts(rand, _any_frame(frames), wanted.trait or pick(rand.rng, PART_EVENTS))
    node = CheckNode.named(wanted.trait or pick(rand.rng, sorted(rand.build.check_nodes)))
    frame = _frame_of(rand, random_sparse_code(rand), wanted)
    return Decode(replace(frame, program=with_check_node(node)))


def _of_the_ports(
    frames: FrameMaker, rand: Randomiser, activity: Activity, wanted: Constraints
) -> Scenario:
    def frame(own: Randomiser) -> Frame:
        if wanted.trait == IN_PARTS:
            return streaming_frame(own, between(own.rng, 2, 4))
        return _frame(frames, own, wanted.codes[0], replace(wanted, brief=True))

    if activity is Activity.PADDING:
        counts = zip((rand, frames.next()), (1, rand.build.beat_bytes - 1), strict=True)
        return Decode(*(padded(frame(own), own, count) for own, count in counts))
    if activity is Activity.READ_IN_TURN:
        drawn = frame(rand)
        first = wanted.first or pick(rand.rng, OUTPUTS)
        return ReadInTurn(
            drawn, first if predictor(drawn).starts(drawn, rand.build) == 1 else "bits"
        )
    name = wanted.trait or pick(rand.rng, list(leaks_of(frames.codes, frames.build)))
    return Decode(*LEAKS[name].frames(frames))


def _possible_activities(frames: FrameMaker) -> list[Activity]:
    """List each as often as its weight."""
    allowed = {
        Activity.OWN_MATRIX: QC_LDPC.is_in(frames.build),
        Activity.TABLES: any(code.table for code in frames.codes),
        Activity.LEAK: any(leaks_of(frames.codes, frames.build)),
        Activity.TRELLIS: bool(trellis_shapes(frames.build)),
        **dict.fromkeys((Activity.BLOCKS, Activity.STREAMING), bool(forms(frames.build))),
        **dict.fromkeys(
            (Activity.ANY_MATRIX, Activity.FULL_TABLES, Activity.CHECK_NODE),
            ANY_MATRIX.is_in(frames.build),
        ),
    }
    return [each for each in Activity for _ in range(_WEIGHTS.get(each, 1) * allowed.get(each, 1))]


def _error(frames: FrameMaker, rand: Randomiser, error: Error | None) -> Scenario:
    faults = {group[0].error: group for group in input_faults(frames)}
    error = error or pick(rand.rng, [*faults, Error.PROGRAM, Error.TIMEOUT])
    if error in faults:
        return Decode(pick(rand.rng, faults[error]).frame(rand), _any_frame(frames))
    if error is Error.PROGRAM:
        return failing(rand.frame(), pick(rand.rng, malformed_programs()), frames)
    return timing_out(rand, rand.frame(), frames)


def _any_frame(frames: FrameMaker) -> Frame:
    return _frame(frames, frames.next(), lambda _: True, Constraints(brief=True))


def _frame(
    frames: FrameMaker, rand: Randomiser, allowed: Callable[[Code], object], wanted: Constraints
) -> Frame:
    rule = wanted.options.get("stop", StopRule.NONE)
    codes = [
        code for code in frames.codes if allowed(code) and rule in stop_rules(code, rand.build)
    ]
    codes = [code for code in codes if mode_of(code).iterates or not wanted.options.get("soft")]
    if wanted.cut:
        schedule = Schedule(wanted.options["schedule"])
        if found := find_corner(rand, TURBO.among(codes), wanted.cut, schedule):
            return _frame_of(
                rand, found[0], replace(wanted, options={**wanted.options, **found[1]})
            )
    # Each family and size class is as likely as any other, however many codes it has.
    classes = grouped(codes or frames.codes, lambda code: (family_of(code), size_class(code)))
    if wanted.brief:
        smallest = min((size for _, size in classes), key=list(SIZES).index)
        classes = {key: members for key, members in classes.items() if key[1] == smallest}
    code = pick(rand.rng, pick(rand.rng, list(classes.values())))
    return _frame_of(rand, rand.at_some_rate(code), wanted if codes else Constraints())


def _frame_of(rand: Randomiser, code: Code, wanted: Constraints) -> Frame:
    rng, options = rand.rng, rand.random_options(code, **wanted.options)

    pattern = wanted.pattern
    if pattern is None and wanted.ebn0_db is None and rng.random() < 0.2:
        pattern = pick(rng, EXTREMES)
    if pattern:
        llrs = pattern(rand, code)
    else:
        ebn0_db = rng.uniform(*_EBN0_DB) if wanted.ebn0_db is None else wanted.ebn0_db
        llrs = rand.through_noise(code, rand.codeword(code, options.stop), ebn0_db)

    stalls = {stream: rand.stalls() for stream in StreamStalls._fields}
    if rng.random() < 0.02:
        stalls[pick(rng, ("bits", "status"))] = LONG_STALL
    for stream, given in wanted.stalls.items():
        stalls[stream] = replace(given, seed=stalls[stream].seed)
    return rand.frame(code, options, llrs, StreamStalls(**stalls))
