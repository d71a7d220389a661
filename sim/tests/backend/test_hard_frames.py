"""Fixed inputs on which other decoders have gone wrong, sent to the RTL."""

from dataclasses import replace

import numpy as np
import pytest

from udec.builds import load_build
from udec.codes import get_code
from udec.host import ControlStream, Error, formats, unpack_decisions
from udec.options import Options
from udec_sim.backend.harness import Request, run_frames

BUILD = load_build("default")


def request(code, bits, kept=1):
    """Return a clean frame, erased where the repeating pattern `kept` is 0."""
    llrs = (16 - 32 * code.encode(bits).astype(int)) * np.resize(kept, code.n)
    return Request(ControlStream(BUILD).frame(code, Options()), llrs.astype(np.int8).tobytes())


def with_field(frame, word, name, value):
    words, at = list(frame.control.frame), formats.TURBO_PACKET.index(word)
    words[at] = word.pack(**word.unpack(words[at]) | {name: value})
    return replace(frame, control=frame.control._replace(frame=words))


def test_a_good_frame_follows_each_impossible_length_and_an_unknown_mode():
    code = get_code("lte-turbo-40")
    bits = np.random.default_rng(1).integers(0, 2, code.k)
    good = request(code, bits)
    bad = [with_field(good, formats.FRAME, "length", length) for length in (0, 1723, 6152)]
    bad.append(with_field(good, formats.HEADER, "mode", max(formats.Mode) + 1))

    replies = run_frames([frame for each in bad for frame in (each, good)], BUILD)
    assert [reply.status.error for reply in replies[0::2]] == [*[Error.LENGTH] * 3, Error.MODE]
    for reply in replies[1::2]:
        assert reply.status.error == Error.NONE
        assert np.array_equal(unpack_decisions(reply.decisions, code.k), bits)


@pytest.mark.long
@pytest.mark.parametrize("name", ["lte-turbo-6144", "wimax-ldpc-2304-5/6", "cc-wifi-4000"])
def test_a_long_frame_of_ones_leaves_nothing_in_a_very_short_one(name):
    code = get_code(name)
    ones = request(code, np.ones(code.k, int))
    for short in map(get_code, ("lte-turbo-40", "wimax-ldpc-576-1/2", "cc-wifi-9")):
        zeros = request(short, np.zeros(short.k, int))
        (after_reset,) = run_frames([zeros], BUILD)
        *long, after_ones = run_frames([ones, ones, zeros], BUILD)  # one for each buffer
        assert all(unpack_decisions(reply.decisions, code.k).all() for reply in long)
        assert after_ones.decisions == after_reset.decisions == bytes(-(-short.k // 8))
        assert after_ones.status.iterations == after_reset.status.iterations


def test_dvb_rcs_decodes_with_every_systematic_llr_erased():
    """Parity does not depend on inverting B in every unswapped couple, so those bits are ties."""
    code = get_code("dvb-rcs-1504")
    bits = np.random.default_rng(1).integers(0, 2, code.k)
    (reply,) = run_frames([request(code, bits, kept=[0, 0, 1, 1, 1, 1])], BUILD)
    bits[2 * code.permutation[~code.swap] + 1] = 0
    assert np.array_equal(unpack_decisions(reply.decisions, code.k), bits)
