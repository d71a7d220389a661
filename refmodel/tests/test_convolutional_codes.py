"""The convolutional codes: names, encoders, puncturing, and the refusal of bad ones."""

from fractions import Fraction
from heapq import heappop, heappush
from itertools import combinations, product

import numpy as np
import pytest

from udec.codes import ConvolutionalCode, Termination, all_codes, get_code
from udec.codes.convolutional_standards import convolutional_stems
from udec.codes.generators import is_catastrophic
from udec.errors import UdecError

# The published free distance of each mother code, and then of each of its rates.
FREE_DISTANCES = {
    "cc-wifi": [10, 10, 6, 5, 4],
    "cc-wimax": [10, 10, 6, 5, 4],
    "cc-lte": [15],
    "cc-dvb": [10, 10, 6, 5, 4, 3],
    "cc-dab": [19],
    "cc-gsm": [7],
    "cc-umts-1/2": [12],
    "cc-umts-1/3": [18],
    "cc-cdma2000-1/2": [12],
    "cc-cdma2000-1/3": [18],
    "cc-cdma2000-1/4": [24],
    "cc-ccsds": [10, 10, 6, 5, 4, 3],
}
GOOD = {"name": "mine", "k": 20, "constraint_length": 3, "generators": (0o7, 0o5)}


def free_distance(code, patterns):
    """The lightest path that leaves state 0, at any phase of the patterns, and comes back."""
    period, top = len(patterns[0]), code.constraint_length - 1
    queue, seen = [(0, phase, 1 << top) for phase in range(period)], set()
    while queue[0][2]:
        weight, phase, register = heappop(queue)
        if (phase, register) not in seen:
            seen.add((phase, register))
            for generator, pattern in zip(code.generators, patterns, strict=True):
                weight += (generator & register).bit_count() % 2 * int(pattern[phase])
            for bit in (0, 1):
                heappush(queue, (weight, (phase + 1) % period, bit << top | register >> 1))
    return queue[0][0]


def polynomial_gcd(a, b):
    while b:
        while a.bit_length() >= b.bit_length():
            a ^= b << (a.bit_length() - b.bit_length())
        a, b = b, a
    return a


@pytest.mark.parametrize("stem", convolutional_stems())
def test_free_distances(stem):
    code = get_code(f"{stem}-48")
    rates = [["1"] * code.outputs, *(code.puncturing.values() if stem != "cc-dab" else [])]
    assert [free_distance(code, patterns) for patterns in rates] == FREE_DISTANCES[stem]


@pytest.mark.parametrize("stem", convolutional_stems())
def test_the_standards_pass_the_checks_on_a_users_code(stem):
    code = get_code(f"{stem}-48")
    mine = ConvolutionalCode.from_generators(
        "mine", 48, code.constraint_length, code.generators, code.termination, code.puncturing
    )
    assert (mine.family, mine.puncturing) == ("user-convolutional", code.puncturing)


def test_every_code_has_its_standards_numbers(standard):
    entries = standard("convolutional")["codes"]
    entries = entries | {"ccsds": entries["dvb"]}  # CCSDS 131.0-B, section 3, but for the inversion
    assert len(entries) == len(convolutional_stems())
    for key, entry in entries.items():
        stem = f"cc-{key.replace('_', '-')}"
        code, rates = get_code(f"{stem}-48"), entry.get("puncturing", {})
        assert [f"{g:0{code.constraint_length}b}" for g in code.generators] == entry["taps"]
        assert code.termination == entry["termination"]
        assert FREE_DISTANCES[stem] == [each["dfree"] for each in (entry, *rates.values())]
        if key != "dab":
            assert code.puncturing == {rate: tuple(each["keep"]) for rate, each in rates.items()}


