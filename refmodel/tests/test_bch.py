"""DVB-S2's BCH codes, alone and round their LDPC codes."""

import hashlib
import json
from itertools import combinations

import numpy as np
import pytest

from udec import Decoder, UdecError, all_codes, awgn, get_code, sweeps
from udec.codes.bch import BchCode, generator
from udec.decoders import floating
from udec.sweeps.curve import describe

WHOLE = [code for code in all_codes(concatenated=True) if code.family == "dvb-s2"]
SHORT = get_code("dvb-s2-16200-1/4")


def bits_of(text):
    return np.frombuffer(text.encode(), np.uint8)[None] - ord("0")


def test_sizes_and_generators_are_the_standards(standard):
    table = standard("dvb_s2_bch")
    assert len(WHOLE) == len(table["codes"]) == 21
    for frame, n, rate, k, n_bch, t in table["codes"]:
        code = get_code(f"dvb-s2-{n}-{rate}")
        assert (code.k, code.n, code.inner.k, code.outer.t) == (k, n, n_bch, t)
        expected = table["frames"][frame]["generator_hex"][str(t)]
        assert generator(code.outer.primitive, t) == int(expected, 16)


def test_codewords_are_gnu_radios(outside_data):
    lines = (outside_data / "vectors/more/dvb-s2-bch.jsonl").read_text().splitlines()
    assert lines
    for vector in map(json.loads, lines):
        outer = get_code(vector["code"].replace("-bch", "")).outer
        assert np.array_equal(outer.encode(bits_of(vector["info"])), bits_of(vector["codeword"]))


def test_the_parity_keeps_its_digest():
    """For machines without the outside data. It was taken while the two tests above passed."""
    digest = hashlib.sha256()
    for code in WHOLE:
        bits = np.frombuffer(hashlib.shake_128(code.name.encode()).digest(code.k), np.uint8) & 1
        digest.update(code.outer.encode(bits[None]).tobytes())
    assert digest.hexdigest()[:16] == "af4b83e83c1484b4"


@pytest.mark.parametrize("name", ["16200-1/4", "64800-1/2", "64800-2/3", "64800-9/10"])
def test_up_to_t_errors_are_corrected_and_more_are_reported(name):
    outer, rng = get_code(f"dvb-s2-{name}").outer, np.random.default_rng(1)
    counts = np.array([*range(outer.t + 3), 500])
    words = outer.encode(rng.integers(0, 2, (len(counts), outer.k), np.uint8))
    received = words.copy()
    for frame, count in zip(received, counts, strict=True):
        frame[[0, -1, *rng.permutation(outer.n - 2)[:count] + 1][:count]] ^= 1
    corrected, found = outer.decode(received)
    assert found.tolist() == (counts <= outer.t).tolist()
    assert np.array_equal(corrected, np.where(found[:, None], words, received))


def test_a_small_code_finds_exactly_the_codewords_within_its_reach():
    """Shortened from 15 bits, so that some locators point outside the word."""
    code = BchCode(13, 2, 0b10011)
    codewords = code.encode((np.arange(32)[:, None] >> np.arange(5) & 1).astype(np.uint8))
    places = [each for count in range(5) for each in combinations(range(13), count)]
    words = np.array([np.isin(range(13), each) for each in places]) ^ codewords[21]
    distances = (words[:, None] != codewords).sum(axis=2)
    corrected, found = code.decode(words)
    assert found.tolist() == (distances.min(axis=1) <= 2).tolist()
    assert np.array_equal(corrected[found], codewords[distances.argmin(axis=1)][found])


@pytest.mark.parametrize("backend", ["model", "float"])
def test_the_outer_code_mends_what_the_inner_one_leaves(backend):
    bits = np.random.default_rng(1).integers(0, 2, (8, SHORT.k))
    llrs = awgn(SHORT, SHORT.encode(bits), 2.5, 1)
    llrs[0] = 0
    llrs[1] = np.random.default_rng(1).normal(size=SHORT.n)
    inner, whole = (
        Decoder(code, backend=backend, iterations=6, soft=True)(llrs)
        for code in (SHORT.inner, SHORT)
    )
    assert (inner.bits[2:, : SHORT.k] != bits[2:]).any()
    assert np.array_equal(whole.bits[2:], bits[2:])
    assert whole.passed.tolist() == [False] * 2 + [True] * 6
    assert np.array_equal(whole.soft < 0, whole.bits)


