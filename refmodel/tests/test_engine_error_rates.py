"""The error rates of the block-parallel engine, with its one setting for every code."""

import json

import numpy as np
import pytest

from udec import Decoder, all_codes, get_code
from udec.error_rate import noisy_frames
from udec_sim.defaults.links import spurred_frames

long = pytest.mark.long
# ETSI EN 302 307-1, Table 13: QPSK's Es/N0 in dB, for 50 iterations.
DVB_S2 = {
    "1/4": -2.35, "1/3": -1.24, "2/5": -0.30, "1/2": 1.00, "3/5": 2.23, "2/3": 3.10,
    "3/4": 4.03, "4/5": 4.68, "5/6": 5.18, "8/9": 6.20, "9/10": 6.42,
}  # fmt: skip


@pytest.fixture
def lost(udec):
    """Count the wrong frames among so many."""

    def count(line, frames):
        limits = f"--max-frames {frames} --errors {frames} --workers 1"
        point = json.loads(udec(f"ber {line} --check-node three-min {limits} --json").out)
        assert point["frames"] == frames
        return point["frame_errors"]

    return count


@pytest.mark.parametrize(
    ("name", "ebn0_db", "frames"),
    [
        ("wimax-ldpc-2304-1/2", 1.86, 2048),
        pytest.param("wimax-ldpc-2304-1/2", 1.86, 16384, marks=long),
        pytest.param("nr-ldpc-bg2-128", 0.90, 4096, marks=long),
        pytest.param("nr-ldpc-bg1-384", 0.95, 1024, marks=long),
    ],
)
def test_one_frame_in_a_hundred_after_10_iterations(lost, name, ebn0_db, frames):
    assert lost(f"{name} --ebn0 {ebn0_db}", frames) <= frames / 100
    assert lost(f"{name} --ebn0 {ebn0_db - 0.5:.2f}", 128) > 128 / 20


@long
@pytest.mark.parametrize("rate", DVB_S2)
def test_dvb_s2_just_above_the_standards_threshold(lost, rate):
    """A frame with one wrong bit counts, though the BCH code would mend it."""
    link = f"dvb-s2-ldpc-64800-{rate} --modulation qpsk"
    assert lost(f"{link} --esn0={DVB_S2[rate] + 0.05:.2f}", 128) <= 2


@long
@pytest.mark.parametrize(
    ("link", "ebn0_db"),
    [
        ("nr-ldpc-bg1-384 --length 9184 --modulation 256qam", 16.1),
        ("wifi-ldpc-1944-5/6 --modulation 1024qam", 18.8),
    ],
)
def test_no_floor_2_db_above_one_frame_in_ten(lost, link, ebn0_db):
    assert 0.1 < lost(f"{link} --ebn0 {ebn0_db}", 512) / 512 < 0.25
    assert lost(f"{link} --ebn0 {ebn0_db + 2}", 20000) <= 2


@pytest.mark.parametrize(
    ("name", "ebn0_db"),
    [
        ("ccsds-tc-ldpc-64", 2.5),
        pytest.param("ccsds-ldpc-1024-1/2", 1.25, marks=long),
        pytest.param("ccsds-ldpc-1024-4/5", 2.9, marks=long),
        pytest.param("ccsds-ldpc-7136", 3.55, marks=long),
    ],
)
def test_ccsds_is_within_a_fifth_of_a_db_of_sum_product(name, ebn0_db):
    def wrong(ebn0_db, **choices):
        bits, llrs = noisy_frames(get_code(name), ebn0_db, 7, range(96))
        return (
            (Decoder(get_code(name), **choices).decode_mother(llrs).bits != bits).any(axis=1).sum()
        )

    exact = wrong(ebn0_db, backend="float", algorithm="sum-product")
    assert 5 < exact < 50
    assert wrong(ebn0_db + 0.2, check_node="three-min") <= exact


@pytest.mark.parametrize(
    ("name", "rate", "count"),
    [
        ("wifi-ldpc-648-5/6", None, 1024),
        pytest.param("nr-ldpc-bg1-384", "22/24", 512, marks=long),
        pytest.param("nr-ldpc-bg2-384", None, 256, marks=long),
        *(
            pytest.param(code.name, None, 512 if code.n < 4000 else 256, marks=long)
            for code in all_codes()
            if code.name.startswith(
                (
                    "wifi-ldpc-648",
                    "wimax-ldpc-576",
                    "dvb-s2-ldpc-16200",
                    "ccsds-ldpc-1024",
                    "ccsds-ldpc-7154",
                )
            )
        ),
    ],
)
def test_a_spur_spoils_at_most_one_frame_in_250(name, rate, count):
    code = get_code(name, rate)
    frames = spurred_frames(code, count, seed=7)
    decoded = Decoder(code, check_node="three-min").decode_mother(frames.llrs)
    assert np.mean(frames.wrong(decoded) | ~decoded.passed) <= 0.004


@long
@pytest.mark.parametrize("gain", [0.5, 2])
def test_llrs_of_half_or_twice_their_level_cost_under_0_4_db(lost, gain):
    assert lost(f"wimax-ldpc-2304-1/2 --ebn0 2.26 --llr-gain {gain}", 2048) <= 20
