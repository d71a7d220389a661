"""Whole links in `udec ber`: their frames, rate matching, HARQ, and other people's curves."""

import json
import tracemalloc
from math import log10

import numpy as np
import pytest

from udec import Decoder, all_codes, get_code, sweeps
from udec.codes import true_rate
from udec.errors import UdecError
from udec.links import Chain, transmission
from udec.matching import RateMatcher, lte_transport_block, nr_transport_block
from udec.sweeps import Limits, Link, TransportCurve, link_frames, read_results, sweep, workers

FADED = "--modulation 16qam --channel rayleigh"


@pytest.fixture
def ber(udec):
    def run(line, *words):
        result = udec(f"ber --json {line}", *words)
        assert (result.status, result.err) == (0, "")
        return [json.loads(line) for line in result.out.splitlines()]

    return run


def smallest_of_each_family():
    codes = {code.family: code for code in sorted(all_codes(), key=lambda code: -code.n)}
    rated = [get_code("nr-ldpc-bg2-6", "1/2"), get_code("dvb-rcs-96", "2/3")]
    return [
        *codes.values(),
        *rated,
        get_code("cdma2000-turbo-186", "1/4"),
        get_code("ccsds-ldpc-7136").with_table(),
    ]


@pytest.mark.parametrize("code", smallest_of_each_family(), ids=lambda code: code.name)
def test_strong_frames_are_the_codewords_of_their_bits(code):
    bits, llrs = link_frames(Decoder(code, backend="float"), 60, 1, range(5, 7), Link("64qam"))
    signs = 1.0 - 2.0 * code.encode(bits)
    signs[:, code.erased] = 0
    assert np.array_equal(np.sign(llrs), np.sign(code.depuncture(signs)))


@pytest.mark.parametrize("modulation", ["bpsk", "qpsk"])
def test_eb_counts_the_information_bits_against_the_bits_sent(modulation):
    code = get_code("nr-ldpc-bg2-32")
    for link, rate in [
        (Link(modulation), true_rate(code)),
        (Link(modulation, length=600, fillers=20), 300 / 600),
    ]:
        _, llrs = link_frames(Decoder(code), 20, 1, range(20), link)
        heard = abs(llrs[np.isfinite(llrs) & (llrs != 0)])
        assert heard.mean() == pytest.approx(400 * rate, rel=0.005)


@pytest.mark.parametrize(
    ("name", "fillers", "buffer", "rv"),
    [("lte-turbo-40", 8, 150, 2), ("nr-ldpc-bg2-8", 5, 300, 3), ("wifi-ldpc-648-1/2", 30, None, 0)],
)
def test_a_matched_frame_is_what_the_library_matches_and_recovers(name, fillers, buffer, rv):
    link = Link("16qam", length=400, fillers=fillers, buffer=buffer, rv=[rv])
    bits, llrs = link_frames(Decoder(get_code(name)), 60, 1, range(3), link)
    matcher, rows = RateMatcher(get_code(name), fillers, buffer), 4 if "nr" in name else 1
    sent = matcher.match(matcher.encode(bits), 400, rv, bits_per_symbol=rows)
    expected = matcher.recover(1.0 - 2.0 * sent, rv, bits_per_symbol=rows)
    assert np.array_equal(np.sign(llrs), np.sign(expected))
    assert np.array_equal(np.isinf(llrs), np.isinf(expected))


@pytest.mark.parametrize(
    ("block", "length", "ebn0"),
    [
        (lte_transport_block(6130), 7000, 5.5),  # two sizes of code block, and fillers
        (nr_transport_block(3848, 0.2), 6000, 1.2),
        (nr_transport_block(100, 0.5), 120, 3),
    ],
    ids=lambda value: getattr(value, "name", ""),
)
def test_harq_equals_a_loop_round_the_librarys_transport_block(block, length, ebn0, monkeypatch):
    def recording(self, bits, esn0_db, key, numbers, llrs):
        """Send the library's bits through the same noise, in the library's order."""
        add(self, bits, esn0_db, key, numbers, llrs)
        chances.append((esn0_db, key))

    link, frames = Link("16qam", "max-log", "rayleigh", 200, length=length, harq=3), np.arange(12)
    chances, add = [], transmission.Transmission.add
    monkeypatch.setattr(transmission.Transmission, "add", recording)
    outcomes = Chain(TransportCurve(block), link).outcomes(ebn0, 1, range(12))
    monkeypatch.undo()

    payload, soft = link_frames(TransportCurve(block), ebn0, 1, range(12), link)[0], None
    passed, needed = np.zeros((12, len(block.blocks)), bool), np.full(12, -1)
    for rv, chance in zip((0, 2, 3), chances, strict=False):
        needed += ~passed.all(axis=1)
        llrs = np.zeros((12, length), np.float32)
        sent = np.ascontiguousarray(block.encode(payload, length, rv, bits_per_symbol=4))
        transmission.Transmission(np.arange(length), link).add(sent, *chance, frames, llrs)
        soft = block.recover(llrs, rv, bits_per_symbol=4, earlier=soft)
        passed |= block.decode(soft).blocks_passed
    assert outcomes.retransmissions.tolist() == needed.tolist()
    assert (outcomes.wrong_bits == 0).tolist() == passed.all(axis=1).tolist()
    assert len(set(needed)) > 1


