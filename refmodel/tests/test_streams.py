"""A convolutional capture of any length decodes as one stream, with no loss at the seams."""

import io
import json
import sys
import tracemalloc
from dataclasses import replace
from itertools import repeat
from types import SimpleNamespace

import numpy as np
import pytest

import udec as library
from udec.cli import coding
from udec.codes import Termination, get_code
from udec.decoders import fixed
from udec.errors import UdecError
from udec.options import Options
from udec.streams import decode_stream

LEAD_IN = 210  # steps that leave the encoder in some state, and make whole periods at every rate


def stream(name, rate, steps, ebn0=None):
    """Return one long frame's code, its bits and its LLRs."""
    rng = np.random.default_rng(steps)
    code = replace(get_code(name, rate), k=steps, termination=Termination.CONTINUOUS)
    bits = rng.integers(0, 2, LEAD_IN + steps)
    sent = replace(code, k=len(bits)).encode(bits)[-code.n :]
    llrs = 4.0 - 8 * sent if ebn0 is None else library.awgn(code, sent, ebn0, rng)
    return code, bits[LEAD_IN:], llrs


def saved(values, save=np.save):
    save(file := io.BytesIO(), values)
    return file.getvalue()


def printed(out):
    return np.array([*map(int, "".join(line.split()[0] for line in out.splitlines()))])


def joined(code, llrs, **choices):
    return np.concatenate([*decode_stream(code, llrs, **choices)])


