"""Tests that take minutes, and so run only when they are named."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from pathlib import Path

import pyuvm

from udec.codes import Code, Kind, get_code
from udec.options import Options, Schedule, StopRule, as_configured, holds, usual_build
from udec_tb.agents.reset import ResetKind
from udec_tb.base.randomness import pick
from udec_tb.core.test import CoreTest, Stimulus
from udec_tb.sequences.resets import ResetAfter
from udec_tb.sequences.tables import overfilling
from udec_tb.stimulus.frame import Frame, StreamStalls
from udec_tb.stimulus.maker import LONG, SHORT, FrameMaker, stop_rules
from udec_tb.stimulus.modes import ANY_MATRIX, mode_of
from udec_tb.stimulus.patterns import EXTREMES
from udec_tb.stimulus.vectors import read_vectors

# Past the waterfall even for the shortest frames, yet many inputs have the wrong sign.
_CLEAR_EBN0_DB = {Kind.TURBO: 4.5}
_OTHER_EBN0_DB = 6.0
_CMMB = ("cmmb-ldpc-9216-1/2", "cmmb-ldpc-9216-3/4")
# Together their tables are more than `large` holds. No other test fills its location memory.
_DVB_S2 = ("dvb-s2-ldpc-64800-3/5", "dvb-s2-ldpc-16200-1/2")


@pyuvm.test()
class AllSizes(CoreTest):
    """Every turbo size in both schedules, with noise and then an extreme input.

    A size of DVB-RCS2, whose many sizes are slow, has only one of those three frames.
    """

    long = True
    rounds = (LONG,)

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        cases = [*Schedule, None]
        for number, code in enumerate(frames.turbo_codes):
            for schedule in [cases[number % len(cases)]] if code.family == "dvb-rcs2" else cases:
                if schedule:
                    yield frames.frame_of([code], schedule=schedule)
                else:
                    yield frames.frame_of([code], EXTREMES[number % len(EXTREMES)], iterations=3)


def _passing_and_failing(frames: FrameMaker, code: Code, iterations: int) -> list[Frame]:
    """The second has so many iterations, and perhaps fewer layers."""
    rand = frames.next()
    llrs = rand.through_noise(code, rand.codeword(code), _OTHER_EBN0_DB)
    passing = rand.frame(code, rand.options(code, stop=StopRule.PARITY, iterations=20), llrs)

    rand = frames.next()
    cut = rand.at_some_rate(code)
    llrs = rand.through_noise(cut, rand.codeword(cut), ebn0_db=-2)
    failing = rand.frame(cut, rand.options(cut, stop=StopRule.PARITY, iterations=iterations), llrs)
    return [replace(passing, passes=True), replace(failing, passes=False)]


@pyuvm.test()
class AllLdpcCodes(CoreTest):
    """Every LDPC code that the build holds: a frame that passes, and one that does not."""

    long = True
    rounds = (LONG,)

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        for number, code in enumerate(frames.ldpc_codes):
            yield from (both := _passing_and_failing(frames, code, iterations=3))
            if number % 5 == 0:
                rand, pattern = frames.next(), EXTREMES[number % len(EXTREMES)]
                cut = both[1].code
                yield rand.frame(cut, rand.random_options(cut), pattern(rand, cut))


@pyuvm.test()
class EngineCodes(CoreTest):
    """Every code that `nr` or `satellite` is for: a frame that passes, and one that fails."""

    long = True
    rounds = (LONG,)

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        for code in frames.ldpc_codes if frames.build.has_engine else ():
            if usual_build([code], Options()) == frames.build:
                yield from _passing_and_failing(frames, code, iterations=2)


@pyuvm.test()
class LargeMatrices(CoreTest):
    """CMMB, and a short and a normal frame of DVB-S2, if the build holds them."""

    long = own_codes = True
    rounds = (LONG,)

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        def held(names: tuple[str, ...]) -> Iterator[Frame]:
            for code in map(get_code, names):
                if ANY_MATRIX.is_in(frames.build) and holds(code, Options(), frames.build):
                    rand = frames.next()
                    llrs = rand.through_noise(code, rand.codeword(code), _OTHER_EBN0_DB)
                    options = rand.options(code, stop=StopRule.PARITY)
                    yield replace(rand.frame(code, options, llrs, StreamStalls()), passes=True)

        yield from held(_CMMB)
        dvb_s2 = list(held(_DVB_S2))
        yield from [overfilling(frames.build, *dvb_s2)] if len(dvb_s2) == len(_DVB_S2) else dvb_s2


@pyuvm.test()
class ResetInEveryCycle(CoreTest):
    """Each kind of reset, in every cycle of a short frame of each kind."""

    long = True
    rounds = (SHORT,)

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        rule = StopRule.CRC24A
        with_crc = (
            code
            for code in frames.codes
            if rule in stop_rules(code, frames.build) or not mode_of(code).iterates
        )
        by_length = sorted(with_crc, key=lambda code: (not code.table, -code.mother_n, code.k))
        quickest = list({mode_of(code): code for code in by_length}.values())
        for code, kind in product(quickest, ResetKind):
            # The lost frames take less than this from their first word to their last.
            for delay in range(
                500 if StopRule.PARITY in stop_rules(code, frames.build) or code.table else 220
            ):
                lost, after = frames.take(2)
                options = lost.options(
                    code, iterations=1, stop=rule if mode_of(code).iterates else "none"
                )
                following = pick(after.rng, quickest)
                both = (
                    lost.frame(code, options, stalls=StreamStalls()),
                    after.frame(following, after.random_options(following, iterations=1)),
                )
                yield ResetAfter(both, kind, delay)


@pyuvm.test()
class OutsideCodewords(CoreTest):
    """Other people's codewords, decoded through noise to their information bits."""

    long = True
    rounds = (LONG,)

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        usable = set(frames.codes)
        for named, information, codeword in read_vectors(Path(frames.settings.vectors)):
            code = (
                as_configured(named, Options(), frames.build) if frames.build.has_engine else named
            )
            if code not in usable:
                continue
            ldpc = StopRule.PARITY in stop_rules(code, frames.build)
            ebn0_db = _CLEAR_EBN0_DB.get(code.kind, _OTHER_EBN0_DB)
            for style in (
                [{"stop": StopRule.PARITY, "iterations": 20}] if ldpc else mode_of(code).styles
            ):
                rand = frames.next()
                llrs = rand.through_noise(code, codeword, ebn0_db)
                frame = rand.frame(code, rand.options(code, **style), llrs)
                yield replace(frame, information=information, passes=ldpc)
