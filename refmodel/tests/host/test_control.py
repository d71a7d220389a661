import numpy as np
import pytest

from udec.builds import load_build
from udec.codes import LdpcCode, TurboCode, all_codes, get_code
from udec.dealing import deal
from udec.errors import UdecError
from udec.host import Error, Status, Stop, control_words, unpack_decisions, unpack_status
from udec.host.recurrence import fit_recurrence
from udec.options import Options

BUILD = load_build("default")


def test_version_1_control_words_never_change():
    # The interleaver of LTE 40 starts 0, 13, 6, 19, and its inverse 0, 37, 14, 11.
    words = control_words(get_code("lte-turbo-40"), Options(), BUILD, frame_id=0x1234)
    assert words[:4] == [0x0101_1234, 0x0060_0028, 0x0020_0014, 0x0000_080C]
    assert words[4:10] == [0x0012_0000, 0x0007_0007, 0, 0, 0, 0]
    assert words[10:] == [0x0006_0000, 0x0003_0003, 0, 0, 0, 0]


def test_version_1_ldpc_control_words_never_change():
    # Where the columns lie is the dealing's choice, and no part of the format.
    code = LdpcCode.from_base("mine", 5, [[4, -1, 0], [-1, 2, 3]], information_columns=[1])
    a, b, c = (node | bank << 8 | slot << 12 for node, bank, slot in deal(code, BUILD).places)
    assert control_words(code, Options(), BUILD, frame_id=0x1234) == [
        *(0x0103_1234, 0x10A0_0005, 0x0203_0005, 0x0100_F010),
        *(a, 0x0001_0000 | b, c),
        *(0x0004_0000 | a, 0x3000_0000 | c, 0x0002_0000 | b, 0x3003_0000 | c),
    ]


def walk(recurrence, symbols):
    address, difference = np.array(recurrence.address), np.array(recurrence.difference)
    for i in range(symbols):
        yield address
        address = (address + difference) % symbols
        difference = (difference + recurrence.steps[i % len(recurrence.steps)]) % symbols


def test_seeds_and_steps_give_every_interleaver_in_both_directions():
    for code in (code for code in all_codes() if isinstance(code, TurboCode) and not code.table):
        sent = [np.array(list(walk(fit_recurrence(code, d), code.symbols))) for d in (0, 1)]
        inverse, forward = (
            a[:, 0] if code.double_binary else (2 * a + [0, 1]).ravel() for a in sent
        )
        assert np.array_equal(forward, code.permutation), code.name
        assert np.array_equal(forward[inverse], np.arange(forward.size)), code.name


def test_an_id_that_does_not_fit_is_refused():
    with pytest.raises(UdecError, match="frame_id is 65536, but must lie between 0 and 65535"):
        control_words(get_code("lte-turbo-40"), Options(), BUILD, frame_id=65536)


def test_version_1_status_words():
    assert unpack_status([0x0100_0007, 0x0106, 3, 809]) == Status(
        7, Error.NONE, 6, Stop.LIMIT, checked=False, passed=False, clipped=3, cycles=809
    )
    assert unpack_status([0x0100_0007, 0x3202, 0, 380]) == Status(
        7, Error.NONE, 2, Stop.PASSED, checked=True, passed=True, clipped=0, cycles=380
    )


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([0x0100_0000], "has 4 words, not 1"),
        ([0x0900_0000, 0, 0, 0], "format 9 is unknown"),
        ([0x01FF_0000, 0, 0, 0], "255 is not a valid Error"),
    ],
)
def test_a_broken_status_is_refused(words, message):
    with pytest.raises(UdecError, match=message):
        unpack_status(words)


def test_the_first_decision_is_in_bit_0():
    assert unpack_decisions(b"\x01\x02", 10).tolist() == [1, 0, 0, 0, 0, 0, 0, 0, 0, 1]
    with pytest.raises(UdecError, match="10 decisions take 2 bytes, not 1"):
        unpack_decisions(b"\x00", 10)
