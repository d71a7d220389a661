"""Counts, symbols, soft bits and the opposite sign decode, or get a message with the cause."""

import io
import re
import warnings

import numpy as np
import pytest

import udec as library
from udec.captures import read_llrs
from udec.channel import awgn_llrs, link_llrs, to_port
from udec.codes import get_code
from udec.matching import RateMatcher

# Each with an Eb/N0 at which true LLRs decode, and hard decisions do not.
LINKS = {"lte-turbo-512": 2.0, "wifi-ldpc-648-1/2": 2.8, "cc-wifi-200": 4.0}
families = pytest.mark.parametrize("name", LINKS)


def link(name, ebn0=None, frames=8, rate=None):
    code, rng = get_code(name, rate), np.random.default_rng(7)
    bits = rng.integers(0, 2, (frames, code.k))
    return bits, library.awgn(code, code.encode(bits), LINKS[name] if ebn0 is None else ebn0, rng)


def symbols(name, llrs):
    code = get_code(name)
    return llrs / (4 * code.k / code.n * 10 ** (LINKS[name] / 10))


def npy(values):
    np.save(file := io.BytesIO(), values)
    return file.getvalue()


def decisions(out):
    return [list(map(int, line.split()[0])) for line in out.splitlines()]


def read(values, **options):
    said = []
    batches = read_llrs(io.BytesIO(npy(values)), values.shape[1], warn=said.append, **options)
    return np.concatenate([*batches]), said


@families
@pytest.mark.parametrize("factor", [1e-6, 0.02, 0.1, 16, 256, 1e6, "symbols"])
def test_any_level_decodes_and_the_scale_that_is_named_repeats_it(udec, name, factor):
    bits, llrs = link(name)
    capture = npy(symbols(name, llrs) if factor == "symbols" else llrs * factor)
    status, out, err = udec(f"decode {name} -", stdin=capture)
    assert (status, decisions(out), err.count("\n")) == (0, bits.tolist(), 1)
    scale = re.search(r"taking --llr-scale (\S+);", err)[1]
    assert udec(f"decode {name} - --llr-scale {scale}", stdin=capture) == (0, out, "")


@pytest.mark.parametrize(
    ("name", "rate", "ebn0"),
    [
        ("lte-turbo-512", None, 0.8),
        ("dvb-rcs-848", "6/7", 3.6),
        ("wifi-ldpc-648-1/2", None, 1.6),
        ("wifi-ldpc-648-5/6", None, 3.4),
        ("cc-wifi-200", None, 2.0),
    ],
)
def test_counts_lose_as_few_frames_as_true_llrs(name, rate, ebn0):
    code, (bits, llrs) = get_code(name, rate), link(name, ebn0, 256, rate)
    true, counts = (
        (library.decode(code, each).bits != bits).any(axis=1).sum()
        for each in (llrs, read(np.rint(256 * llrs), k=code.k)[0])
    )
    assert 5 < true < 128
    assert true / 2 < counts < true * 1.25 + 4


@pytest.mark.parametrize("name", [*LINKS, "lte-turbo-40", "nr-ldpc-bg2-16", "wifi-ldpc-648-5/6"])
@pytest.mark.parametrize("ebn0", [-2, 0, 3, 8, 15, 30])
def test_true_llrs_are_left_alone(name, ebn0):
    llrs = link(name, ebn0)[1]
    for capture in (llrs, *llrs[:, None]):
        found, said = read(capture, k=get_code(name).k)
        assert (np.array_equal(found, capture), said) == (True, [])


@pytest.mark.parametrize("esn0", [4, 8, 12])
def test_true_llrs_in_fading_are_left_alone(esn0):
    rng = np.random.default_rng(esn0)
    mean = 4 * 10 ** (esn0 / 10) * rng.exponential(size=(8, 648))
    llrs = rng.normal(mean, np.sqrt(2 * mean)) * rng.choice([-1, 1], mean.shape)
    assert np.array_equal(read(llrs, k=324)[0], llrs)


