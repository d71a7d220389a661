"""Error rates, bounded on both sides: one that is too good usually means wrong noise."""

import json

import pytest

from udec.cli import backends
from udec.codes import get_code
from udec.decoders import Algorithm
from udec.error_rate import count_errors
from udec.errors import UdecError
from udec.options import Options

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


@pytest.mark.parametrize(
    ("code", "ebn0"), [("lte-turbo-1024", 0.6), ("dvb-rcs-1504 --rate 1/2", 1.1)]
)
@pytest.mark.parametrize(("schedule", "most_db"), [("serial", 0.15), ("shuffled", 0.35)])
def test_the_fixed_point_loss_is_small_but_real(fer, code, ebn0, schedule, most_db):
    better, worse = (fer(f"{code} --backend float --ebn0 {db}") for db in (ebn0, ebn0 - most_db))
    assert better < fer(f"{code} --schedule {schedule} --ebn0 {ebn0}") < worse


def test_log_map_beats_unscaled_max_log(fer):
    point = "lte-turbo-256 --backend float --ebn0 0.5"
    assert 0.3 < fer(f"{point} --algorithm log-map") / fer(f"{point} --scale 16") < 0.75


def test_a_count_of_no_frames_is_refused():
    code = get_code("lte-turbo-40")
    decoder = backends.floating_point(code, Options(), Algorithm.MAX_LOG)
    with pytest.raises(UdecError, match="at least 1"):
        next(count_errors(code, decoder, 2.0, errors=10, max_frames=0, seed=1))


def test_counts_depend_on_the_seed_but_not_on_the_batch_size():
    code = get_code("dvb-rcs-96", "2/3")
    decoder = backends.floating_point(code, Options(), Algorithm.MAX_LOG)

    def count(seed, batch_size):
        *_, last = count_errors(
            code, decoder, 2.0, errors=10, max_frames=999, seed=seed, batch_size=batch_size
        )
        return last

    assert count(1, 1) == count(1, 7) == count(1, 128) != count(2, 128)
    assert count(1, 128).frame_errors == 10