@pytest.mark.parametrize("backend", ["model", "float"])
@pytest.mark.parametrize(
    ("name", "rate"),
    [("cc-dvb-1632", None), ("cc-dvb-1632", "7/8"), ("cc-ccsds-400", "1/2"), ("cc-dvb-60", "5/6")],
)
def test_a_noiseless_stream_has_no_error(udec, name, rate, backend):
    _, bits, llrs = stream(name, rate, 13_001)
    command = f"decode {name} - --stream --backend {backend} {f'--rate {rate}' if rate else ''}"
    status, out, err = udec(f"{command} --format float32", stdin=llrs.astype("<f4").tobytes())
    assert (status, err, printed(out).tolist()) == (0, "", bits.tolist())
    k = get_code(name).k
    assert [len(line.split()[0]) for line in out.splitlines()] == [k] * (13_001 // k) + [13_001 % k]


@pytest.mark.parametrize("steps", [100, 4620, 8722])
def test_every_step_with_a_value_gives_a_bit(steps):
    """Each length ends a window, or is shorter than one. Rate 7/8 sends 2, 1, 1, 1, 1, 1, 1."""
    code, bits, llrs = stream("cc-dvb-60", "7/8", steps // 7 * 7 + 7)
    for cut, lost in enumerate([0, 1, 2, 3, 4, 5, 6, 6, 7, 8]):
        assert np.array_equal(joined(code, llrs[: len(llrs) - cut]), bits[: len(bits) - lost])


@pytest.mark.parametrize(("rate", "ebn0"), [(None, 2), ("7/8", 3.8)])
def test_a_noisy_stream_has_the_errors_of_one_long_frame(rate, ebn0):
    code, bits, llrs = stream("cc-dvb-60", rate, 100_000, ebn0)
    likeliest = library.decode(code, llrs, backend="float").bits
    assert np.array_equal(joined(code, llrs, backend="float"), likeliest)
    long_frame = (library.decode(code, llrs).bits != bits).sum()
    assert long_frame > 300
    assert (joined(code, llrs) != bits).sum() == pytest.approx(long_frame, rel=0.08)


def test_the_pieces_do_not_matter():
    code, _, llrs = stream("cc-dvb-60", "3/4", 10_000, 2)
    pieces = np.split(llrs, [0, 1, 700, 700, 6143, 6145])
    assert np.array_equal(joined(code, iter(pieces)), joined(code, llrs))


@pytest.mark.filterwarnings("ignore:.*the other sign fits")
def test_any_code_starts_in_an_unknown_state_unless_told_otherwise():
    code, bits, llrs = stream("cc-wifi-60", None, 9001)
    assert np.array_equal(joined(get_code("cc-wifi-60"), llrs), bits)
    from_state_0 = library.decode(code, llrs, start="zero").bits
    assert not np.array_equal(from_state_0[:20], bits[:20])
    for choice in ({"start": "zero"}, {"options": Options(start="zero")}):
        assert np.array_equal(joined(get_code("cc-wifi-60"), llrs, **choice), from_state_0)


@pytest.mark.parametrize(
    "save",
    [
        np.save,
        np.savez,
        np.savetxt,
        lambda file, llrs: np.savetxt(file, llrs[None], delimiter=","),
        lambda file, llrs: file.write(np.array2string(llrs, threshold=len(llrs)).encode()),
    ],
)
def test_a_stream_in_any_format_and_at_any_level(udec, save):
    _, bits, llrs = stream("cc-dvb-60", "3/4", 1000, 6)
    for name in ("cc-dvb-60", "cc-dvb-1632"):
        _, out, err = udec(f"decode {name} - --stream --rate 3/4", stdin=saved(llrs * 256, save))
        assert (printed(out).tolist(), "too large" in err) == (bits.tolist(), True)


@pytest.mark.parametrize(("rate", "late", "period"), [("1/2", 1, 2), ("7/8", 3, 8)])
def test_a_stream_that_starts_inside_a_period(udec, rate, late, period):
    _, bits, llrs = stream("cc-ccsds-400", rate, 3000, 6)
    _, out, err = udec(f"decode cc-ccsds-400 - --stream --rate {rate}", stdin=saved(llrs[late:]))
    assert printed(out).tolist() == bits[period - 1 :].tolist()
    assert ("skipping its first" in err, err.count("\n")) == (True, 1)


def test_a_stream_of_another_code_gets_a_warning(udec):
    llrs = stream("cc-dvb-60", None, 9000, 6)[2]
    assert "do not fit" in udec("decode cc-ccsds-400 - --stream --rate 3/4", stdin=saved(llrs)).err


def test_each_clipped_value_is_counted_once(udec):
    _, _, llrs = stream("cc-dvb-60", None, 9000)
    llrs[::3] *= 8
    out = udec("decode cc-dvb-3000 - --stream --json", stdin=saved(llrs)).out
    assert [json.loads(line)["clipped"] for line in out.splitlines()] == [2000] * 3


def test_memory_does_not_grow_with_the_stream(udec, monkeypatch):
    def peak(pieces):
        monkeypatch.setattr(coding, "_llr_batches", lambda *_: repeat(np.full(9000, 4.0), pieces))
        monkeypatch.setattr(coding, "bit_string", len)
        tracemalloc.start()
        try:
            assert udec("decode cc-dvb-4500 - --stream").out.count("4500") == pieces
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    peak(2)
    assert -peak(6) + peak(66) < 60 * 4500  # a byte for each further bit


@pytest.mark.parametrize(("name", "rate"), [("cc-dvb-60", None), ("cc-dvb-60", "7/8")])
def test_frames_that_continue_each_other_are_joined_unasked(udec, name, rate):
    """At rate 7/8, 60 bits are not whole periods, so the later frames start inside one."""
    code = get_code(name, rate)
    llrs = stream(name, rate, 7000, 3 if rate is None else 5)[2][: 100 * code.n]
    command, capture = f"decode {name} - {f'--rate {rate}' if rate else ''}", llrs.reshape(100, -1)
    status, out, err = udec(command, stdin=saved(capture))
    assert (status, err, printed(out).tolist()) == (0, "", joined(code, llrs).tolist())
    assert not np.array_equal(printed(out), library.decode(code, capture).bits.ravel())


@pytest.mark.parametrize("rate", ["1/2", "3/4", "7/8"])
@pytest.mark.parametrize("frames", [2, 3, 40])
def test_frames_that_were_encoded_apart_stay_apart(udec, rate, frames):
    code = get_code("cc-dvb-63", rate)
    bits = np.random.default_rng(frames).integers(0, 2, (frames, 63))
    out = udec(f"decode cc-dvb-63 - --rate {rate}", stdin=saved(4.0 - 8 * code.encode(bits))).out
    assert printed(out).tolist() == bits.ravel().tolist()


def test_frames_that_come_one_at_a_time_are_each_printed_once(udec, monkeypatch):
    _, bits, llrs = stream("cc-dvb-60", None, 1200)
    monkeypatch.setattr(coding, "_llr_batches", lambda *_: iter(llrs.reshape(20, 1, 120)))
    assert printed(udec("decode cc-dvb-60 -").out).tolist() == bits.tolist()


@pytest.mark.parametrize(
    ("command", "capture", "reason"),
    [
        (
            "cc-dvb-60 - --rate 3/4",
            "4\n" * 100,
            "if it is one stream, of any length, give --stream",
        ),
        ("lte-turbo-40 - --stream", "4\n" * 132, "only a convolutional code makes a stream"),
        ("cc-dvb-60 - --stream", "4 -4 4 4", "a 2-bit stream of cc-dvb-60 is undecodable"),
        ("cc-dvb-60 - --stream", "", "holds no frames"),
        ("cc-dvb-60 - --stream", "sent,llr\n" + "0.5,4.5\n" * 99, "name one with --variable"),
        ("cc-dvb-60 - --stream", "0 7 7 " * 31, "give --soft-bits 7"),
        ("cc-dvb-60 - --stream --soft", "4\n" * 100, "no soft output"),
    ],
    ids=lambda value: repr(value[:24]),
)
def test_refusals(refusal, command, capture, reason):
    assert reason in refusal(f"decode {command}", stdin=capture)


def test_the_library_refuses_bits():
    with pytest.raises(UdecError, match="LLRs are signed"):
        joined(get_code("cc-dvb-60"), np.ones(200, np.uint8))


def test_the_rtl_gets_the_windows_and_the_model_checks_them(udec, monkeypatch):
    """A double stands in for the RTL, and gets a bit of its third frame wrong."""
    frames = []

    def decode(code, port_llrs, options, build):
        decoded = fixed.decode(code, port_llrs, options, build)
        frames.extend(port_llrs)
        decoded.bits[-1, 300] ^= len(frames) == 3
        return decoded

    monkeypatch.setitem(sys.modules, "udec_sim.backend", SimpleNamespace(decode=decode))
    _, bits, llrs = stream("cc-dvb-60", None, 9000)
    status, out, err = udec("decode cc-dvb-60 - --stream --backend rtl", stdin=saved(llrs))
    assert (status, "frame 3: bit 300" in err) == (1, True)
    assert printed(out).tolist() == bits[:8400].tolist()


@pytest.mark.parametrize(("k", "rate"), [(204, "1/2"), (200, "3/4"), (60, "7/8")])
@pytest.mark.parametrize("lead", [20, 130])
@pytest.mark.parametrize("start", ["idle", "noise"])
def test_frames_stay_apart_after_a_start_that_shows_nothing(udec, k, rate, lead, start):
    code, rng = get_code(f"cc-dvb-{k}", rate), np.random.default_rng(lead)
    bits = rng.integers(0, 2, (lead + 12, k))
    bits[:lead] = 0
    llrs = 4.0 - 8 * code.encode(bits)
    if start == "noise":
        llrs[:lead] = rng.normal(0, 3, (lead, code.n))
    out = udec(f"decode {code.name} - --rate {rate}", stdin=saved(llrs)).out
    assert printed(out)[lead * k :].tolist() == bits[lead:].ravel().tolist()


@pytest.mark.parametrize(("rate", "ebn0"), [("1/2", 3), ("3/4", 4.5)])
def test_a_noisy_stream_is_joined_after_a_batch_of_idle_frames(udec, rate, ebn0):
    code, rng = get_code("cc-dvb-200", rate), np.random.default_rng(1)
    bits = rng.integers(0, 2, 61_000) * (np.arange(61_000) > 130 * 200)
    sent = replace(code, k=len(bits)).encode(bits)[: 300 * code.n]
    llrs = library.awgn(code, sent.reshape(300, -1), ebn0, rng)
    out = udec(f"decode cc-dvb-200 - --rate {rate}", stdin=saved(llrs)).out
    likeliest = joined(code, llrs, backend="float")
    assert np.count_nonzero((printed(out) != likeliest)[130 * 200 :]) < 10


def test_frames_that_are_apart_end_a_stream(udec):
    code, (_, first, llrs) = get_code("cc-dvb-60"), stream("cc-dvb-60", None, 128 * 60)
    bits = np.random.default_rng(1).integers(0, 2, (12, 60))
    capture = np.vstack([llrs.reshape(128, -1), 4.0 - 8 * code.encode(bits)])
    out = udec("decode cc-dvb-60 -", stdin=saved(capture)).out
    assert printed(out).tolist() == [*first, *bits.ravel()]


def test_soft_bits_of_a_stream_that_fill_little_of_their_scale(udec, refusal):
    _, bits, llrs = stream("cc-dvb-60", "3/4", 3000, 6)
    command, soft = "decode cc-dvb-100 - --stream --rate 3/4", saved(np.rint(2047.5 - 9 * llrs))
    assert "give --soft-bits 4095," in refusal(command, stdin=soft)
    assert printed(udec(f"{command} --soft-bits 4095", stdin=soft).out).tolist() == bits.tolist()
