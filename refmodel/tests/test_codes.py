"""The catalog, the encoders and puncturing."""

import subprocess
import sys
from collections import Counter

import numpy as np
import pytest

from udec.codes import TurboCode, all_codes, get_code
from udec.errors import UdecError

TURBO_CODES = [code for code in all_codes(variants=True) if isinstance(code, TurboCode)]


def random_bits(code, frames):
    return np.random.default_rng(code.k).integers(0, 2, (frames, code.k))


def test_the_catalog_has_every_size():
    families = Counter(code.family for code in all_codes())
    assert families == {
        "lte-turbo": 188,
        "wimax-ctc": 17,
        "dvb-rcs": 12,
        "dvb-rcs2": 34,
        "umts-turbo": 5075,
        "cdma2000-turbo": 23,
        "ccsds-turbo": 4,
        "homeplug": 3,
        "wimax-ldpc": 114,
        "wifi-ldpc": 12,
        "nr-ldpc": 102,
        "dtmb-ldpc": 3,
        "cmmb-ldpc": 2,
        "dvb-s2-ldpc": 21,
        "ccsds-ldpc": 11,
        "ccsds-tc-ldpc": 3,
        "cc-wifi": 7,
        "cc-wimax": 4,
        "cc-lte": 4,
        "cc-dvb": 3,
        "cc-dab": 4,
        "cc-gsm": 5,
        "cc-umts": 10,
        "cc-cdma2000": 9,
        "cc-ccsds": 3,
    }
    assert len({code.name for code in all_codes(variants=True)}) == families.total() + 12 + 34 + 19


def test_every_generated_interleaver_is_a_permutation_that_keeps_or_flips_parity():
    for code in (code for code in TURBO_CODES if not code.table):
        j = np.arange(code.steps)
        assert np.array_equal(np.sort(code.permutation), j), code.name
        assert ((code.permutation + j) % 2 == code.double_binary).all(), code.name


def test_listing_builds_no_interleaver_and_no_matrix():
    script = """
import sys
from udec.codes import SparseCode, all_codes, recipe
del recipe.Recipe.value
for code in all_codes(variants=True):
    code = code.with_table()
    hash(code), code.k, code.n, code.mother_n, code.mode
    if isinstance(code, SparseCode):
        code.edge_count, code.max_row_degree
assert "numba" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize(
    ("name", "hint"),
    [
        ("umts-turbo-5115", "the nearest is umts-turbo-5114$"),
        ("cdma2000-turbo-1500", "cdma2000-turbo-1146 or cdma2000-turbo-1530"),
        ("dvb-rcs2-100", "the nearest is dvb-rcs2-112$"),
        ("homeplug-520", "homeplug-128 or homeplug-1088"),
        ("dvb-s2-ldpc-16000-1/2", "no length of 16000 bits; the nearest is dvb-s2-ldpc-16200-1/2"),
        ("cmmb-ldpc-9216-2/3", "there is cmmb-ldpc-9216-1/2, cmmb-ldpc-9216-3/4"),
    ],
)
def test_a_wrong_size_of_a_table_code_gets_the_nearest(name, hint):
    with pytest.raises(UdecError, match=hint):
        get_code(name)


def test_names_ignore_letter_case():
    assert get_code("DVB-RCS-1504-Swap-Even").name == "dvb-rcs-1504-swap-even"


def test_lte_tail_is_in_the_standards_order():
    """A clean frame decodes even with a wrong tail order, so this writes out TS 36.212."""

    def constituent(bits):
        r1 = r2 = r3 = 0
        pairs = []
        for bit in [*bits, None, None, None]:
            x = r2 ^ r3 if bit is None else bit
            a = x ^ r2 ^ r3
            pairs += [x, a ^ r1 ^ r3]
            r1, r2, r3 = a, r1, r2
        return pairs

    bits = [1] * 8 + [0] * 40
    interleaved = [bits[(7 * i + 12 * i * i) % 48] for i in range(48)]
    tail = constituent(bits)[-6:] + constituent(interleaved)[-6:]
    assert any(tail)
    assert get_code("lte-turbo-48").encode(bits)[-12:].tolist() == tail


def test_every_circular_encoder_ends_where_it_starts():
    for code in TURBO_CODES:
        if not code.terminated:
            inputs = np.random.default_rng(code.k).integers(0, 4, (code.steps, 32))
            end_from_zero = code.trellis.walk(np.zeros(32, dtype=int), inputs)[-1]
            start = code.trellis.circulation_states(code.steps)[end_from_zero]
            assert np.array_equal(code.trellis.walk(start, inputs)[-1], start), code.name


@pytest.mark.parametrize(
    "name", ["lte-turbo-104", "wimax-ctc-216", "dvb-rcs-440", "nr-ldpc-bg2-7", "cc-lte-57"]
)
def test_encoding_is_linear_and_the_same_alone_as_in_a_batch(name):
    code = get_code(name)
    first, second = bits = random_bits(code, 2)
    codewords = code.encode(bits)
    assert np.array_equal(code.encode(first), codewords[0])
    assert np.array_equal(code.encode(first ^ second), codewords[0] ^ codewords[1])


@pytest.mark.parametrize(
    ("rate", "y_period", "w_period", "n"),
    [
        ("1/3", 1, 1, 1272),
        ("2/5", 1, 2, 1060),
        ("1/2", 1, None, 848),
        ("2/3", 2, None, 636),
        ("3/4", 3, None, 566),  # 212 couples leave the last period incomplete
        ("4/5", 4, None, 530),
        ("6/7", 6, None, 496),
    ],
)
def test_dvb_rcs_puncturing(rate, y_period, w_period, n):
    mother, code = get_code("dvb-rcs-424"), get_code("dvb-rcs-424", rate)
    couples = np.arange(mother.n).reshape(-1, 6)
    w = couples[::w_period, 4:] if w_period else couples[:0]
    sent = np.concatenate([couples[:, :2], couples[::y_period, 2:4], w], axis=None)
    bits = random_bits(code, 3)
    assert (code.n, code.mother_n) == (n, 1272)
    assert np.array_equal(code.encode(bits), mother.encode(bits)[:, sent])

    restored = code.depuncture(np.arange(1, n + 1))
    assert np.array_equal(restored[sent], np.arange(1, n + 1))
    assert not np.delete(restored, sent).any()


@pytest.mark.parametrize(
    ("bits", "reason"),
    [
        ([], "frames of 40"),
        ([0] * 39, "frames of 40"),
        ([2] * 40, "0 or 1"),
        ([0.5] * 40, "0 or 1"),
        ("0" * 40, "real numbers"),
        ([[0] * 40, [0] * 39], "differ in length"),
    ],
)
def test_bad_information_bits_are_refused(bits, reason):
    with pytest.raises(UdecError, match=reason):
        get_code("lte-turbo-40").encode(bits)


@pytest.mark.parametrize("name", ["dvb-rcs-96", "dvb-rcs2-112", "dvb-rcs2-4792"])
def test_swap_even_exchanges_the_other_couples_for_the_second_encoder(name):
    code, variant = get_code(name), get_code(f"{name}-swap-even")
    bits = random_bits(code, 1)[0]
    exchanged = bits.reshape(-1, 2)[:, ::-1].ravel()
    expected = code.encode(bits).reshape(-1, 6)
    expected[:, [3, 5]] = code.encode(exchanged).reshape(-1, 6)[:, [3, 5]]
    assert np.array_equal(variant.encode(bits), expected.ravel())
    assert variant.puncturing == code.puncturing