@pytest.mark.parametrize("stop", ["parity", "none", "unchanged"])
def test_the_zero_word_passes_only_if_it_was_heard(stop):
    llrs = awgn(SHORT, np.zeros((3, SHORT.n), int), 6, 1) * [[1], [0], [1e-3]]
    assert Decoder(SHORT, stop=stop, iterations=4)(llrs).passed.tolist() == [True, False, False]


def test_the_decoders_beneath_name_the_inner_code():
    with pytest.raises(UdecError, match=f"use {SHORT.inner.name}"):
        floating.decode(SHORT, np.zeros((1, SHORT.n)))


def test_the_commands_encode_list_and_decode_it(udec):
    data = "".join(map(str, np.random.default_rng(1).integers(0, 2, SHORT.k)))
    codeword = udec(f"encode {SHORT.name} -", stdin=data).out.strip()
    llrs = " ".join("-4" if bit == "1" else "4" for bit in codeword)
    decoded = json.loads(udec(f"decode {SHORT.name} - --json", stdin=llrs).out)
    assert (decoded["bits"], decoded["passed"]) == (data, True)
    assert udec(f"codes {SHORT.name}").out.split()[:4] == [
        SHORT.name,
        "3072",
        "16200",
        "large,nr,satellite",
    ]


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("config dvb-s2-16200-1/4", "here, use dvb-s2-ldpc-16200-1/4"),
        ("ber dvb-s2-16200-1/4 --ebn0 1 --stop crc24a", "cannot stop on a CRC"),
        ("ber dvb-s2-16200-9/10 --ebn0 1", "of that size there is dvb-s2-16200-1/4"),
    ],
)
def test_what_it_cannot_do_is_refused(refusal, line, reason):
    assert reason in refusal(line)


@pytest.mark.parametrize(("rate", "first"), [("2/3", 0), ("3/5", 2)])
def test_8psk_takes_a_bit_from_each_third_of_the_frame(rate, first):
    """In a fade of its own for each symbol, the sizes of a symbol's three LLRs go together."""
    curve = Decoder(get_code(f"dvb-s2-16200-{rate}"), backend="float")
    link = sweeps.Link("8psk", channel="rayleigh")
    thirds = abs(sweeps.link_frames(curve, 30, 1, range(1), link)[1]).reshape(3, -1)
    assert np.corrcoef(thirds).min() > 0.2
    assert thirds.mean(axis=1).argmin() == first  # A label's first bit is its weakest.


def test_the_thresholds_are_the_standards(standard):
    rows = [row for row in standard("dvb_s2_bch")["qef"]["rows"] if row[0] in ("QPSK", "8PSK")]
    for modulation, rate, _, esn0 in rows:
        decoder = Decoder(get_code(f"dvb-s2-64800-{rate}"), backend="float")
        curve = describe(decoder, sweeps.Link(modulation.lower()))
        (threshold,) = sweeps.published_references([curve])
        assert threshold.points[0].ebn0 + curve.esn0_less_ebn0 == pytest.approx(esn0)


@pytest.mark.long
@pytest.mark.parametrize(
    ("modulation", "rate", "esn0"),
    [("qpsk", "1/2", 1.0), ("8psk", "3/5", 5.5)],
)
def test_the_waterfall_lies_just_below_the_standards_threshold(udec, modulation, rate, esn0):
    line = (
        f"ber dvb-s2-64800-{rate} --modulation {modulation} --iterations 50 --max-frames 32 --json"
    )
    points = udec(f"{line} --check-node three-min --esn0 {esn0 - 0.5},{esn0 + 0.05}").out
    assert [json.loads(point)["fer"] for point in points.splitlines()] == [1, 0]
