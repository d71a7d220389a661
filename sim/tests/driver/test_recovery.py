"""The C driver's segmentation, rate recovery and combining are those of `udec.matching`."""

import random
from fractions import Fraction

import numpy as np
import pytest

from udec.builds import load_build
from udec.channel import PORT_STEPS_PER_UNIT, to_port
from udec.codes import all_codes, crc, get_code
from udec.errors import UdecError
from udec.host import control_words
from udec.host.formats import Check
from udec.matching import RateMatcher, lte_transport_block, nr_transport_block
from udec.options import Options, options_by_erasures

LARGE = load_build("large")
LARGEST_SUM = 32767
FAMILIES = {
    family: [code for code in all_codes() if code.family == family]
    for family in ("lte-turbo", "nr-ldpc")
}
LTE, NR = get_code("lte-turbo-40"), get_code("nr-ldpc-bg2-2")


def python_frame(code, fillers, buffer, transmissions):
    try:
        matcher = RateMatcher(code, fillers, buffer or None)
    except UdecError:
        return ("option",)
    soft = None
    for rv, bits_per_symbol, llrs in transmissions:
        rows = bits_per_symbol if code.family == "nr-ldpc" else 1
        natural = np.divide(llrs, PORT_STEPS_PER_UNIT)
        soft = matcher.recover(natural, rv, bits_per_symbol=rows, earlier=soft)
    trimmed, _ = matcher.trim(soft)
    mother = soft[None, : trimmed.mother_n]
    (options,) = options_by_erasures(trimmed, mother, Options(), LARGE)
    sums = (soft * PORT_STEPS_PER_UNIT).clip(-LARGEST_SUM, LARGEST_SUM).astype(int)
    words = control_words(trimmed, options, LARGE)
    return ("ok", *sums.tolist(), *to_port(mother[0]).tolist(), *words)


def request(code, fillers, buffer, transmissions):
    size = (int(code.name.split("bg")[1][0]), code.z) if code.family == "nr-ldpc" else (0, code.k)
    sent = [word for *how, llrs in transmissions for word in (*how, len(llrs), *llrs)]
    return (*size, fillers, buffer, len(transmissions), *sent)


def compare(probe, cases):
    """Return the results that occurred."""
    answers = probe.call("recover", [request(*case) for case in cases])
    for case, answer in zip(cases, answers, strict=True):
        is_equal = answer == python_frame(*case)  # pytest would take long to explain it
        assert is_equal, (case[0].name, *case[1:3], [(*how, len(llrs)) for *how, llrs in case[3]])
    return {answer[0] for answer in answers}


