"""Rate matching against other authors' bits, and against digests kept from that check."""

import hashlib
import json
from pathlib import Path

import numpy as np
import pytest

from udec.codes import crc, get_code
from udec.matching import RateMatcher, nr_transport_block, wifi_packet

# Of our outputs for the worked examples, whose inputs are the ASCII digits from 1 on.
DIGESTS = {
    "lte_turbo_K40": "37f409da5592302e76afa5120b8e7822d070170434ab55ab9bf0d6c133711789",
    "wimax_ctc_N24_1/3": "b865aa42f0c8db99d4c21e0e863f3a8ae6897bad9d81f46b50cac9e25cf73597",
    "lte_crc": "3379b20033f4dfca9cbc93b9ebb3e744955151223ac2cc3c568fb93281e765b2",
}
# Of our output for LDPC example 1 of IEEE 802.11n, Annex G. It equalled table G.38.
ANNEX_G_DIGEST = "d037a85e2fa085b59b81c187a52069d84f77f13c2940dc69b9bec7decaf15a62"
NR_LINES = (Path(__file__).parent / "nr_digests.txt").read_text().splitlines()


def unpacked(data):
    return np.unpackbits(np.frombuffer(data, np.uint8))


def digest(parts):
    return hashlib.sha256("".join(map(str, np.concatenate([*parts]))).encode()).hexdigest()


def our_answers(key):
    """Return the example's input, and our output under each of its names."""
    if key == "lte_crc":
        data = unpacked(b"123456789")
        names = ("24A", "24B", "16", "8")
        return data, {name: crc.attach(data, f"crc{name.lower()}")[len(data) :] for name in names}
    matcher = RateMatcher(get_code("lte-turbo-40" if "lte" in key else "wimax-ctc-48"))
    data = unpacked(b"123456")[: matcher.data_bits]
    if "lte" in key:
        return data, {f"rv{rv}_E80": matcher.match(matcher.encode(data), 80, rv) for rv in range(4)}
    return data, {"output": matcher.match(matcher.encode(data), 144)}


@pytest.mark.parametrize("key", DIGESTS)
def test_worked_examples(standard, key):
    example, (data, answers) = standard("examples")[key], our_answers(key)
    for name, bits in {"input": data, **answers}.items():
        assert np.packbits(bits).tobytes().hex().upper() == example[name], name


@pytest.mark.parametrize("key", DIGESTS)
def test_digests_of_the_worked_examples(key):
    assert digest(our_answers(key)[1].values()) == DIGESTS[key]


@pytest.mark.parametrize(
    "line", [line for line in NR_LINES if line[0] != "#"], ids=lambda line: line[:-65]
)
def test_digests_of_nr_transport_blocks(line):
    size, rate, *numbers, expected = line.split()
    length, bits_per_symbol, layers, tbs_lbrm = map(int, numbers)
    block = nr_transport_block(int(size), float(rate), tbs_lbrm=tbs_lbrm or None)
    data = unpacked(hashlib.shake_128(size.encode()).digest(block.size))[: block.size]
    symbol = {"bits_per_symbol": bits_per_symbol, "mimo_layers": layers}
    assert digest(block.encode(data, length, rv, **symbol) for rv in range(4)) == expected


def test_the_wifi_example_has_its_numbers():
    packet = wifi_packet(16 + 8 * 100, "3/4", 208)
    (block,) = packet.blocks
    assert (block.code.name, block.fillers, packet.symbols) == ("wifi-ldpc-1944-3/4", 642, 6)
    assert block.positions(*packet.lengths).tolist() == [*range(816), *range(1458, 1944 - 54)]


def test_the_wifi_example_has_its_bits(outside_data):
    lines = (outside_data / "vectors/wifi-ldpc.jsonl").read_text().splitlines()
    (vector,) = (json.loads(line) for line in lines if "Annex G" in line)
    scrambled = [int(bit) for bit in vector["info"][:816]]
    assert digest([wifi_packet(816, "3/4", 208).encode(scrambled)]) == ANNEX_G_DIGEST


def test_every_wimax_size_has_its_sub_block_interleaver(standard):
    for couples, *_, m, j in standard("wimax_ctc")["sizes"]:
        addresses = [2**m * (k % j) + int(f"{k // j:0{m}b}"[::-1], 2) for k in range(j << m)]
        stream_a = RateMatcher(get_code(f"wimax-ctc-{2 * couples}")).positions(couples)
        assert (stream_a // 6).tolist() == [address for address in addresses if address < couples]
