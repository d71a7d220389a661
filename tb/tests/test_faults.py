"""Each injected fault is the one that it claims to be, whatever the code and the build."""

import pytest

from udec.builds import build_names
from udec.codes import LdpcCode, TurboCode, get_code
from udec.host import Error
from udec_tb.base.settings import RunSettings
from udec_tb.checking.predictions.viterbi import LLR_ERRORS
from udec_tb.sequences.streaming import streaming_frame, with_late_fault
from udec_tb.stimulus.faults import illegal_bits, input_faults, noise_packet, with_bit
from udec_tb.stimulus.leaks import LEAKS
from udec_tb.stimulus.maker import SHORT, FrameMaker
from udec_tb.vip.reader import PortReader


def check(frame, build):
    """The VIP reads only what goes in at the ports, so it is a second opinion."""
    reader = PortReader(build)
    (reading,) = filter(None, map(reader.take, frame.packets.in_order()))
    llrs = sum(frame.keep) if frame.keep else len(frame.llrs)
    reader.finish(reading, llrs, frame.keep, padded=False)
    started = reading.started or not reading.error
    assert (reading.error, started) == (frame.error, frame.reaches_asips), frame


def check_every_fault(maker, codes):
    faults = [fault for group in input_faults(maker) for fault in group]
    for code in codes:
        maker.families = [[code]]
        check(maker.next().frame(), maker.build)
        for fault in faults:
            if fault.suits(code):
                check(fault.frame(maker.next()), maker.build)


def extremes(codes, *places):
    """Of each kind of control packet, the codes at these places in order of length."""
    kinds = {}
    for code in sorted(codes, key=lambda code: code.k):
        kinds.setdefault((code.mode, code.table), []).append(code)
    return [alike[place] for alike in kinds.values() for place in places]


def test_on_the_shortest_and_the_longest_codes():
    maker = FrameMaker("", RunSettings("small"))
    check_every_fault(maker, extremes(maker.codes, 0, -1))


@pytest.mark.long
@pytest.mark.parametrize("build", build_names())
def test_on_every_standard(build):
    maker = FrameMaker("", RunSettings(build))
    for codes in maker.standards:
        check_every_fault(maker, extremes(codes, 0, -1))


@pytest.mark.parametrize(
    "code",
    [
        get_code("cc-wifi-1"),
        TurboCode.from_permutation("two steps", [1, 0]),
        LdpcCode.from_base("two columns", 1, [[0, 0]], [0]),
    ],
    ids=lambda code: code.name,
)
def test_on_a_code_smaller_than_any_standard_one(code):
    check_every_fault(FrameMaker("", RunSettings("large")), [code])


def test_illegal_bits_noise_late_faults_and_leaks():
    maker = FrameMaker("", RunSettings())
    maker.begin(SHORT, first=False)
    rand, frames = maker.next(), []
    for code in extremes(maker.codes, 0):
        good = rand.frame(code)
        frames += [with_bit(good, rand, *each) for each in illegal_bits(good, maker.build)]
    frames += [with_late_fault(streaming_frame(rand, 3), rand, error) for error in LLR_ERRORS]
    frames += [noise_packet(rand), *(leak.frames(maker)[-1] for leak in LEAKS.values())]
    assert {Error.INTERLEAVER, Error.MATRIX, Error.NONE} < {frame.error for frame in frames}
    for frame in frames:
        check(frame, maker.build)
