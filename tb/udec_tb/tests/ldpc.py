"""What only LDPC frames have: a matrix of any shape, and the parity stop."""

from dataclasses import replace

import numpy as np
import pyuvm

from udec.codes import LdpcCode, SparseCode
from udec.options import StopRule
from udec_tb.base.finding import fail
from udec_tb.base.randomness import between
from udec_tb.base.settings import RunSettings
from udec_tb.core.test import CoreTest, Stimulus
from udec_tb.stimulus.maker import LONG, MEDIUM, SHORT, FrameMaker
from udec_tb.stimulus.matrices import SHAPES, flips_that_fail_only, random_code
from udec_tb.stimulus.patterns import all_zero, faint

# Either side of a whole number of runs, and the longest that each shipped build holds.
_LIFTINGS = (27, 24, 32, 81, 96, 127, 384)
# Every message is then zero, so the word that leaves is the word that came.
_SILENT = {"scale": 1, "rounding": -128, "stop": StopRule.PARITY, "iterations": 2}


@pyuvm.test()
class MatrixShapes(CoreTest):
    """Random matrices: Z around the lanes, the lowest and highest degrees, and full memories."""

    rounds = (SHORT, MEDIUM, MEDIUM, MEDIUM)
    own_codes = True

    @classmethod
    def why_not(cls, settings: RunSettings) -> str | None:
        if settings.code_names or "qc-ldpc" not in settings.build.modes:
            return "it needs a build with LDPC, and makes its own codes"
        return super().why_not(settings)

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        for name, shape in SHAPES.items():
            if not (frames.first_round and "memory" in name):
                dice = frames.next()
                code = random_code(dice, shape(frames.build))
                yield dice.frame(code, dice.random_options(code))


@pyuvm.test()
class ParityStop(CoreTest):
    """A word that fails one check, the last above all, does not pass; nor do erasures."""

    rounds = (SHORT, LONG)

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        by_lifting = {code.z: code for code in sorted(frames.ldpc_codes, key=lambda c: -c.layers)}
        on_ring = [by_lifting[z] for z in _LIFTINGS if z in by_lifting] or [*by_lifting.values()][
            :1
        ]
        # Only where the checks are independent can a word fail any one of them alone.
        sparse = [code for code in frames.codes if isinstance(code, SparseCode)]
        sparse = [code for code in sparse if code.k + len(code.row_degrees) == code.mother_n]
        codes: list[LdpcCode | SparseCode] = [
            *on_ring,
            *sorted(sparse, key=lambda code: code.mother_n)[:1],
        ]
        for code in frames.sample(codes):
            last = code.mother_n - code.k - 1
            others = [] if frames.first_round else [0, between(frames.next().rng, 0, last)]
            for check in (last, *others, None):
                dice = frames.next()
                word = dice.codeword(code)
                if check is not None:
                    word = word ^ flips_that_fail_only(code, check)
                    if np.flatnonzero(code.syndrome(word)).tolist() != [check]:
                        fail("no word fails that check alone", code=code.name, check=check)
                llrs = np.where(word, -20, 20).astype(np.int8)
                frame = dice.frame(code, dice.options(code, **_SILENT), llrs)
                yield replace(frame, passes=check is None)

        # The input shift turns the faint pattern into erasures too.
        for code, pattern in zip(
            codes[:1] + codes[-1:], frames.sample((all_zero, faint)), strict=False
        ):
            dice = frames.next()
            options = dice.options(code, stop=StopRule.PARITY, iterations=2, input_shift=1)
            yield replace(dice.frame(code, options, pattern(dice, code)), passes=False)