def test_a_given_scale_and_port_bytes_are_never_changed():
    llrs = link("lte-turbo-512")[1]
    assert np.array_equal(read(256 * llrs, k=512, scale=1)[0], 256 * llrs)
    for port in (to_port(llrs / 8), to_port(llrs * 16)):
        assert np.array_equal(read(port, k=512)[0], port / 4)


def test_one_scale_serves_the_whole_file_whatever_the_batches():
    counts = 256 * link("cc-wifi-200", frames=300)[1]
    counts[200:] /= 3
    whole, (_,) = read(counts)
    assert whole[0, 0] / counts[0, 0] < 1 / 128
    assert np.allclose(whole / counts, whole[0, 0] / counts[0, 0])
    assert np.array_equal(read(counts, batch_size=4)[0], whole)


def test_silence_before_the_signal_does_not_set_the_scale():
    llrs = link("lte-turbo-512", frames=20)[1]
    llrs[:15] /= 100
    assert np.array_equal(read(llrs, k=512)[0], llrs)
    counts = np.vstack([np.zeros((128, llrs.shape[1])), 256 * llrs])
    assert np.allclose(read(counts, k=512)[0][-5:], llrs[-5:], rtol=0.3)


@pytest.mark.parametrize("lead", [60, 124, 130, 260])
@pytest.mark.parametrize(("noise", "factor"), [(0.1, 1), (0.5, 1), (2, 256), (1e-4, 0.02)])
def test_noise_before_the_signal_does_not_set_its_scale(lead, noise, factor):
    llrs = link("wifi-ldpc-648-1/2", frames=20)[1]
    quiet = np.random.default_rng(1).normal(0, noise, (lead, 648))
    scales = read(np.vstack([quiet, factor * llrs]), k=324)[0][lead:] / llrs
    assert np.allclose(scales, scales[0, 0])
    assert scales[0, 0] == pytest.approx(1, abs=0 if factor == 1 else 0.2)


def test_a_level_that_rises_far_gets_its_own_scale_and_a_warning():
    llrs = link("cc-wifi-200", frames=140)[1]
    llrs[:128] /= 100
    found, (_, late) = read(llrs, k=200)
    assert np.array_equal(found[128:], llrs[128:])
    assert "taking --llr-scale 1 from now on" in late


@pytest.mark.parametrize(
    ("rate", "ebn0", "factor"),
    [("3/4", 2.5, 0.55), ("1/2", 1.4, 1.7), ("1/2", 1.4, 2), ("1/2", 1.4, 3)],
)
def test_bpsk_whose_noise_belies_its_level_is_brought_to_the_true_one(rate, ebn0, factor):
    code = get_code(f"dvb-s2-ldpc-16200-{rate}")
    llrs = link(code.name, ebn0)[1]
    found, (_,) = read(factor * llrs, k=code.k)
    assert np.allclose(found, llrs, rtol=0.1)


@pytest.mark.parametrize("channel", ["awgn", "rayleigh"])
@pytest.mark.parametrize("modulation", ["qpsk", "16qam", "64qam"])
def test_true_llrs_of_any_link_are_left_alone(modulation, channel):
    rng = np.random.default_rng(1)
    for ebn0 in range(6, 16):
        llrs = link_llrs(
            rng.integers(0, 2, (16, 648)), ebn0, 0.5, rng, modulation=modulation, channel=channel
        )
        assert not read(llrs, k=324)[1], ebn0


@pytest.mark.parametrize("filler", [np.inf, 1e9])
def test_erasures_and_filler_bits_do_not_sway_the_scale(filler):
    llrs = link("wifi-ldpc-648-1/2")[1]
    counts = 0.02 * llrs
    counts[:, :100], counts[:, 500:] = filler, 0
    found, _ = read(counts, k=324)
    assert np.allclose(found[:, 100:500], llrs[:, 100:500], rtol=0.6)
    assert (found[:, :100].min() > 32, found[:, 500:].any()) == (True, False)