@pytest.mark.parametrize("k", [24, 29])
def test_dab_sends_what_its_vectors_say(standard, k):
    entry, mother = standard("convolutional")["codes"]["dab"], get_code(f"cc-dab-{k}")
    bits = np.random.default_rng(k).integers(0, 2, (20, k))
    assert len(mother.puncturing) == len(entry["puncturing_vectors"])
    for index, vector in enumerate(entry["puncturing_vectors"], 1):
        kept = [mark == "1" for mark in (4 * vector)[: 4 * k] + entry["tail_vector"]]
        code = mother.at_rate(f"8/{8 + index}")
        assert np.array_equal(code.encode(bits), mother.encode(bits)[:, kept])
        assert code.nominal_rate == Fraction(8, 8 + index)


@pytest.mark.parametrize(
    ("termination", "codeword"),
    [
        ("zero-tail", "11 10 00 01 01 11"),
        ("unterminated", "11 10 00 01"),
        ("tail-biting", "10 01 00 01"),
    ],
)
def test_a_small_code_worked_by_hand(termination, codeword):
    code = ConvolutionalCode.from_generators("mine", 4, 3, [7, 5], termination)
    assert "".join(map(str, code.encode([1, 0, 1, 1]))) == codeword.replace(" ", "")


def test_a_pattern_runs_on_through_the_tail_and_unsent_bits_are_erased():
    code = get_code("cc-wifi-2", "3/4")
    assert (code.steps, code.mother_n, code.n) == (8, 16, 11)
    restored = code.depuncture(np.arange(1, 12, dtype=np.int8))
    assert restored.tolist() == [1, 2, 3, 0, 0, 4, 5, 6, 7, 0, 0, 8, 9, 10, 11, 0]
    assert restored.dtype == np.int8


@pytest.mark.parametrize(("rate", "kept"), [("2/3", "1110"), ("3/4", "111001")])
@pytest.mark.parametrize("k", range(25, 31))
def test_a_wifi_frame_may_end_anywhere_in_its_pattern(rate, kept, k):
    code, bits = get_code(f"cc-wifi-{k}", rate), np.random.default_rng(k).integers(0, 2, k)
    sent = np.resize([bit == "1" for bit in kept], 2 * (k + 6))
    mother = 1 - 2.0 * get_code(f"cc-wifi-{k}").encode(bits)
    assert code.n == sent.sum()
    assert np.array_equal(code.depuncture(1 - 2.0 * code.encode(bits)), mother * sent)


def test_dabs_tail_has_a_pattern_of_its_own():
    assert [get_code("cc-dab-8", rate).n for rate in (None, "8/32", "8/9")] == [56, 44, 21]


@pytest.mark.parametrize(
    ("name", "family", "k", "n"),
    [
        ("cc-wifi-1", "cc-wifi", 1, 14),
        ("CC-LTE-6", "cc-lte", 6, 18),
        ("cc-dvb-1048575", "cc-dvb", 1048575, 2097150),
        ("cc-umts-1/3-77", "cc-umts", 77, 255),
        ("cc-cdma2000-1/4-5", "cc-cdma2000", 5, 52),
    ],
)
def test_a_name_may_have_any_length(name, family, k, n):
    code = get_code(name)
    assert (code.name, code.family, code.k, code.n) == (name.lower(), family, k, n)
    assert (code.mode, code.table, code.with_table()) == ("convolutional", False, code)


def test_codes_are_keys_that_tell_rates_and_patterns_apart():
    one, other = (
        ConvolutionalCode.from_generators(**GOOD, puncturing={"2/3": patterns}).at_rate("2/3")
        for patterns in (["11", "10"], ["11", "01"])
    )
    wifi = [get_code("cc-wifi-19", rate) for rate in (None, None, "3/4")]
    assert len({one, other, *wifi}) == 4


def test_every_termination_is_listed_short_at_odd_and_even_lengths():
    codes = [code for code in all_codes() if code.mode == "convolutional" and code.k <= 60]
    endings = set(Termination) - {Termination.UNTERMINATED}  # which no standard has
    assert {(code.termination, code.k % 2) for code in codes} == set(product(endings, (0, 1)))


