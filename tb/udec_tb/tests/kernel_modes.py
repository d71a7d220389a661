"""Whole frames with the kernels set to other trellises, and to other check nodes."""

from dataclasses import replace
from itertools import product

import pyuvm

from udec.codes import SparseCode
from udec.host import assemble
from udec.host.isa import INSTRUCTION, TREE_WAY_DEGREE, CheckNode
from udec.options import Options, Schedule, StopRule, holds
from udec_tb.base.randomness import between
from udec_tb.core.test import Stimulus
from udec_tb.sequences.programs import EXAMPLES, failing
from udec_tb.sequences.scenario import Decode
from udec_tb.stimulus.frame import Frame, StreamStalls
from udec_tb.stimulus.maker import SHORT, FrameMaker, Pattern, Randomiser
from udec_tb.stimulus.matrices import CROWDED, random_sparse_code
from udec_tb.stimulus.modes.turbo import most_asips
from udec_tb.stimulus.patterns import faint, full_scale, full_scale_noise
from udec_tb.stimulus.programs import with_check_node
from udec_tb.stimulus.trellises import TrellisShape, random_turbo_code, trellis_shapes
from udec_tb.tests.own_codes import OwnCodes


@pyuvm.test()
class Trellises(OwnCodes):
    """Random polynomials of each shape, in both schedules; extreme inputs; a full frame buffer."""

    rounds = (SHORT, SHORT)

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        build, shapes = frames.build, trellis_shapes(frames.build)
        extremes = (full_scale_noise, full_scale, faint)
        cases = [
            (shape, schedule, extremes[number % len(extremes)] if extreme else None)
            for number, shape in enumerate(shapes)
            for turn, (schedule, extreme) in enumerate(product(Schedule, (False, True)))
            if not extreme or turn // 2 == number % 2
        ]
        for shape, schedule, pattern in cases[:: 10 if frames.first_round else 1]:
            rand = frames.next()
            code = random_turbo_code(rand.rng, build, shape, between(rand.rng, 4, 70))
            options = rand.random_options(code, schedule=schedule, iterations=2)
            if pattern:
                options = replace(options, input_shift=0, input_limit=0, scale=16, rounding=0)
            yield rand.frame(
                code, options, pattern(rand, code) if pattern else None, StreamStalls()
            )

        # With a second parity a symbol takes two rows. One ASIP has as many as it holds.
        shape = TrellisShape("binary-turbo", 8, build.max_parities)
        wanted = not frames.first_round and shape.parities > 1 and shape in shapes
        for schedule in Schedule if wanted else ():
            rand = frames.next()
            rows = min(build.channel_rows, 2 * build.symbol_rows)
            k = rows * build.asips // most_asips(build, schedule)
            code = random_turbo_code(rand.rng, build, shape, k)
            options = Options(1, schedule, 1, build.max_window)
            if holds(code, options, build):
                yield rand.frame(code, options, stalls=StreamStalls())


def _with_degrees(rand: Randomiser, degrees: list[int]) -> SparseCode:
    n = 4 * max(degrees)
    rows = [rand.rng.choice(n, degree, replace=False) for degree in degrees]
    return SparseCode.from_rows(f"degrees {min(degrees)} to {max(degrees)}", n, rows)


@pyuvm.test()
class CheckNodeFrames(OwnCodes):
    """Each check node on checks of every degree; one too long for Tree-Way; a node not there."""

    rounds = (SHORT, SHORT)

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        build = frames.build
        if "any-matrix-ldpc" not in build.modes:
            return
        built = sorted(map(CheckNode.named, build.check_nodes))
        most = min(TREE_WAY_DEGREE, build.max_window)
        for node in built[1:]:
            rand = frames.next()
            if frames.first_round:
                example = (EXAMPLES / f"{node.name.lower()}.asm").read_text(encoding="utf-8")
                code = random_sparse_code(rand)
                frame = rand.frame(code, rand.options(code, stop=StopRule.NONE))
                yield replace(frame, program=assemble(example))
                continue
            codes = [_with_degrees(rand, [*range(1, most + 1)]) for _ in range(3)]
            if node is not CheckNode.TREE_WAY:
                codes.append(random_sparse_code(rand, CROWDED))
            each = zip(frames.take(4), codes, (None, faint, full_scale_noise, None), strict=False)
            yield Decode(
                *(
                    replace(_frame(one, code, pattern), program=with_check_node(node))
                    for one, code, pattern in each
                )
            )
        if frames.first_round:
            return

        operands: list[int] = [node for node in CheckNode if node not in built]
        operands += [len(CheckNode), *(1 << bit for bit in range(2, INSTRUCTION["operand"].width))]
        refused = [(operand, 3) for operand in operands]
        if CheckNode.TREE_WAY in built and most < build.max_window:
            refused.append((CheckNode.TREE_WAY, most + 1))
        for operand, degree in refused:
            rand = frames.next()
            code = _with_degrees(rand, [2, degree, 2])
            frame = replace(rand.frame(code, rand.options(code, stop=StopRule.NONE)), garbled=True)
            yield failing(frame, with_check_node(operand), frames)


def _frame(rand: Randomiser, code: SparseCode, pattern: Pattern | None) -> Frame:
    if pattern:
        return rand.frame(code, rand.options(code, input_shift=0), pattern(rand, code))
    return rand.frame(code, rand.options(code, stop=StopRule.PARITY, iterations=3, soft=True))
