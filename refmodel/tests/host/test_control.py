from dataclasses import replace

import numpy as np
import pytest

from udec.builds import load_build
from udec.builds.bank_assignment import assign_banks
from udec.codes import LdpcCode, TurboCode, all_codes, get_code
from udec.errors import UdecError
from udec.host import (
    Error,
    Status,
    Stop,
    compile_table,
    control_words,
    unpack_decisions,
    unpack_status,
)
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
    # Where the columns lie is the assignment's choice, and no part of the format.
    code = LdpcCode.from_base("mine", 5, [[4, -1, 0], [-1, 2, 3]], information_columns=[1])
    a, b, c = (
        node | bank << 8 | slot << 12 for node, bank, slot in assign_banks(code, BUILD).places
    )
    options = Options(scale=16, rounding=-16, input_shift=1, input_limit=0)
    limited = control_words(code, replace(options, input_limit=0o27), BUILD)
    assert limited[3] == 0x0100_F010 | 2 << 29 | 7 << 5
    assert control_words(code, options, BUILD, frame_id=0x1234) == [
        *(0x0103_1234, 0x10A0_0005, 0x0203_0005, 0x0100_F010),
        *(a, 0x0001_0000 | b, c),
        *(0x0004_0000 | a, 0x3000_0000 | c, 0x0002_0000 | b, 0x3003_0000 | c),
    ]


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [
        ("cc-wifi-1000", {"iterations": 9}, [0x1010_03E8, 0x027, 0x2828_0080, 0x0079_005B, 0]),
        (
            "cc-dvb-35",
            {"input_shift": 0, "start": "zero"},
            [0x0010_0023, 0x127, 0x2828_0040, 0x005B_0079, 0],
        ),
        ("cc-ccsds-35", {}, [0x1010_0023, 0x2527, 0x2828_0040, 0x005B_0079, 0]),
        (
            "cc-lte-40",
            {"block": 20, "warm_up": 4, "depth": 252},
            [0x1010_0028, 0x237, 0xFC04_0014, 0x0079_005B, 0x0075],
        ),
        ("cc-cdma2000-1/4-22", {}, [0x1010_0016, 0x049, 0x3838_0020, 0x01B9_01F5, 0x013B_014B]),
    ],
)
def test_version_1_convolutional_control_words_never_change(name, options, words):
    assert control_words(get_code(name), Options(**options), BUILD, 7) == [0x0105_0007, *words]


def test_a_rate_changes_only_the_blocks_of_a_convolutional_frame():
    mother, punctured = (get_code("cc-wifi-1000", rate) for rate in (None, "3/4"))
    same = Options(warm_up=80, depth=80)
    assert control_words(punctured, Options(), BUILD) == control_words(mother, same, BUILD)
    assert compile_table(punctured, Options(force_table=True), BUILD) is None


@pytest.mark.parametrize(
    ("name", "trellis", "length"),
    [
        # Joint tail, unsent parities, B's taps, three parities and the feedback, with D^0 on top.
        ("cdma2000-turbo-186", "0 000 0000 00000 01111 01101 01011", 6),
        ("ccsds-turbo-1784", "1 010 0000 11111 10101 11011 10011", 6),
        ("dvb-rcs2-112", "0 000 1101 00000 10111 11101 10011", 17),
    ],
)
def test_version_1_trellis_words_never_change(name, trellis, length):
    code = get_code(name)
    words = control_words(code, Options(), BUILD)
    assert (words[2] >> 28, words[4], len(words)) == (1, int(trellis.replace(" ", ""), 2), length)
    if code.table:
        assert words[5] == compile_table(code, Options(), BUILD).id


@pytest.mark.parametrize(("parity", "own"), [((1, 1, 0, 1), 0), ((1, 1, 1, 1), 1)])
def test_only_polynomials_that_the_core_lacks_take_a_word(parity, own):
    code = TurboCode.from_permutation("mine", range(9), feedback=(1, 0, 1, 1), parities=[parity])
    words = control_words(code, Options(), BUILD)
    assert (words[2] >> 28, len(words)) == (own, 5 + own)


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
    assert unpack_status([0x0110_0007, 0, 0, 0]).error is Error.TRELLIS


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
