"""The CRCs, against known answers and against long division."""

import numpy as np
import pytest

from udec.codes import crc
from udec.errors import UdecError

# 3GPP TS 36.212, clause 5.1.1.
EXPONENTS = {
    "crc24a": [24, 23, 18, 17, 14, 11, 10, 7, 6, 5, 4, 3, 1, 0],
    "crc24b": [24, 23, 6, 5, 1, 0],
}


def remainder(bits, name):
    value, divisor = int("".join(map(str, bits)), 2), sum(1 << e for e in EXPONENTS[name])
    while value.bit_length() > 24:
        value ^= divisor << (value.bit_length() - 25)
    return value


@pytest.mark.parametrize(("name", "check"), [("crc24a", "cde703"), ("crc24b", "23ef52")])
def test_the_check_value_of_123456789(name, check):
    frame = crc.attach(np.unpackbits(np.frombuffer(b"123456789", np.uint8)), name)
    assert np.packbits(frame).tobytes() == b"123456789" + bytes.fromhex(check)
    assert crc.passes(frame, name)


@pytest.mark.parametrize("name", EXPONENTS)
@pytest.mark.parametrize("k", [25, 40, 324, 8448])
def test_a_batch_divides_evenly_until_a_bit_is_flipped(name, k):
    data = np.random.default_rng(k).integers(0, 2, (4, k - 24))
    frames = crc.attach(data, name)
    assert np.array_equal(frames[:, :-24], data)
    assert [remainder(frame, name) for frame in frames] == [0] * 4
    frames[[0, 2], [0, -1]] ^= 1
    assert crc.passes(frames, name).tolist() == [False, True, False, True]


@pytest.mark.parametrize(
    ("function", "bits", "name", "reason"),
    [
        (crc.attach, [1], "crc32", "crc24a or crc24b, not 'crc32'"),
        (crc.attach, [], "crc24a", "more than 0 bits"),
        (crc.attach, 1, "crc24a", "more than 0 bits"),
        (crc.attach, [2], "crc24a", "0 or 1"),
        (crc.passes, [0] * 24, "crc24b", "more than 24 bits"),
    ],
)
def test_bad_input_is_refused(function, bits, name, reason):
    with pytest.raises(UdecError, match=reason):
        function(bits, name)