def test_repeating_a_codeword_gains_three_decibels_and_halves_the_throughput(ber):
    line = "lte-turbo-256 --errors 300 --modulation qpsk --esn0"
    (once,), (twice,) = ber(line, -1), ber(f"{line} {-1 - 10 * log10(2)} --harq 2")
    assert twice["fer"] == pytest.approx(once["fer"], rel=0.2)
    assert (once["mean_transmissions"], twice["mean_transmissions"]) == (1, 2)
    assert twice["throughput"] == pytest.approx((1 - twice["fer"]) * 256 / 780)


def test_new_parity_beats_repeating_and_the_first_transmission_is_the_same(ber):
    line = "lte-tb-232 --length 300 --modulation qpsk --max-frames 300 --errors 300 --esn0"
    (fresh,), (chase,) = ber(f"{line} 2 --harq 2"), ber(f"{line} 2 --harq 2 --rv 0")
    assert fresh["fer"] < 0.1 < 0.5 < chase["fer"]
    (once,), (harq,) = ber(line, 5.5), ber(f"{line} 5.5 --harq 4")
    assert 0.1 < once["fer"] == pytest.approx(harq["mean_transmissions"] - 1)
    assert harq["throughput"] == pytest.approx(232 / 150 / harq["mean_transmissions"])


def test_llrs_that_round_to_nothing_are_not_acknowledged(ber):
    (point,) = ber("lte-tb-16 --length 132 --harq 3 --ebn0 -60 --errors 9")
    assert (point["fer"], point["mean_transmissions"], point["throughput"]) == (1, 3, 0)


def test_esn0_names_the_same_points(ber, udec):
    line = "lte-turbo-40 --length 160 --modulation 16qam --errors 20"
    assert ber(line, "--esn0", "-1,2.5") == ber(line, "--ebn0", "-1,2.5")  # one bit a symbol
    first, second = ber("lte-turbo-40 cc-gsm-40 --esn0 -4.1 --errors 20")
    assert first["esn0"] == second["esn0"] == -4.1
    assert first["ebn0"] == pytest.approx(-4.1 + 10 * log10(132 / 40))
    cells = udec("ber lte-turbo-40 --esn0 -4.1 --errors 20 --harq 2").out.split()
    assert (cells[0], len(cells)) == ("-4.1", 10)


def test_a_fade_as_long_as_the_frame_gives_the_mean_of_the_white_noise_curve(ber):
    line = "cc-gsm-40 --errors 400 --max-frames 1000 --ebn0"
    steady = ber(line, "-6:1:7")
    powers = 10 ** ((np.arange(-6.5, 8) - 8) / 10)
    chances = -np.diff(np.exp(-powers))
    expected = 1 - np.exp(-powers[0]) + chances @ [point["fer"] for point in steady]
    (faded,) = ber(f"{line} 8 --max-frames 9999 --channel rayleigh --fading-block 88")
    assert faded["fer"] == pytest.approx(expected, rel=0.15)


def test_a_gain_error_spoils_fixed_point_but_not_floating_max_log(ber):
    line = f"lte-turbo-40 {FADED} --ebn0 5 --errors 200 --backend model,float"
    (fixed, floating), (faint, scaled) = ber(line), ber(line, "--llr-gain", 1 / 16)
    assert scaled == floating
    assert faint["fer"] > 1.5 * fixed["fer"]


def test_fading_agrees_with_aff3ct(ber):
    """Its published figure. A factor of 1.3 is about 0.05 dB."""
    (point,) = ber("lte-turbo-1024 --channel rayleigh --backend float --ebn0 1.7 --errors 150")
    assert 1 / 1.3 < point["fer"] / 0.217 < 1.3


@pytest.mark.parametrize(
    ("link", "esn0", "outside"),
    [
        ("16qam", 6.25, 0.2356),
        pytest.param("64qam --channel rayleigh", 13, 0.1053, marks=pytest.mark.long),
    ],
)
def test_nr_with_qam_agrees_with_sionna(ber, link, esn0, outside):
    """Its 20 flooding iterations are worth 10 layered ones. A factor of 1.4 is under 0.1 dB."""
    line = f"nr-tb-1024 --length 2088 --modulation {link} --backend float --algorithm sum-product"
    (point,) = ber(f"{line} --esn0 {esn0} --errors 50")
    assert 1 / 1.4 < point["fer"] / outside < 1.4