@pytest.mark.parametrize("name", ["lte-turbo-512", "nr-ldpc-bg2-52"])
@pytest.mark.parametrize("factor", [0.02, 1, 256])
def test_retransmissions_keep_their_relative_levels(udec, tmp_path, name, factor):
    """The second is nearly all noise, and would drown the first if it were raised to its level."""
    code, rng = get_code(name), np.random.default_rng(1)
    bits = rng.integers(0, 2, (8, code.k))
    bits[:, :8] = bits[:, -8:] = 0
    matcher, files = RateMatcher(code, 8), [tmp_path / "a.npy", tmp_path / "b.npy"]
    for file, rv, ebn0 in zip(files, (0, 2), (3, -25), strict=True):
        sent = matcher.match(code.encode(bits), 1000, rv)
        np.save(file, factor * awgn_llrs(sent, ebn0, 0.5, rng))
    combined = udec(f"combine {name} --length 1000 --rv 0,2 --fillers 8", *files)
    _, out, err = udec(f"decode {name} -", stdin=combined.out)
    assert decisions(out) == bits.tolist()
    assert (combined.err + err).count("--llr-scale 1 leaves") == (factor != 1)


def test_vectors_rescale_and_refuse_as_decode_does(udec, refusal, tmp_path):
    llrs = link("lte-turbo-40", 3)[1]
    err = udec("vectors lte-turbo-40 --llrs - -o", tmp_path / "a", stdin=npy(256 * llrs)).err
    scaled = 256 * llrs * float(re.search(r"taking --llr-scale (\S+);", err)[1])
    udec("vectors lte-turbo-40 --llrs - -o", tmp_path / "b", stdin=npy(scaled))
    assert (tmp_path / "a/llrs.hex").read_text() == (tmp_path / "b/llrs.hex").read_text()
    hard = npy(1.0 * (llrs < 0))
    assert "--soft-bits 1" in refusal("vectors lte-turbo-40 --llrs - -o", tmp_path, stdin=hard)


def quantised(values, top, gain):
    return np.rint(top / 2 - gain * values).clip(0, top)


SOFT_BITS = {
    "three bits": (7, lambda y, _: quantised(y, 7, 2.5)),
    "three bits as int8": (7, lambda y, _: quantised(y, 7, 2.5).astype(np.int8)),
    "four bits": (15, lambda y, _: quantised(y, 15, 7.5)),
    "bytes": (255, lambda y, _: quantised(y, 255, 100)),
    "bytes that never clip": (255, lambda y, _: quantised(y, 255, 20)),
    "uint8": (255, lambda y, _: quantised(y, 255, 32).astype(np.uint8)),
    "bytes near their middle": (255, lambda y, _: quantised(y, 255, 10)),
    "three bits near their middle": (7, lambda y, _: quantised(y, 7, 1)),
    "a converter's counts": (4095, lambda y, _: quantised(y, 4095, 200)),
    "percent near their middle": (100, lambda y, _: quantised(y, 100, 10)),
    "percent": (100, lambda y, _: quantised(y, 100, 50)),
    "probabilities": (1, lambda _, llrs: 1 / (1 + np.exp(llrs))),
}


@families
@pytest.mark.parametrize("kind", SOFT_BITS)
def test_soft_bits_are_refused_and_the_flag_that_is_named_reads_them(udec, refusal, name, kind):
    (bits, llrs), (top, made) = link(name), SOFT_BITS[kind]
    soft = made(symbols(name, llrs), llrs)
    for flags in ("", "--llr-scale 1/8"):
        assert f"--soft-bits {top}" in refusal(f"decode {name} - {flags}", stdin=npy(soft))
    for flags, capture in (("", soft), ("--negate", top - soft)):
        status, out, err = udec(f"decode {name} - --soft-bits {top} {flags}", stdin=npy(capture))
        assert (status, decisions(out), err) == (0, bits.tolist(), "")


@families
@pytest.mark.parametrize("top", [1, 7, 255])
def test_hard_decisions(udec, refusal, name, top):
    bits, llrs = link(name, LINKS[name] + 2.5)
    hard = npy(top * (llrs < 0))
    assert f"--soft-bits {top}" in refusal(f"decode {name} -", stdin=hard)
    assert decisions(udec(f"decode {name} - --soft-bits {top}", stdin=hard).out) == bits.tolist()


