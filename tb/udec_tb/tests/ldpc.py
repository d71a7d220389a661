"""What only LDPC frames have: a matrix of any shape, and the parity stop."""

from dataclasses import replace

import numpy as np
import pyuvm

from udec.codes import LdpcCode, SparseCode
from udec.options import StopRule
from udec_tb.base.finding import fail
from udec_tb.base.randomness import between
from udec_tb.core.test import CoreTest, Stimulus
from udec_tb.stimulus.maker import LONG, MEDIUM, SHORT, FrameMaker
from udec_tb.stimulus.matrices import (
    ENGINE_TRAITS,
    SHAPES,
    Shape,
    flips_that_fail_only,
    random_code,
)
from udec_tb.stimulus.modes import ANY_MATRIX, QC_LDPC
from udec_tb.stimulus.patterns import all_zero, faint
from udec_tb.tests.own_codes import OwnCodes

# Either side of a whole number of runs, and the longest that each shipped build holds.
_LIFTINGS = (27, 24, 32, 81, 96, 127, 384)
# Every message is then zero, so the word that leaves is the word that came.
_SILENT = {"scale": 1, "rounding": -128, "stop": StopRule.PARITY, "iterations": 2}


@pyuvm.test()
class MatrixShapes(OwnCodes):
    """Random matrices: Z around the lanes, the lowest and highest degrees, and full memories."""

    rounds = (SHORT, MEDIUM, MEDIUM, MEDIUM)

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        for name, shape in SHAPES.items() if QC_LDPC.is_in(frames.build) else ():
            if not (frames.first_round and "memory" in name):
                rand = frames.next()
                code = random_code(rand, shape(frames.build))
                yield rand.frame(code, rand.random_options(code))


@pyuvm.test()
class EngineShapes(OwnCodes):
    """What only the block-parallel engine takes: diagonals, masks and interleaved columns."""

    rounds = (SHORT, *[MEDIUM] * 5)

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        each = [(), *zip(ENGINE_TRAITS), ENGINE_TRAITS]
        for traits in each if frames.build.has_engine else ():
            rand = frames.next()
            code = random_code(rand, Shape(traits=traits, density=rand.rng.random() ** 2))
            yield rand.frame(code, rand.random_options(code))


@pyuvm.test()
class ParityStop(CoreTest):
    """A word that fails one check, the last above all, does not pass; nor do erasures."""

    rounds = (SHORT, LONG)

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        by_lifting = {code.z: code for code in sorted(frames.ldpc_codes, key=lambda c: -c.layers)}
        on_ring = [by_lifting[z] for z in _LIFTINGS if z in by_lifting] or frames.ldpc_codes[:1]
        # Only where the checks are independent can a word fail any one of them alone.
        sparse = ANY_MATRIX.among(frames.codes)
        sparse = [code for code in sparse if code.k + len(code.row_degrees) == code.mother_n]
        shortest = sorted(sparse, key=lambda code: code.mother_n)[:1]
        codes: list[LdpcCode | SparseCode] = [*on_ring, *shortest]
        for code in frames.sample(codes):
            last = code.mother_n - code.k - 1
            others = [] if frames.first_round else [0, between(frames.next().rng, 0, last)]
            for check in (last, *others, None):
                rand = frames.next()
                word = rand.codeword(code)
                if check is not None:
                    word = word ^ flips_that_fail_only(code, check)
                    if np.flatnonzero(code.syndrome(word)).tolist() != [check]:
                        fail("no word fails that check alone", code=code.name, check=check)
                llrs = np.where(word, -20, 20).astype(np.int8)
                frame = rand.frame(code, rand.options(code, **_SILENT), llrs)
                yield replace(frame, passes=check is None)

        # The input shift turns the faint pattern into erasures too.
        ends = codes[:1] + codes[-1:]
        for code, pattern in zip(ends, frames.sample((all_zero, faint)), strict=False):
            chosen = {"stop": StopRule.PARITY, "iterations": 2, "input_shift": 1}
            yield replace(frames.frame_of([code], pattern, **chosen), passes=False)
