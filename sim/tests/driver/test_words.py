"""The C driver gives the words, the refusals and the status of the Python library."""

import random
import re
from dataclasses import astuple
from fractions import Fraction
from itertools import product

import pytest

from udec.builds import build_names, load_build
from udec.codes import Kind, all_codes, get_code
from udec.codes.convolutional_standards import convolutional_stems
from udec.errors import UdecError
from udec.host import compile_table, control_words, unpack_status
from udec.host.formats import Check
from udec.options import (
    RANGES,
    RULES,
    CheckNode,
    Options,
    as_configured,
    holds,
    stop_rule,
)
from udec_sim.driver.matrices import at_every_rate

BUILDS = [*build_names(), "my-own"]
DEFAULT = load_build("default")
CODES = [c for c in all_codes(variants=True) if not c.table or c.family == "dvb-s2-ldpc"]
RATED = [rated for code in CODES if code.family == "nr-ldpc" for rated in at_every_rate(code)]
CONVOLUTIONAL = [code for code in CODES if code.mode == "convolutional"]
RATED += [code.at_rate(rate) for code in CODES for rate in getattr(code, "puncturing", ())]
ZERO_IS_DEFAULT = ("asips", "window", "block", "depth")  # in C
QUICK = ("default", "satellite")  # one with the ring, and one with the engine


def only_long(*names):
    return [pytest.param(name, marks=pytest.mark.long) for name in names]


