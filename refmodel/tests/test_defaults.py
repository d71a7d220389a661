"""With no option given, each code decodes on the links that it is used on."""

from dataclasses import replace
from fractions import Fraction
from itertools import product
from pathlib import Path

import numpy as np
import pytest

from udec import Decoder, all_codes, decode, get_code
from udec.builds import load_build
from udec.channel import awgn_llrs, to_port
from udec.decoders import fixed
from udec.error_rate import noisy_frames
from udec.host import control_words
from udec.matching import RateMatcher
from udec.options import Options, options_by_erasures, resolve
from udec_sim.defaults.links import Frames, Link, spurred_frames

NARROW = load_build(Path(__file__).parents[2] / "examples/builds/narrow.toml")
DEFAULT, LARGE = load_build("default"), load_build("large")
# ETSI EN 302 307-1: QPSK's Es/N0 in dB, from Table 13, and the bits that BCH corrects, from 5a.
DVB_S2 = {
    "1/4": (-2.35, 12),
    "1/3": (-1.24, 12),
    "2/5": (-0.30, 12),
    "1/2": (1.00, 12),
    "3/5": (2.23, 12),
    "2/3": (3.10, 10),
    "3/4": (4.03, 12),
    "4/5": (4.68, 12),
    "5/6": (5.18, 10),
    "8/9": (6.20, 8),
    "9/10": (6.42, 8),
}


def quick(*cases):
    return [pytest.param(*case) for case in cases]


def long(*cases):
    return [pytest.param(*case, marks=pytest.mark.long) for case in cases]


def lost(frames, decoder):
    return int(frames.wrong(decoder(frames.llrs)).sum())


@pytest.mark.parametrize(("rate", "count"), quick(("3/5", 32)) + long(*product(DVB_S2, [128])))
def test_dvb_s2_decodes_just_above_the_standards_threshold(rate, count):
    code, (esn0_db, corrected) = get_code(f"dvb-s2-ldpc-64800-{rate}"), DVB_S2[rate]
    ebn0_db = esn0_db + 0.2 - 10 * np.log10(2 * code.k / code.n)
    bits, llrs = noisy_frames(code, float(ebn0_db), 7, range(count))
    wrong = (decode(code, llrs).bits != bits).sum(axis=1)
    assert (wrong > corrected).sum() <= count // 64


def test_one_confident_wrong_llr_is_overruled_at_once():
    code, rng = get_code("nr-ldpc-bg1-384"), np.random.default_rng(1)
    bits = rng.integers(0, 2, (64, code.k))
    llrs = 20.0 - 40.0 * code.encode(bits)
    llrs[:, code.erased] = 0
    llrs[range(64), rng.integers(len(code.erased), code.n, 64)] *= -1
    decoded = decode(code, llrs)
    assert np.array_equal(decoded.bits, bits)
    assert decoded.passed.all()
    assert decoded.iterations.max() <= 3
    assert not fixed.decode(code, to_port(llrs), Options(input_limit=0), LARGE).passed.all()


@pytest.mark.parametrize(
    ("name", "rate", "count"),
    quick(
        ("wifi-ldpc-648-5/6", None, 1024),
        ("wimax-ldpc-576-1/2", None, 512),
        ("nr-ldpc-bg2-32", None, 512),
        ("dvb-s2-ldpc-16200-1/2", None, 128),
    )
    + long(
        *(
            (code.name, None, 512)
            for code in all_codes()
            if code.family in ("wifi-ldpc", "dtmb-ldpc", "cmmb-ldpc", "dvb-s2-ldpc")
            or code.name.startswith(("wimax-ldpc-576", "wimax-ldpc-2304"))
        ),
        *product(["nr-ldpc-bg1-384"], [None, "22/44", "22/24"], [512]),
        *product(["nr-ldpc-bg2-384"], [None, "10/20", "10/12"], [512]),
    ),
)
def test_a_spur_spoils_at_most_one_frame_in_a_hundred(name, rate, count):
    code = get_code(name, rate)
    frames = spurred_frames(code, count, seed=7)
    decoded = Decoder(code, build=LARGE).decode_mother(frames.llrs)
    assert np.mean(frames.wrong(decoded) | ~decoded.passed) <= 0.01


