"""Error rates, bounded on both sides: one that is too good usually means wrong noise."""

import json

import numpy as np
import pytest

from udec import Decoder
from udec.codes import get_code
from udec.decoders import Decoded
from udec.error_rate import count_errors, noisy_frames
from udec.errors import UdecError

# A factor of 1.4 in these error rates is about 0.05 dB, and four standard deviations of a count.
TOLERANCE = 1.4


@pytest.fixture
def fer(udec):
    def measure(arguments):
        return json.loads(udec(f"ber {arguments} --errors 200 --max-frames 4000 --json").out)["fer"]

    return measure


@pytest.mark.parametrize(("name", "outside"), [("lte-turbo-1024", 0.155), ("dvb-rcs-1504", 0.253)])
def test_floating_point_max_log_agrees_with_aff3ct(fer, name, outside):
    """The outside figures are from AFF3CT 3.0.2's decoder, with 6 iterations and scale 0.75."""
    assert 1 / TOLERANCE < fer(f"{name} --backend float --ebn0 0.6") / outside < TOLERANCE


@pytest.mark.long
@pytest.mark.parametrize(
    ("code", "ebn0"), [("lte-turbo-1024", 0.6), ("dvb-rcs-1504 --rate 1/2", 1.1)]
)
@pytest.mark.parametrize(("schedule", "most_db"), [("serial", 0.15), ("shuffled", 0.35)])
def test_the_fixed_point_loss_is_small_but_real(fer, code, ebn0, schedule, most_db):
    better, worse = (fer(f"{code} --backend float --ebn0 {db}") for db in (ebn0, ebn0 - most_db))
    assert better < fer(f"{code} --schedule {schedule} --ebn0 {ebn0}") < worse


@pytest.mark.parametrize("backend", ["float", "model"])
def test_the_loss_of_bit_level_exchange_is_small_but_real(fer, backend):
    code = f"dvb-rcs-424 --rate 1/2 --backend {backend}"
    better, worse = (fer(f"{code} --ebn0 {db}") for db in (1.3, 0.9))
    assert TOLERANCE * better < fer(f"{code} --bit-level --ebn0 1.3") < worse


def test_viterbi_agrees_with_itpp(fer):
    """The outside figure is from IT++ 4.3.1's decoder, which traces back the whole frame."""
    assert 1 / TOLERANCE < fer("cc-wifi-1000 --ebn0 2.5") / 0.2475 < TOLERANCE


def test_wrapping_a_tail_biting_frame_is_nearly_as_good_as_trying_every_state():
    code = get_code("cc-lte-40")
    bits, llrs = noisy_frames(code, 0.5, seed=1, numbers=range(600))
    decoders = (
        Decoder(code, backend="float").decode_mother,
        *(Decoder(code, warm_up=steps).decode_mother for steps in (40, 0)),
    )
    best, wrapped, cold = ((decode(llrs).bits != bits).any(axis=1).sum() for decode in decoders)
    assert 0.9 * best < wrapped < 1.15 * best < cold / TOLERANCE


def test_log_map_beats_unscaled_max_log(fer):
    point = "lte-turbo-256 --backend float --ebn0 0.5"
    assert 0.3 < fer(f"{point} --algorithm log-map") / fer(f"{point} --scale 16") < 0.75


@pytest.mark.parametrize(
    ("name", "ebn0", "outside"),
    [("wimax-ldpc-2304-1/2", 1.6, 0.1612), ("wifi-ldpc-1944-5/6", 3.2, 0.1986)],
)
@pytest.mark.parametrize("backend", ["float", "model"])
def test_normalised_min_sum_agrees_with_aff3ct(fer, name, ebn0, outside, backend):
    """The outside figures are from AFF3CT 3.0.2's decoder, with 10 iterations and scale 0.75."""
    like_aff3ct = "--scale 12 --rounding 8 --input-limit 0"
    measured = fer(f"{name} --backend {backend} {like_aff3ct} --ebn0 {ebn0}")
    assert 1 / TOLERANCE < measured / outside < TOLERANCE


@pytest.mark.parametrize(
    ("code", "ebn0", "most_db"),
    [("wifi-ldpc-648-1/2", 1.2, 0.4), ("nr-ldpc-bg2-24 --rate 1/3", 0.5, 0.7)],
)
def test_the_ldpc_loss_against_sum_product_is_small_but_real(fer, code, ebn0, most_db):
    exact = f"{code} --backend float --algorithm sum-product"
    better, worse = (fer(f"{exact} --ebn0 {db}") for db in (ebn0, ebn0 - most_db))
    assert better < fer(f"{code} --ebn0 {ebn0}") < worse


@pytest.mark.parametrize("ebn0", [3.5, 6, 12])
@pytest.mark.parametrize("stop", ["parity", "none"])
def test_saturation_spoils_no_strong_frame(udec, ebn0, stop):
    result = udec(f"ber wimax-ldpc-2304-1/2 --ebn0 {ebn0} --stop {stop} --max-frames 200 --json")
    assert json.loads(result.out)["frame_errors"] == 0


def test_a_count_of_no_frames_is_refused():
    code = get_code("lte-turbo-40")
    decoder = Decoder(code, backend="float").decode_mother
    with pytest.raises(UdecError, match="at least 1"):
        next(count_errors(code, decoder, 2.0, errors=10, max_frames=0, seed=1))


def test_counts_depend_on_the_seed_but_not_on_the_batch_size():
    code = get_code("dvb-rcs-96", "2/3")
    decoder = Decoder(code, backend="float").decode_mother

    def count(seed, batch_size):
        *_, last = count_errors(
            code, decoder, 2.0, errors=10, max_frames=999, seed=seed, batch_size=batch_size
        )
        return last

    assert count(1, 1) == count(1, 7) == count(1, 128) != count(2, 128)
    assert count(1, 128).frame_errors == 10


def test_very_long_frames_come_a_few_at_a_time():
    code = get_code("cc-dab-1048575")

    def zeros(llrs):
        return Decoded.in_one_pass(np.zeros((len(llrs), code.k), np.uint8), np.zeros(len(llrs)))

    assert next(count_errors(code, zeros, 2.0, errors=3, max_frames=3, seed=1)).frames == 1
