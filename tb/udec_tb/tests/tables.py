"""Any interleaver and any matrix, and the location memory that holds their tables."""

from dataclasses import replace

import pyuvm

from udec.codes import TurboCode
from udec.codes.turbo import SWAPS
from udec.host import Error
from udec.options import Options, StopRule, holds
from udec_tb.base.randomness import between, pick
from udec_tb.core.test import CoreTest, Stimulus
from udec_tb.sequences.programs import late_rows
from udec_tb.sequences.tables import loading_ahead, overwriting, two_with_tables
from udec_tb.stimulus.faults.turbo import bit_named_twice
from udec_tb.stimulus.frame import StreamStalls
from udec_tb.stimulus.maker import MEDIUM, SHORT, FrameMaker
from udec_tb.stimulus.matrices import CROWDED, MATRIX_TRAITS, random_sparse_code
from udec_tb.stimulus.modes import ANY_MATRIX, mode_of
from udec_tb.tests.own_codes import OwnCodes


@pyuvm.test()
class RandomPermutations(OwnCodes):
    """A user's interleavers, binary and double-binary, from two steps up and with every swap."""

    rounds = (SHORT, SHORT, SHORT, MEDIUM)

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        for swap in frames.sample([None, None, None, *SWAPS], turn=3 * frames.settings.seed):
            rand = frames.next()
            steps = between(rand.rng, 2, frames.round.most_turbo_bits // (2 if swap else 1))
            steps -= bool(swap) and steps % 7 == 0
            code = TurboCode.from_permutation(
                f"random, {steps} steps",
                rand.rng.permutation(steps),
                double_binary=bool(swap),
                swap=swap or "none",
            )
            if holds(code, Options(asips=frames.build.asips), frames.build):
                yield rand.frame(code, rand.random_options(code))


@pyuvm.test()
class RepeatedBits(OwnCodes):
    """Interleavers that name a bit twice, at neighbouring steps too; for Icarus."""

    # Neighbours read a mark as it is written. That gives X, but with two states the new mark.
    long = True
    rounds = (SHORT,)

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        for number, rand in enumerate(frames.take(8)):
            steps = rand.rng.permutation(between(rand.rng, 32, 64))
            code = TurboCode.from_permutation(f"random, {len(steps)} steps", steps)
            if holds(code, Options(), frames.build):
                good = rand.frame(code, rand.options(code, iterations=1))
                bad = replace(bit_named_twice(1)(good, rand), error=Error.INTERLEAVER)
                yield good if number == 4 else bad


@pyuvm.test()
class RandomMatrices(OwnCodes):
    """Matrices with no structure: irregular, of deficient rank, with bits in no check."""

    rounds = (SHORT, MEDIUM, MEDIUM)

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        traits = (*MATRIX_TRAITS, CROWDED) if "any-matrix-ldpc" in frames.build.modes else ()
        for trait in frames.sample(traits, turn=frames.settings.seed):
            rand = frames.next()
            code = random_sparse_code(rand, trait)
            yield rand.frame(code, rand.random_options(code))


@pyuvm.test()
class ForcedTables(CoreTest):
    """Each family that needs no table is given one, and every value stays the model's."""

    rounds = (SHORT, SHORT)

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        plain = [
            codes for codes in frames.standards if mode_of(codes[0]).iterates and not codes[0].table
        ]
        for codes in frames.sample(plain):
            rand = frames.next()
            code = rand.at_some_rate(pick(rand.rng, codes)).with_table()
            if frames.build.table_rows and holds(code, Options(force_table=True), frames.build):
                yield rand.frame(code, rand.random_options(code))


@pyuvm.test()
class TableLoading(CoreTest):
    """Tables load ahead, over rows that a frame has done with, and during their first frame."""

    rounds = (SHORT, SHORT, MEDIUM)

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        if len({code.k for code in frames.codes if code.table}) < 2:
            return
        for _ in range(1 if frames.first_round else 2):
            short = (code for code in frames.codes if code.mother_n <= SHORT.most_ldpc_llrs)
            yield loading_ahead(frames, *two_with_tables(frames.next(), short))

        if frames.first_round or not ANY_MATRIX.among(frames.codes):
            return
        stop = StopRule.PARITY if frames.round is MEDIUM else StopRule.NONE
        if full := overwriting(frames, stop):
            yield full
        rand = frames.next()
        code = random_sparse_code(rand)
        frame = rand.frame(code, rand.random_options(code), stalls=StreamStalls())
        yield late_rows(frame, frames.build)