@pytest.mark.parametrize("name", ["lte-turbo-1024", "wimax-ctc-960"])
def test_a_turbo_code_survives_a_spur_too(name):
    code = get_code(name)
    assert lost(spurred_frames(code, 128, seed=7), Decoder(code, build=DEFAULT).decode_mother) == 0


@pytest.mark.parametrize(
    "widths",
    [(4, 5, 6), (6, 5, 6), (6, 6, 6), (6, 6, 7), (6, 4, 8), (5, 6, 8), (8, 8, 10)],
    ids=str,
)
def test_no_word_widths_give_ldpc_a_floor(widths):
    names = ("channel_bits", "message_bits", "posterior_bits")
    build = replace(DEFAULT, **dict(zip(names, widths, strict=True)))
    weaker_db = float(build.posterior_bits == build.message_bits)  # its waterfall comes later
    for link, ebn0_db in ((Link("wimax-ldpc-2304-1/2"), 3.0), (Link("wifi-ldpc-1944-5/6"), 4.8)):
        frames = link.frames(ebn0_db + weaker_db, 1024, seed=7)
        assert lost(frames, Decoder(link.code, build=build).decode_mother) == 0, link


@pytest.mark.parametrize(
    ("link", "ebn0_db"),
    [
        (Link("lte-turbo-1024"), 0.7),
        (Link("lte-turbo-1024", 0.9), 4.4),
        (Link("cc-wifi-300", "5/6"), 4.0),
    ],
    ids=str,
)
def test_narrow_words_cost_turbo_and_viterbi_little(link, ebn0_db):
    narrow = lost(link.frames(ebn0_db + 0.3, 256), Decoder(link.code, build=NARROW).decode_mother)
    assert (
        narrow
        <= lost(link.frames(ebn0_db, 256), Decoder(link.code, build=DEFAULT).decode_mother)
        > 10
    )


@pytest.mark.parametrize(
    ("link", "ebn0_db", "count"),
    quick((Link("lte-turbo-6144", 0.93, faded=True), 19.4, 64))
    + long(
        (Link("lte-turbo-6144", 0.75), 2.5, 512),
        (Link("lte-turbo-6144", 0.93), 4.55, 512),
        (Link("lte-turbo-6144", 0.93, faded=True), 19.4, 512),
        (Link("dvb-rcs-1504", "6/7"), 3.45, 1024),
        (Link("homeplug-4160", "16/21"), 2.55, 512),
    ),
    ids=str,
)
def test_punctured_turbo_codes_are_close_to_floating_point(link, ebn0_db, count):
    """Floating point has 6 iterations, and there it loses about a tenth of the frames."""
    exact = lost(
        link.frames(ebn0_db, count, seed=7), Decoder(link.code, backend="float").decode_mother
    )
    assert 0.03 * count < exact < 0.25 * count
    later = link.frames(ebn0_db + 0.15, count, seed=7)
    assert lost(later, Decoder(link.code, build=DEFAULT).decode_mother) <= exact


def test_each_frame_of_a_batch_is_judged_by_its_own_erasures():
    links = [Link("lte-turbo-512", rate) for rate in (0.9, 0.34, 0.75, 0.9, 0.5)]
    drawn = [link.frames(7.0, 1, seed) for seed, link in enumerate(links)]
    frames = Frames(
        *(np.concatenate([getattr(f, part) for f in drawn]) for part in ("bits", "llrs"))
    )
    code = links[0].code
    decoded = decode(code, frames.llrs)
    assert np.array_equal(decoded.bits, frames.bits)
    told = [resolve(code, Options(code_rate=link.rate), DEFAULT).iterations for link in links]
    assert decoded.iterations.tolist() == told
    assert told[1] == told[4] == 6 < told[2] < told[0]
    assert decode(code, frames.llrs, iterations=3).iterations.tolist() == [3] * 5
    assert decode(code, frames.llrs, code_rate=0.4).iterations.tolist() == [6] * 5


def test_fillers_are_not_taken_for_bits_that_were_sent():
    code = get_code("lte-turbo-512")
    llrs = RateMatcher(code, fillers=256).recover(np.ones((1, 280)))
    (options,) = options_by_erasures(code, llrs, Options(), DEFAULT)
    assert resolve(code, options, DEFAULT) == resolve(code, Options(code_rate=256 / 280), DEFAULT)