def python_answer(code, build, frame_id=0, check=None, shuffled=False, **given):
    if "unknown_start" in given:
        given["start"] = "unknown" if given.pop("unknown_start") else "zero"
    if "check_node" in given:
        given["check_node"] = dict(enumerate(CheckNode)).get(given["check_node"], "unknown")
    try:
        stop = "auto" if check is None else Check(check).name.lower()
        options = Options(stop=stop, schedule="shuffled" if shuffled else "serial", **given)
        stop_rule(code, options)
        if code.kind is not Kind.TURBO:
            RULES[code.kind].settings(code, options, DEFAULT)
    except ValueError as error:
        if "undecodable" not in str(error):
            return ("option", 0)
        return ("undecodable" if code.mode in build.modes else "fit", 0)
    if as_configured(code, options, build).table or not holds(code, options, build):
        return ("fit", 0)
    words = control_words(code, options, build, frame_id)
    return ("ok", len(words), code.mother_n, code.k if options.soft else -(-code.k // 8), *words)


def compare(probe, build, frames):
    """Return the results that occurred."""
    lines = [probe.frame(code.name, build, code.rate, **given) for code, given in frames]
    answers = probe.control(lines)
    for (code, given), line, answer in zip(frames, lines, answers, strict=True):
        assert answer == python_answer(code, build, **given), line
    return {answer[0] for answer in answers}


@pytest.mark.parametrize(
    "build", [*QUICK, *only_long(*(name for name in BUILDS if name not in QUICK))], indirect=True
)
def test_every_code_at_every_rate(probe, build):
    assert "ok" in compare(probe, build, [(code, {}) for code in CODES + RATED])


def random_options(rng):
    given = {"frame_id": rng.randrange(1 << 16)}
    for name, (low, high) in RANGES.items():
        if rng.random() < 0.5:
            usual = rng.randint(low, 9 if name == "asips" else high)
            usual -= usual % 4 * (name in ("block", "warm_up", "depth") and rng.random() < 0.95)
            below = -1 if name in ZERO_IS_DEFAULT else low - 1
            values = [usual, low, high, below, high + 1, usual + (1 << 16)]
            given[name] = rng.choices(values, weights=[40, 4, 4, 1, 1, 1])[0]
    flags = dict.fromkeys(("shuffled", "soft", "bit_level", "unknown_start"), (False, True))
    choices = {"check": range(-1, len(Check) + 1), "check_node": [0, 1] * 4 + [2], **flags}
    return given | {
        name: rng.choice(among) for name, among in choices.items() if rng.random() < 0.5
    }


@pytest.mark.parametrize("build", BUILDS, indirect=True)
def test_random_options(probe, build):
    rng = random.Random(build.name)
    codes = rng.choices(CODES, k=600) + rng.choices(RATED, k=100)
    frames = [(code, random_options(rng)) for code in codes]
    assert compare(probe, build, frames) >= {"ok", "option", "fit"}


@pytest.mark.parametrize(
    "build", ["small", "my-own", *only_long("default", "large")], indirect=True
)
def test_convolutional_frames_of_any_length_and_blocks(probe, build):
    rng, frames = random.Random(build.name), []
    for stem in rng.choices(convolutional_stems(), k=600):
        code = get_code(f"{stem}-{int(2 ** rng.uniform(3, rng.choice([12, 20])))}")
        code = rng.choice([code, *map(code.at_rate, code.puncturing)])
        steps = {"block": 4 * int(2 ** rng.uniform(0, 10)), "warm_up": 4 * rng.randrange(64)}
        steps["depth"] = 4 * rng.randrange(2, 64)
        frames.append((code, {name: value for name, value in steps.items() if rng.random() < 0.4}))
    assert compare(probe, build, frames) >= {"ok", "fit"}


def test_the_same_short_frames_are_undecodable(probe):
    mothers = [
        get_code(f"cc-{name}-{k}") for name in ("wimax", "dvb", "wifi") for k in range(6, 40)
    ]
    codes = [mother.at_rate(rate) for mother in mothers for rate in mother.puncturing]
    frames = [(code, {"unknown_start": unknown}) for code in codes for unknown in (False, True)]
    assert compare(probe, DEFAULT, frames) == {"ok", "undecodable"}


@pytest.mark.parametrize(
    ("name", "option", "longest"),
    [
        ("cc-wifi-5000", "block", 336),
        ("cc-umts-1/2-504", "block", 32),
        ("cc-cdma2000-1/4-99", "depth", 84),
    ],
)
def test_the_last_block_that_fits(probe, name, option, longest):
    code = get_code(name)
    assert compare(probe, DEFAULT, [(code, {option: longest})]) == {"ok"}
    assert compare(probe, DEFAULT, [(code, {option: longest + 4})]) == {"fit"}


def test_convolutional_lengths_and_rates_end_where_the_librarys_do(probe):
    def exists(name, rate):
        try:
            return bool(get_code(name, rate))
        except UdecError:
            return False

    lengths = (0, 1, 5, 6, (1 << 20) - 1, 1 << 20, (1 << 31) + 48)
    rates = (None, "1/2", "3/4", "7/8", "8/9", "8/33", "1/0", "257/258")
    asked = list(product([*convolutional_stems(), "cc-none"], lengths, rates))
    answers = probe.control([probe.frame(f"{stem}-{k}", DEFAULT, rate) for stem, k, rate in asked])
    for (stem, k, rate), answer in zip(asked, answers, strict=True):
        assert (answer[0] != "code") == exists(f"{stem}-{k}", rate), (stem, k, rate)


@pytest.mark.parametrize("build", ["default", "my-own"], indirect=True)
def test_a_matched_rate_chooses_a_turbo_codes_defaults(probe, build):
    code = get_code("lte-turbo-1024")
    rates = [
        "1024/6000",
        "55/100",
        "551/1000",
        "7/10",
        "88/100",
        "1024/1100",
        "4000000000/4000000000",
    ]
    answers = probe.control([probe.frame(code.name, build, rate) for rate in rates])
    assert answers == [python_answer(code, build, code_rate=Fraction(rate)) for rate in rates]
    assert len(set(answers)) > 1
    refused = probe.control([probe.frame(code.name, build, rate) for rate in ("0/3", "4/3", "1/0")])
    assert refused == 3 * [("rate", 0)]


def test_viterbi_has_no_check_and_no_soft_output(probe):
    options = [{"soft": True}, *({"check": check} for check in Check if check)]
    assert compare(probe, DEFAULT, [(CONVOLUTIONAL[3], given) for given in options]) == {"option"}


def test_a_code_that_would_need_a_table_does_not_fit(probe):
    code, build = get_code("wifi-ldpc-648-1/2"), load_build("kautz22")
    assert compile_table(code, Options(), build)
    assert probe.control([probe.frame(code.name, build)]) == [("fit", 0)]


def test_a_crc_needs_more_than_its_own_bits(probe):
    frames = [(get_code(f"nr-ldpc-bg2-{z}", "10/12"), {"check": Check.CRC24A}) for z in (2, 3)]
    assert compare(probe, DEFAULT, frames) == {"option", "ok"}


def test_only_the_standards_codes_are_known(probe):
    rates = {re.sub(r".*?-\d+-", "", code.name) for code in CODES if code.kind is Kind.LDPC}
    rates = {rate for rate in rates if "/" in rate or "." in rate}
    sizes = [*range(0, 6200, 4), 41, 49, 1723, (1 << 16) + 48, (1 << 31) + 48]
    turbo = ("lte-turbo", "wimax-ctc", "dvb-rcs", "dvb-rcs2")
    names = [
        *(f"{stem}-{k}" for stem in turbo for k in sizes),
        *(
            f"{stem}-ldpc-{n}-{rate}"
            for stem in ("wimax", "wifi")
            for n in (*range(0, 2500, 24), 577, 649)
            for rate in rates
        ),
        *(f"dtmb-ldpc-7493-{rate}" for rate in rates),
        *(f"dvb-s2-ldpc-{n}-{rate}" for n in (360, 16200, 64800) for rate in rates),
        *(f"ccsds-ldpc-{k}-{rate}" for k in (512, 1024, 4096, 7136, 16384) for rate in rates),
        *(f"ccsds-{kind}ldpc-{k}" for kind in ("", "tc-") for k in (64, 128, 256, 512, 7136, 7154)),
        *(f"nr-ldpc-bg{graph}-{z}" for graph in range(4) for z in range(800)),
    ]
    answers = probe.control([probe.frame(name, DEFAULT, capacity=0) for name in names])
    known = {name for name, answer in zip(names, answers, strict=True) if answer[0] != "code"}
    assert known == {code.name for code in CODES if "swap" not in code.name} - {
        code.name for code in CONVOLUTIONAL
    }


@pytest.mark.parametrize(("graph", "sent"), [(1, 1), (1, 23), (1, 67), (2, 11), (2, 51), (2, 268)])
def test_nr_has_no_other_rates(probe, graph, sent):
    frame = probe.frame(f"nr-ldpc-bg{graph}-8", DEFAULT, f"0/{sent}")
    assert probe.control([frame]) == [("code", 0)]


@pytest.mark.parametrize("name", ["lte-turbo-40", "dvb-rcs2-112", "wifi-ldpc-648-1/2", "cc-lte-40"])
def test_a_short_buffer_is_refused_with_the_size_needed(probe, name):
    expected = python_answer(get_code(name), DEFAULT)
    needed = expected[1]
    frames = [probe.frame(name, DEFAULT, capacity=size) for size in (0, needed - 1, needed)]
    assert probe.control(frames) == [("buffer", needed), ("buffer", needed), expected]


def test_status_packets(probe):
    rng = random.Random(1)
    packets = [
        [
            rng.choice([1, 1, 1, 0, 2]) << 24 | rng.randrange(20) << 16 | rng.getrandbits(16),
            *(rng.getrandbits(32) for _ in range(rng.choice([3, 3, 3, 3, 2, 4]))),
        ]
        for _ in range(2000)
    ]
    answers = probe.status([[], *packets])
    for words, answer in zip([[], *packets], answers, strict=True):
        try:
            expected = ("ok", *astuple(unpack_status(words)))
        except UdecError:
            expected = ("status",)
        assert answer == expected, words
    assert {answer[0] for answer in answers} == {"ok", "status"}
