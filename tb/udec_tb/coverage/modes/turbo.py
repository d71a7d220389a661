"""The coverage of turbo frames."""

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from udec.builds import Build
from udec.codes import Code, TurboCode
from udec.host import Error, formats, isa
from udec.host.recurrence import fit_recurrence
from udec.options import Options, Schedule
from udec_tb.agents.probe import PLANES
from udec_tb.checking.observation import Observation
from udec_tb.coverage.classes import Point, Sample, point, size_class_of_bits
from udec_tb.coverage.request import Classified, Request
from udec_tb.stimulus.geometry import Cut
from udec_tb.stimulus.maker import grouped
from udec_tb.stimulus.modes.turbo import OWN_TRELLIS, most_asips
from udec_tb.stimulus.trellises import has_own_trellis, trellis_shapes

OPCODES, COUNTS = isa.TURBO_OPCODES, isa.TURBO_COUNTS
ERRORS = (Error.INTERLEAVER, Error.TRELLIS, Error.TABLE)

_TAILS = ("apart", "joint", "joint, with a parity unsent")


def remainders(cut: Cut) -> tuple[str, str]:
    """Say how a sub-block divides into windows, and how a frame divides into sub-blocks."""
    left_over = cut.sub_block % cut.window if cut.sub_block > cut.window else None
    windows = {None: "one window", 0: "whole windows", 1: "one symbol over"}
    sub_blocks = "equal sub-blocks"
    if cut.windows(cut.last_sub_block) < cut.windows(cut.sub_block):
        sub_blocks = "last sub-block a window short"
    elif cut.last_sub_block < cut.sub_block:
        sub_blocks = "last sub-block shorter"
    return windows.get(left_over, "some symbols over"), sub_blocks


def points(codes: Sequence[TurboCode], build: Build) -> Iterator[Point]:
    """Yield the points."""
    turbo = sorted(codes, key=lambda code: code.k)
    modes = grouped(turbo, lambda code: code.mode)
    counts = [(each, n + 1) for each in Schedule for n in range(most_asips(build, each))]
    # Whether a frame can divide unevenly depends on the ASIPs; the short sizes show it.
    cuts = (
        (mode, schedule, Cut(code.symbols, asips, window, build.max_window))
        for (mode, alike), (schedule, asips) in product(modes.items(), counts)
        for code in alike[:6]
        for window in (*range(1, 9), build.max_window)
    )
    yield point(
        "remainders",
        "Mode × schedule × how a sub-block divides into windows × how a frame into sub-blocks",
        sorted((mode, schedule, *remainders(cut)) for mode, schedule, cut in cuts),
    )
    windows = product(modes, Schedule, ("shortest", "longest"))
    yield point("windows", "Mode × schedule × a whole window of either extreme length", windows)
    yield point("active_asips", "Schedule × ASIPs that ran on a decoder", counts)

    kinds = (
        (code.mode, schedule, "table" if code.table else "generator", form)
        for code, schedule in product(turbo, Schedule)
        for form in _forms(code)
    )
    yield point("turbo_forms", "Mode × schedule × where the addresses come from × form", kinds)

    shapes = trellis_shapes(build)
    yield point("trellises", "Mode × states × parities of a turbo code's own trellis", shapes)
    binary = [shape.parities for shape in shapes if not shape.couples]
    tails = _TAILS if max(binary, default=0) > 1 else _TAILS[:2]
    yield point("tails", "How such a binary code's two tails lie", zip(tails if binary else ()))


def _forms(code: TurboCode) -> Iterator[str]:
    yield "plain"
    if code.double_binary:
        yield from ("bit_level", *["one_parity"] * (code.trellis.parity_bits == 1))
    elif code.k % 2:
        yield "odd"


def samples(seen: Observation, request: Request) -> Iterator[Sample]:
    """Yield a frame's bins."""
    mode, schedule, window = request.mode, request.schedule, request.fields["window"]
    asips = seen.ran.bit_count() // (2 if schedule == Schedule.SHUFFLED else 1)
    yield "active_asips", (schedule, asips)

    fields, source = request.fields, "table" if request.fields["from_table"] else "generator"
    for flag in ("one_parity", "bit_level"):
        yield "turbo_forms", (mode, schedule, source, flag if fields[flag] else "plain")
    yield "turbo_forms", (mode, schedule, source, "odd" if fields["length"] % 2 else "plain")

    if fields["own_trellis"]:
        yield from _of_an_own_trellis(mode, fields)

    cut = Cut((request.fields["length"] + 1) // 2, asips, window, seen.build.max_window)
    if cut.sub_block == request.fields["sub_block"]:
        yield "remainders", (mode, schedule, *remainders(cut))
    extreme = {1: "shortest", cut.longest_window: "longest"}.get(window)
    if extreme and window <= request.fields["sub_block"]:
        yield "windows", (mode, schedule, extreme)

    for route in np.unique(seen.sent["slot"] << 8 | seen.sent["node"]).tolist():
        source, plane = divmod(route >> 8, PLANES)
        yield "routes", (f"plane {plane}", f"node {source}", f"node {route & 0xFF}")


def _of_an_own_trellis(mode: str, fields: dict[str, int]) -> Iterator[Sample]:
    parities = sum(bool(fields[f"parity_{number}"]) for number in range(3))
    yield "trellises", (mode, 1 << fields["feedback"].bit_length() - 1, parities)
    if not fields["b_taps"]:
        yield "tails", (_TAILS[fields["joint_tail"] + bool(fields["unsent"])],)


def classify(request: Request, codes: Sequence[Code], build: Build) -> Classified:
    """Recognise a code by its address generator, or its table."""
    fields = request.fields
    if fields["own_trellis"]:
        return OWN_TRELLIS, size_class_of_bits(fields["length"])

    def describes(code: TurboCode) -> bool:
        if code.table != fields["from_table"] or has_own_trellis(code):
            return False
        if code.table:
            asips = -(-code.k // (2 * fields["sub_block"]))
            options = Options(None, request.schedule, asips, fields["window"])
            return request.names_the_table_of(code, options, build)
        first = fit_recurrence(code, 0)
        values = [tuple(lanes) for lanes in (first.address, first.difference, *first.steps)]
        lanes = [tuple(formats.LANES.unpack(word).values()) for word in request.rest[: len(values)]]
        return (values, int(code.swap[0]) | int(code.swap[1]) << 1) == (lanes, fields["swap"])

    return request.recognised(codes, describes)