def test_harq_counts_do_not_depend_on_the_batches_and_resume(ber, tmp_path, monkeypatch):
    line = f"nr-tb-40 --length 96 {FADED} --harq 2 --esn0 4 --workers 1"
    whole = ber(line, "--errors", 90)
    monkeypatch.setattr(workers, "BATCH_SIZE", 9)
    ber(f"{line} --errors 30 --results", tmp_path / "a.jsonl")
    assert ber(f"{line} --errors 90 --results", tmp_path / "a.jsonl") == whole
    (point,) = read_results(tmp_path / "a.jsonl").points
    assert (point.esn0, point.throughput) == (4, whole[0]["throughput"])
    assert (point.curve.k, point.curve.n, point.curve.link["blocks"]) == (40, 96, "nr-ldpc-bg2-10")


def test_a_curve_states_the_defaults_of_each_transmission():
    curve = Decoder(get_code("lte-turbo-1024"))
    assert Chain(curve, Link(length=1120)).settings()["iterations"] == 9
    assert Chain(curve, Link(length=1120, harq=3)).settings()["iterations"] == "9,6,6"


def test_ten_times_the_frames_take_no_more_memory():
    def peak(frames):
        tracemalloc.start()
        list(sweep([Decoder(get_code("cc-wifi-1000"))], [9], Limits(max_frames=frames), workers=1))
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    peak(128)  # which compiles
    assert peak(7000) < 1.02 * peak(700)


def test_the_picture_names_the_links_and_shows_the_throughput():
    curve, limits = Decoder(get_code("lte-turbo-40")), Limits(errors=5)
    links = [Link(each, channel="rayleigh", harq=2) for each in ("qpsk", "16qam")]
    points = [p for link in links for p in sweep([curve], [-3, -2], limits, link=link, esn0=True)]
    figure = sweeps.draw(points, esn0=True)
    assert figure.get_suptitle() == "lte-turbo-40, rayleigh, HARQ 2"
    line = figure.axes[2].lines[1]
    assert line.get_label() == "16qam: fixed point max-log, 6 it."
    assert line.get_xydata().tolist() == [[p.esn0, p.throughput] for p in points[2:]]
    assert figure.axes[0].get_xlabel() == "Es/N0, dB"


def test_an_outside_curve_moves_to_the_pictures_axis(alone, tmp_path):
    (tmp_path / "a.csv").write_text("Es/N0,BLER\n-4,0.5\n")
    outside = [sweeps.read_reference(tmp_path / "a.csv")]
    places = [sweeps.draw(alone, outside, esn0=e).axes[1].figure.axes[0] for e in (True, False)]
    assert [axes.lines[-1].get_xdata()[0] for axes in places] == pytest.approx([-4, 1.185], 1e-3)
    with pytest.raises(UdecError, match="no one rate"):
        sweeps.draw([], outside)


@pytest.mark.parametrize(
    ("link", "labels"),
    [
        (Link("qpsk", "max-log"), ["AFF3CT 3.0.2"]),
        (Link(channel="rayleigh"), ["AFF3CT, published"]),
        (Link("qpsk", channel="rayleigh"), []),
        (Link(llr_gain=2), []),
    ],
)
def test_a_published_curve_is_of_the_same_link(link, labels):
    curve = sweeps.curve.describe(Decoder(get_code("lte-turbo-1024")), link)
    assert [each.label.split(":")[0] for each in sweeps.published_references([curve])] == labels


@pytest.mark.parametrize(
    ("flags", "reason"),
    [
        ("lte-turbo-40 --esn0 1", "not allowed with"),
        ("lte-turbo-40 --modulation 32qam", "invalid choice"),
        ("lte-turbo-40 --fading-block 4", "awgn does not fade"),
        ("lte-turbo-40 --llr-gain nan", "from 0.001 to 1000"),
        ("lte-turbo-40 --harq 17", "from 1 to 16"),
        ("lte-turbo-40 --rv 2", "give a length too"),
        ("lte-turbo-40 --length 99 --rv 0,2", "give a harq"),
        ("lte-turbo-40 --length 99 --rv 4", "from 0 to 3"),
        ("lte-turbo-40 --length 99999999", "from 1 to 4194304"),
        ("lte-turbo-40 --length 99 --fillers 20 --stop crc24a", "lte-turbo-40 has 20"),
        ("lte-turbo-40 --noise numpy --modulation qpsk", "with no modulation"),
        ("umts-turbo-40 --length 99", "has no rate matching"),
        ("cc-lte-40 --length 99 --harq 2 --rv 0,1", "no redundancy versions"),
        ("nr-ldpc-bg2-8@1/2 --length 99", "give no rate"),
        ("nr-ldpc-bg2-8 --length 99 --modulation qpsk", "not whole symbols"),
        ("lte-tb-100", "needs a length"),
        ("lte-tb-100@1/2 --length 300", "takes no rate"),
        ("lte-tb-100 --length 300 --fillers 2", "has its own fillers"),
        ("lte-tb-100 --length 300 --stop crc24b", "end in crc24a"),
        ("nr-tb-100 --length 300 --rate half", "such as 449/1024"),
        ("nr-tb-8457 --length 30000", "no transport block size"),
    ],
)
def test_an_impossible_link_is_refused(refusal, flags, reason):
    assert reason in refusal(f"ber {flags} --ebn0 1")