def drawn(rng, code):
    """Make a block's transmissions, from a few bits to several turns round its buffer."""
    transmissions = []
    for _ in range(rng.integers(1, 4)):
        bits_per_symbol = int(rng.choice([1, 2, 4, 6, 8, 10]))
        symbols = 1 + int(code.k * rng.choice([0.2, 1.2, 1.5, 2, 8]) * rng.uniform(0.8, 1))
        llrs = rng.integers(-128, 128, -(-symbols // bits_per_symbol) * bits_per_symbol)
        llrs = llrs // rng.choice([1, 8, 64])
        transmissions.append((rng.integers(4), bits_per_symbol, llrs.tolist()))
    fillers = int(rng.choice([0, rng.integers(min(code.k, 64)), rng.integers(code.k)]))
    buffer = int(rng.choice([0, rng.integers(code.k, code.n + 200), rng.integers(1, code.k)]))
    return code, fillers, buffer, transmissions


@pytest.mark.parametrize("family", FAMILIES)
def test_random_transmissions_of_short_blocks_and_the_longest(probe, family):
    rng, codes = np.random.default_rng(1), sorted(FAMILIES[family], key=lambda code: code.k)
    cases = [drawn(rng, code) for code in [*codes[:12] * 8, codes[-1]]]
    assert "ok" in compare(probe, cases)


@pytest.mark.long
@pytest.mark.parametrize("family", FAMILIES)
def test_every_size(probe, family):
    rng = np.random.default_rng(2)
    assert "ok" in compare(probe, [drawn(rng, code) for code in FAMILIES[family]])


@pytest.mark.parametrize("code", [LTE, NR], ids=lambda code: code.name)
def test_the_edges_of_the_fillers_and_the_buffer(probe, code):
    sent = [(rv, 1, list(range(1, 50))) for rv in range(4)]
    edges = (code.k - 5, code.k - 4, code.k - 3, code.k - 1, code.k)
    cases = [(code, fillers, buffer, sent) for fillers in edges for buffer in (0, 16, 17)]
    cases += [(code, 8, buffer, sent) for buffer in (*range(1, 8), 64, 65, 1 << 22, 1 + (1 << 22))]
    assert compare(probe, cases) == {"ok", "option"}


@pytest.mark.parametrize("code", [LTE, NR], ids=lambda code: code.name)
def test_erasures_cancelling_and_saturation(probe, code):
    sums = [[(0, 1, [0] * 30)], [(0, 1, [9] * 30), (0, 1, [-9] * 30)]]
    sums += [[(0, 1, [llr] * 300 * code.n)] for llr in (127, -128)]
    assert compare(probe, [(code, 4, 0, each) for each in sums]) == {"ok"}


@pytest.mark.parametrize("code", [LTE, NR], ids=lambda code: code.name)
def test_a_refused_transmission_leaves_the_soft_buffer_alone(probe, code):
    good = (0, 2, [5] * 30)
    bad = [(4, 2, [5] * 30), (0, 0, [5] * 30), (0, 11, [5] * 33), (0, 4, [5] * 30), (0, 2, [])]
    _, *kept = python_frame(code, 0, 0, [good])
    answers = probe.call("recover", [request(code, 0, 0, [good, each]) for each in bad])
    assert answers == [("option", *kept)] * len(bad)


def test_unknown_blocks(probe):
    sizes = [(0, 41), (1, 17), (3, 2)]
    answers = probe.call("recover", [(*size, 0, 0, 1, 0, 1, 1, 5) for size in sizes])
    assert answers == [("code",)] * len(sizes)


def python_transport(size, limit, inputs, sent, length, bits_per_symbol, layers):
    try:
        if sent:
            whole = nr_transport_block(size, inputs / sent, tbs_lbrm=limit or None)
        else:
            whole = lte_transport_block(size, soft_bits=limit or None)
    except UdecError as error:
        return ("code" if "size" in str(error) else "option",)
    try:
        lengths = whole.lengths(length, bits_per_symbol=bits_per_symbol, mimo_layers=layers)
    except UdecError:
        lengths = [0] * len(whole.blocks)
    facts = ["ok", crc.width(whole.crc_name), Check["PARITY" if sent else whole.block_crc.upper()]]
    for block, share in zip(whole.blocks, lengths, strict=True):
        code = block.code
        places = code.n - 2 * code.z if sent else 96 * -(-code.n // 96)
        facts += [code.k, code.n, block.fillers, min(block.buffer or places, places), share]
    return tuple(facts)


@pytest.mark.parametrize("count", [30, pytest.param(1000, marks=pytest.mark.long)])
@pytest.mark.parametrize("standard", ["lte", "nr"])
def test_transport_blocks(probe, standard, count):
    rng = random.Random(1)
    if standard == "lte":
        edges, rates = [16, 6120, 6152, 12216, 1 << 21], [(0, 0)]
    else:
        edges = [176, 292, 544, 624, 3824, 8424, 1 << 21]
        rates = [Fraction(n, 100).as_integer_ratio() for n in (25, 26, 67, 68)]
    sizes = [0, 1, *edges, *(edge + 1 for edge in edges)]
    cases = [(size, 0, *rate, 7200, 6, 2) for size in sizes for rate in rates]
    cases += [(20000, limit, *rates[0], 7200, 6, 2) for limit in (1, 7, 1 << 22, 1 + (1 << 31))]
    cases += [(100, 0, *rate, 7200, 6, 2) for rate in [(0, 1), (1, 1)] if standard == "nr"]
    for _ in range(count):
        size = 8 * int(2 ** rng.uniform(0, 15))
        limit = rng.choice([0, rng.randrange(1, 4 * size)])
        bits_per_symbol, layers = rng.choice([0, 2, 4, 6, 8, 10, 11]), rng.randrange(6)
        length = rng.randrange(size) * bits_per_symbol * layers + rng.choice([0, 0, 0, 2])
        cases.append((size, limit, *rng.choice(rates), length, bits_per_symbol, layers))
    answers = probe.call("transport", cases)
    for case, answer in zip(cases, answers, strict=True):
        assert answer == python_transport(*case), case
    assert {answer[0] for answer in answers} == {"ok", "code", "option"}
