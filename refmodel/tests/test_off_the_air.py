"""Signals from real transmitters, which Daniel Estévez recorded and demodulated."""

import hashlib
import json

import numpy as np
import pytest

from udec.codes import get_code
from udec.matching import RateMatcher

# Uplink bursts of an NB-IoT beacon: k, the bits sent, and the redundancy version.
BURSTS = [
    *((112, 576, 0), (112, 576, 2), (1760, 1920, 0), (168, 192, 0)),
    *((248, 288, 0), (1568, 1728, 0), (248, 288, 0)),
]
BURST_ORDERS_DIGEST = "74af0bb3a2649d7e6e575938d3961819c01b4d842fd8c0c805641f8cc9874fcc"


@pytest.mark.parametrize("number", range(len(BURSTS)))
def test_an_nb_iot_burst_passes_its_crc_and_encodes_to_what_was_sent(udec, outside_data, number):
    (k, length, rv), path = BURSTS[number], outside_data / f"captures/nb-iot/burst{number}.txt"
    mother = udec(f"combine lte-turbo-{k} --length {length} --rv {rv} --llr-scale 1/16", path).out
    decoded = json.loads(udec(f"decode lte-turbo-{k} - --stop crc24a --json", stdin=mother).out)
    assert decoded["passed"]
    matcher = RateMatcher(get_code(f"lte-turbo-{k}"))
    sent = matcher.match(matcher.encode([*map(int, decoded["bits"])]), length, rv)
    assert np.array_equal(sent, np.loadtxt(path) < 0)


def test_digest_of_the_order_in_which_those_bursts_were_sent():
    orders = [RateMatcher(get_code(f"lte-turbo-{k}")).positions(*sent) for k, *sent in BURSTS]
    text = json.dumps(np.concatenate(orders).tolist())
    assert hashlib.sha256(text.encode()).hexdigest() == BURST_ORDERS_DIGEST


def test_voyager_1_decodes_as_in_gnu_radio(udec, outside_data):
    folder = outside_data / "captures/voyager"
    status, out, _ = udec("decode", folder / "code.toml", folder / "rx.f32")
    # The two decoders end the capture in different ways.
    assert (status, out[:3600]) == (0, (folder / "gnuradio_bits.txt").read_text()[:3600])