def test_soft_bits_of_a_payload_that_is_mostly_zeros(refusal):
    code = get_code("wifi-ldpc-648-5/6")
    llrs = library.awgn(code, code.encode(np.arange(540) < 16), 6, 1)
    assert "--soft-bits 7" in refusal(f"decode {code.name} -", stdin=npy(quantised(llrs, 7, 0.25)))


def test_soft_bits_on_no_scale_from_0_are_refused_with_their_middle(refusal):
    volts = 1.65 - symbols("lte-turbo-512", link("lte-turbo-512")[1]) / 10
    reason = refusal("decode lte-turbo-512 -", stdin=npy(volts))
    assert float(re.search(r"subtract each from (\S+)", reason)[1]) == pytest.approx(1.65, abs=0.01)


def test_combine_and_vectors_refuse_a_converters_counts(refusal, tmp_path):
    code = get_code("lte-turbo-512")
    counts = quantised(link(code.name, 3)[1], 4095, 40)
    for command, values in (
        (f"combine {code.name} - --length 1200", counts[:, RateMatcher(code).positions(1200)]),
        (f"vectors {code.name} --llrs - -o {tmp_path}", counts),
    ):
        assert "give --soft-bits 4095," in refusal(command, stdin=npy(values))


def test_soft_bits_are_combined(udec, refusal):
    bits, llrs = link("lte-turbo-512", 3)
    sent = llrs[:, RateMatcher(get_code("lte-turbo-512")).positions(1200)]
    command, soft = "combine lte-turbo-512 - --length 1200", npy(quantised(sent, 7, 1))
    assert "--soft-bits 7" in refusal(command, stdin=soft)
    combined = udec(f"{command} --soft-bits 7", stdin=soft).out
    assert decisions(udec("decode lte-turbo-512 -", stdin=combined).out) == bits.tolist()


def test_a_value_outside_the_soft_bits_scale_is_refused(refusal):
    reason = refusal("decode lte-turbo-40 - --soft-bits 7", stdin="3 " * 131 + "8")
    assert "value 132 of frame 1 is 8.0, but --soft-bits 7 takes 0 to 7" in reason


def test_values_of_one_sign_on_no_known_scale_get_a_warning(udec):
    llrs = link("lte-turbo-512")[1]
    assert "--soft-bits" in udec("decode lte-turbo-512 -", stdin=npy(np.exp(llrs / 4))).err


@families
def test_the_zero_word_decodes(udec, name):
    code = get_code(name)
    noisy = library.awgn(code, np.zeros((4, code.n)), 14, 1)
    assert noisy.min() > 0
    erased = np.arange(code.n) % 2
    constant = np.ones((1, code.n))
    for llrs in (
        *(noisy, np.rint(noisy), noisy * 256, noisy * 0.02, noisy * erased, to_port(noisy)),
        noisy * (1 + (np.arange(code.n) < code.n / 2)),
        *(constant, 7 * constant, 255 * constant, 4.0 * erased[None], 4.0 + 4 * erased[None]),
    ):
        status, out, err = udec(f"decode {name} -", stdin=npy(llrs))
        assert (status, decisions(out)) == (0, [[0] * code.k] * len(llrs)), err
        assert not re.search("soft|--negate", err)
    out = udec(f"decode {name} - --soft-bits 0", stdin=npy(7.0 * erased[None])).out
    assert decisions(out) == [[0] * code.k]


SIGNS = [
    ("lte-turbo-512", None, 2, ""),
    ("lte-turbo-512", None, 20, "--backend float"),
    ("lte-turbo-40", None, 4, ""),
    ("dvb-rcs-848", "1/3", 2.5, ""),
    ("cdma2000-turbo-378", "1/2", 3.5, ""),
    ("wifi-ldpc-648-1/2", None, 3, ""),
    ("wifi-ldpc-648-1/2", None, 3, "--stop none"),
    ("cc-wifi-1000", None, 4, ""),
    ("cc-wifi-1000", "5/6", 6, ""),
    ("cc-gsm-185", None, 5, ""),
]


