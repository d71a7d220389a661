"""Frames that start in an unknown state, inverted outputs, and frames too short to decode."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import udec
from udec.builds import load_build
from udec.channel import to_port
from udec.codes import ConvolutionalCode
from udec.codes.ambiguity import is_ambiguous
from udec.codes.convolutional_standards import convolutional_stems
from udec.decoders import fixed
from udec.options import Options, holds, usual_build


def noiseless(code, codewords):
    llrs = 5.0 - 10.0 * codewords
    llrs[..., code.erased] = 0
    return llrs


@pytest.mark.parametrize("backend", ["model", "float"])
@pytest.mark.parametrize(
    ("stem", "k", "rate"), [("cc-dvb", 1632, None), ("cc-dvb", 420, "7/8"), ("cc-ccsds", 400, None)]
)
def test_a_noiseless_stream_cut_into_frames_has_no_error(stem, k, rate, backend):
    bits = np.random.default_rng(1).integers(0, 2, (30, k))
    stream = udec.get_code(f"{stem}-{bits.size}", rate).encode(bits.ravel())
    code = udec.get_code(f"{stem}-{k}", rate)
    llrs = noiseless(code, stream.reshape(30, -1))
    assert np.array_equal(udec.decode(code, llrs, backend=backend).bits, bits)
    assert (udec.decode(code, llrs, backend=backend, start="zero").bits != bits).any()


def test_ccsds_inverts_its_second_output_unless_punctured():
    bits = np.random.default_rng(2).integers(0, 2, 420)
    for rate in (None, "1/2", "2/3", "3/4", "5/6", "7/8"):
        ccsds, dvb = (
            udec.get_code(name, rate).encode(bits) for name in ("cc-ccsds-420", "cc-dvb-420")
        )
        assert (ccsds ^ dvb).tolist() == ([0, 1] * 420 if rate in (None, "1/2") else [0] * len(dvb))
    assert udec.get_code("cc-ccsds-420", "3/4").at_rate("1/2").inverted == (False, True)


def test_a_ccsds_capture_from_another_encoder_decodes(outside_data):
    llrs, bits = (outside_data / f"cases/ccsds-k7.{suffix}" for suffix in ("txt", "bits"))
    decoded = udec.decode(udec.get_code("cc-ccsds-400"), np.loadtxt(llrs))
    assert "".join(map(str, decoded.bits)) == bits.read_text().strip()


def test_a_code_file_inverts_an_output(tmp_path):
    path, bits = tmp_path / "mine.toml", np.random.default_rng(3).integers(0, 2, 63)
    text = (
        'version = 1\nfamily = "convolutional"\nk = 63\nconstraint_length = 7\n'
        'generators = ["171", "133"]\ntermination = "continuous"\ninverted = '
    )
    path.write_text(text + "[false, true]")
    assert np.array_equal(
        udec.get_code(path).encode(bits), udec.get_code("cc-ccsds-63").encode(bits)
    )
    for wrong in ("[true]", "[0, 1]", '"133"'):
        path.write_text(text + wrong)
        with pytest.raises(udec.UdecError, match=r"mine.toml:7: inverted must say true or false"):
            udec.get_code(path)


@pytest.mark.parametrize("termination", ["zero-tail", "unterminated", "tail-biting", "continuous"])
def test_a_frame_is_ambiguous_exactly_if_two_messages_are_sent_alike(termination):
    puncturing = {
        "2/3": ["11", "10"],
        "3/4": ["101", "110"],
        "1/1": ["0", "1"],
        "3/3": ["111", "000"],
    }
    seen = set()
    for k, (rate, patterns) in product(range(2, 10), puncturing.items()):
        code = ConvolutionalCode("", "", k, 3, (0o7, 0o2), udec.codes.Termination(termination))
        code = replace(code, puncturing={rate: tuple(patterns)}, rate=rate)
        earlier = 2 * (termination == "continuous")
        every = np.array(list(product((0, 1), repeat=earlier + k)))
        mother = replace(code, k=earlier + k, rate=None).encode(every)[:, 2 * earlier :]
        silent = ~mother[:, code.sent().ravel() == 1].any(axis=1)
        expected = bool(every[silent, earlier:].any())
        assert is_ambiguous(code, known_start=not earlier) == expected, (k, rate)
        seen.add(expected)
    assert seen == {False, True} or termination == "zero-tail"


@pytest.mark.parametrize("stem", convolutional_stems())
def test_each_short_frame_is_decoded_or_refused_with_the_reason(stem):
    rng, refused = np.random.default_rng(4), []
    rates = [None, *udec.get_code(f"{stem}-48").puncturing][:6]
    for rate, k in product(rates, range(6 if stem in ("cc-lte", "cc-wimax") else 1, 44)):
        code = udec.get_code(f"{stem}-{k}", rate)
        # Whole periods of the puncturing come before a piece of a stream.
        earlier = 210 * (code.termination == "continuous")
        bits = rng.integers(0, 2, (4, earlier + k))
        llrs = noiseless(code, replace(code, k=earlier + k).encode(bits)[:, -code.n :])
        try:
            assert np.array_equal(udec.decode(code, llrs).bits, bits[:, earlier:]), (rate, k)
        except udec.UdecError as error:
            refused.append(str(error))
    assert all("is undecodable" in reason for reason in refused)
    # An unknown state takes six of the bits sent: 5 + 5 + 10 + 15 + 25 + 35 lengths lack them.
    assert len(refused) == {"cc-dvb": 95, "cc-ccsds": 95, "cc-wimax": 1}.get(stem, 0)


def test_each_remedy_that_a_refusal_names_works():
    rng = np.random.default_rng(5)
    for name, rate, remedy, choices in (
        ("cc-wimax-9", "5/6", "the float back end", {"backend": "float"}),
        ("cc-dvb-35", "7/8", "start = zero", {"start": "zero"}),
    ):
        code = udec.get_code(name, rate)
        bits = rng.integers(0, 2, (16, code.k))
        llrs = noiseless(code, code.encode(bits))
        with pytest.raises(udec.UdecError, match=remedy):
            udec.decode(code, llrs)
        assert np.array_equal(udec.decode(code, llrs, **choices).bits, bits)


@pytest.mark.parametrize("most_bits", [128, pytest.param(1 << 20, marks=pytest.mark.long)])
def test_turbo_and_ldpc_codes_decode_a_noiseless_frame_at_every_rate(most_bits):
    rng, roomy = np.random.default_rng(6), load_build("large")
    for mother in udec.all_codes(variants=True):
        one_of_thousands = mother.family == "umts-turbo" and mother.k > 200 and mother.k % 50
        if mother.k > most_bits or mother.mode == "convolutional" or one_of_thousands:
            continue
        rates = list(getattr(mother, "puncturing", ()))
        if mother.family == "nr-ldpc":
            columns = mother.k // mother.z
            rates = [f"{columns}/{sent}" for sent in range(columns + 2, mother.columns - 1)]
        for code in (mother, *map(mother.at_rate, rates)):
            bits = rng.integers(0, 2, code.k)
            port = to_port(code.depuncture(noiseless(code, code.encode(bits))))
            build = roomy if holds(code, Options(), roomy) else usual_build([code], Options())
            decoded = fixed.decode(code, port, build=build)
            assert np.array_equal(decoded.bits[0], bits), (code.name, code.rate)