@pytest.mark.parametrize(
    ("name", "rate", "reason"),
    [
        ("cc-wifi-0", None, "cc-wifi has no size of 0 .* from 1 to 1048575"),
        ("cc-wifi-1048576", None, "from 1 to 1048575"),
        ("cc-lte-5", None, "from 6 to"),
        ("cc-umts-504", None, "cc-umts-1/2-K, cc-umts-1/3-K"),
        ("cc-wifi", None, "the convolutional codes are cc-wifi-K"),
        ("cc-wifi-100", "7/8", "its rates are 1/2, 2/3, 3/4, 5/6$"),
        ("cc-gsm-100", "1/2", "takes no rate"),
    ],
)
def test_bad_names_and_rates_are_refused(name, rate, reason):
    with pytest.raises(UdecError, match=reason):
        get_code(name, rate)


@pytest.mark.parametrize("length", [3, 4, 5])
def test_a_mother_code_is_catastrophic_just_if_its_generators_share_a_factor(length):
    for pair in combinations(range(1, 1 << length), 2):
        shares_a_factor = polynomial_gcd(*pair).bit_count() > 1
        assert is_catastrophic(pair, length, ["1", "1"]) == shares_a_factor, pair


def test_a_punctured_code_is_catastrophic_just_if_some_periodic_input_is_silent():
    """Four states at three phases make no cycle longer than 12 steps."""
    circles = [ConvolutionalCode.from_generators("", k, 3, (7, 5), "tail-biting") for k in (9, 12)]
    inputs = [list(product((0, 1), repeat=code.k))[1:] for code in circles]
    words = [code.encode(bits) for code, bits in zip(circles, inputs, strict=True)]
    verdicts = set()
    for kept in product((0, 1), repeat=6):
        silent = any((word @ np.resize(kept, word.shape[1]) == 0).any() for word in words)
        patterns = ["".join(map(str, kept[output::2])) for output in (0, 1)]
        assert is_catastrophic((7, 5), 3, patterns) == silent, patterns
        verdicts.add(silent)
    assert verdicts == {False, True}


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"k": 0}, "k must be a whole number from 1"),
        ({"k": 1, "termination": "tail-biting"}, "k must be a whole number from 2"),
        ({"constraint_length": 2}, "from 3 to 9, not 2"),
        ({"constraint_length": 10}, "from 3 to 9, not 10"),
        ({"generators": "75"}, "a list of whole numbers"),
        ({"generators": (7, 5.0)}, "a list of whole numbers"),
        ({"generators": (7,)}, "2 to 4 generators, not 1"),
        ({"generators": (7, 5, 7, 5, 7)}, "2 to 4 generators, not 5"),
        ({"generators": (7, 0)}, "from 1 to 7 in octal, not 0"),
        ({"generators": (7, 8)}, "from 1 to 7 in octal, not 10"),
        ({"generators": (3, 1)}, "no generator taps the newest"),
        ({"generators": (6, 4)}, "no generator taps the oldest"),
        ({"generators": (6, 5)}, "catastrophic, as its generators have a common factor"),
        ({"termination": "none"}, "zero-tail or unterminated or tail-biting"),
        ({"puncturing": ["11", "10"]}, "must give each rate its patterns"),
        ({"puncturing": {"2/3": ["11"]}}, "for each of the 2 generators"),
        ({"puncturing": {"2/3": ["12", "10"]}}, "a pattern such as"),
        ({"puncturing": {"2/3": ["11", "1"]}}, "must have one length"),
        ({"puncturing": {"2/3": ["", ""]}}, "from 1 to 64"),
        ({"puncturing": {"2/1": ["10", "00"]}}, "send only 1 bits for 2 inputs"),
        ({"puncturing": {"3/4": ["11", "10"]}}, "give a rate of 2/3"),
        ({"puncturing": {"2/3": ["110011", "001111"]}}, "give a rate of 6/8"),
        ({"puncturing": {"1/1": ["0", "1"]}}, "punctured to rate 1/1 the code is catastrophic"),
    ],
    ids=str,
)
def test_bad_codes_are_refused(change, reason):
    with pytest.raises(UdecError, match=reason):
        ConvolutionalCode.from_generators(**GOOD | change)