@pytest.mark.parametrize(("name", "rate", "ebn0", "flags"), SIGNS)
def test_the_opposite_sign_is_named(udec, name, rate, ebn0, flags):
    bits, llrs = link(name, ebn0, rate=rate)
    command = f"decode {name} - {flags} {f'--rate {rate}' if rate else ''}"
    assert udec(command, stdin=npy(-llrs)).err.endswith("the other sign fits: give --negate\n")
    assert udec(f"{command} --negate", stdin=npy(llrs)).err.endswith("leave out --negate\n")
    status, out, err = udec(f"{command} --negate", stdin=npy(-llrs))
    assert (status, decisions(out), err) == (0, bits.tolist(), "")


@pytest.mark.parametrize(
    ("name", "rate", "ebn0"),
    [
        ("lte-turbo-40", None, 1),
        ("dvb-rcs-848", "6/7", 4),
        ("cc-wifi-18", None, 2),
        ("cc-wifi-200", "5/6", 3.5),
        ("cc-lte-40", None, 1),
    ],
)
def test_no_frame_that_decodes_rightly_is_doubted(udec, name, rate, ebn0):
    code, (bits, llrs) = get_code(name, rate), link(name, ebn0, 24, rate)
    right = llrs[(library.decode(code, llrs).bits == bits).all(axis=1)]
    assert len(right) > 8
    for frame in right:
        assert not udec(f"decode {name} - {f'--rate {rate}' if rate else ''}", stdin=npy(frame)).err
        with warnings.catch_warnings(action="error"):
            library.decode(code, frame)


def test_a_start_in_state_63_is_not_taken_for_the_inverse_of_state_0(udec):
    bits = np.random.default_rng(1).integers(0, 2, (8, 66))
    bits[:, :6] = 1
    llrs = 4.0 - 8 * get_code("cc-dvb-66").encode(bits)[:, 12:]
    with warnings.catch_warnings(action="error"):
        assert np.array_equal(library.decode(get_code("cc-dvb-60"), llrs).bits, bits[:, 6:])
    assert not udec("decode cc-dvb-60 -", stdin=npy(llrs[0])).err


def test_the_sign_is_named_through_rate_matching_with_filler_bits(udec):
    code, rng = get_code("lte-turbo-512"), np.random.default_rng(1)
    bits = rng.integers(0, 2, (4, 512)) * (np.arange(512) >= 24)
    llrs = awgn_llrs(RateMatcher(code, 24).match(code.encode(bits), 600), 6, 0.8, rng)
    command = "combine lte-turbo-512 - --length 600 --fillers 24"
    for sign, ending in ((1, ""), (-1, "give --negate\n")):
        err = udec("decode lte-turbo-512 -", stdin=udec(command, stdin=npy(sign * llrs)).out).err
        assert err[-14:] == ending


def test_decisions_that_fit_neither_sign_are_not_blamed_on_it(udec):
    scrambled = link("lte-turbo-512")[1][:, ::-1]
    err = udec("decode lte-turbo-512 -", stdin=npy(scrambled)).err
    assert ("encoded again, do not fit the input" in err, "--negate" in err) == (True, False)


@pytest.mark.parametrize(
    ("name", "choices"),
    [("lte-turbo-512", {}), ("cc-wifi-200", {}), ("wifi-ldpc-648-1/2", {"stop": "none"})],
)
def test_the_library_warns_of_the_opposite_sign(name, choices):
    with pytest.warns(UserWarning, match="the other sign fits"):
        library.decode(get_code(name), -link(name)[1], **choices)


@families
@pytest.mark.parametrize(
    "kind", ["three bits", "bytes that never clip", "a converter's counts", "probabilities"]
)
def test_the_library_warns_of_soft_bits_and_its_remedy_works(name, kind):
    code, (bits, llrs) = get_code(name), link(name)
    soft = SOFT_BITS[kind][1](symbols(name, llrs), llrs)
    with pytest.warns(UserWarning, match="look like (soft bits|probabilities)") as caught:
        library.decode(code, soft)
    remedy = re.search("; (.*) makes LLRs", str(caught[0].message))[1]
    converted = eval(remedy, {"log": np.log, "p": soft, "values": soft})
    assert np.array_equal(library.decode(code, converted).bits, bits)