def test_an_nr_frame_has_the_defaults_of_the_columns_that_were_sent():
    code = get_code("nr-ldpc-bg1-8")
    llrs = RateMatcher(code).recover(np.ones((1, 24 * 8 - 3)))
    (options,) = options_by_erasures(code, llrs, Options(), LARGE)
    trimmed = resolve(code.at_rate("22/24"), Options(), LARGE)
    assert resolve(code, options, LARGE) == trimmed != resolve(code, Options(), LARGE)


def test_a_convolutional_frame_has_the_overlap_of_its_most_punctured_stretch():
    """A DAB profile changes its puncturing within the frame, so the host gives the mother code."""
    code, rng = get_code("cc-dab-768"), np.random.default_rng(1)
    bits = rng.integers(0, 2, (256, code.k))
    sent = np.vstack([code.at_rate("8/20").sent()[:384], code.at_rate("8/9").sent()[384:]])
    llrs = awgn_llrs(code.encode(bits), 4.0, 8 / 9, rng) * sent.ravel()
    exact, judged, unjudged = (
        (decode(code, llrs, **choices).bits != bits).any(axis=1).sum()
        for choices in ({"backend": "float"}, {}, {"code_rate": 0.25})
    )
    assert judged < 1.15 * exact < unjudged
    for rate in get_code("cc-dvb-840").puncturing:
        punctured = get_code("cc-dvb-840", rate)
        llrs = punctured.depuncture(np.ones((1, punctured.n)))
        (options,) = options_by_erasures(get_code("cc-dvb-840"), llrs, Options(), DEFAULT)
        told = resolve(punctured, Options(), DEFAULT).depth
        assert told <= resolve(get_code("cc-dvb-840"), options, DEFAULT).depth < 1.15 * told


def test_an_overlap_grows_only_as_far_as_the_build_holds_it():
    code = get_code("cc-umts-1/2-504")
    llrs = np.resize([5.0, 5, 0, 5, 0, 5, 0, 5, 5, 0], code.n)
    (options,) = options_by_erasures(code, llrs[None], Options(), DEFAULT)
    assert resolve(code, options, DEFAULT).depth == 80
    assert not decode(code, llrs, build="default").bits.any()


def test_floating_point_min_sum_follows_the_defaults():
    """Without what fixed point loses by rounding down, its offset would be too small."""
    link = Link("nr-ldpc-bg2-32")
    frames = link.frames(1.25, 1024)
    exact = lost(frames, Decoder(link.code, backend="float").decode_mother)
    assert 5 < exact < 1.2 * lost(frames, Decoder(link.code, build=LARGE).decode_mother)


def test_unpunctured_turbo_codes_have_6_iterations_and_windows_of_32():
    for code in {code.family: code for code in all_codes() if "turbo" in code.mode}.values():
        settings = resolve(code, Options(), LARGE)
        assert (settings.iterations, settings.window, settings.input_shift) == (6, 32, 0), code.name


def test_an_offset_keeps_its_size_at_a_larger_input_shift():
    code = get_code("nr-ldpc-bg1-8")
    own = resolve(code, Options(), LARGE)
    coarser = resolve(code, Options(input_shift=own.input_shift + 1), LARGE)
    assert 2 * coarser.rounding == own.rounding < 0


@pytest.mark.parametrize("rate", ["0.93", "6144/6600"])
def test_config_takes_the_rate_to_which_a_turbo_code_is_matched(udec, rate):
    code = get_code("lte-turbo-6144")
    comment, *words = udec(f"config {code.name} --rate {rate}").out.splitlines()
    expected = control_words(code, Options(code_rate=Fraction(rate)), DEFAULT)
    assert [int(word, 16) for word in words] == expected != control_words(code, Options(), DEFAULT)
    assert f"rate={rate} " in comment


@pytest.mark.parametrize("rate", ["0", "1.5", "1/0", "fast", "1e-999999999", "nan"])
def test_an_impossible_rate_is_refused(refusal, rate):
    assert "expected a rate" in refusal(f"config lte-turbo-40 --rate {rate}")
