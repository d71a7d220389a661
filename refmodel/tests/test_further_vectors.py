"""Punctured codewords, rate matching and segmentation against other authors' programs.

`further_digests.txt` keeps the arguments of each vector, with a digest of our own answer to them.
`python refmodel/tests/test_further_vectors.py FOLDER` prints it again from the vectors' folder.
"""

import hashlib
import json
import sys
from pathlib import Path

import numpy as np
import pytest

from udec.codes import get_code
from udec.matching import RateMatcher, lte_transport_block, nr_transport_block, wifi_packet

DIGESTS = Path(__file__).with_name("further_digests.txt")
INPUTS = ("info", "payload")
ANSWERS = ("codeword", "sent", "block_sizes", "n", "symbols", "lengths")


def codeword(bits, code, rate=None):
    code = get_code(code, rate)
    return {"codeword": code.encode(bits(code.k))}


def matched(bits, code, length, fillers=0, buffer=None, **version):
    matcher = RateMatcher(get_code(code), fillers, buffer)
    mother = matcher.encode(bits(matcher.code.k)[matcher.data])
    return {"sent": matcher.match(mother, length, **version)}


def lte_transport(bits, size, soft_bits, **transmission):
    block = lte_transport_block(size, soft_bits=soft_bits)
    return {"sent": block.encode(bits(size), **transmission)}


def nr_transport(bits, size, rate, **transmission):
    return {"sent": nr_transport_block(size, rate).encode(bits(size), **transmission)}


def wifi_transmission(bits, size, rate, coded_bits):
    return {"sent": wifi_packet(size, rate, coded_bits).encode(bits(size))}


def lte_segments(_, size):
    blocks = lte_transport_block(size).blocks
    return {"block_sizes": [block.code.k for block in blocks], "fillers": blocks[0].fillers}


def wifi_segments(_, size, rate, coded_bits):
    packet = wifi_packet(size, rate, coded_bits)
    return {
        "n": packet.blocks[0].code.n,
        "symbols": packet.symbols,
        "fillers": [block.fillers for block in packet.blocks],
        "lengths": list(packet.lengths),
    }


FILES = {
    **dict.fromkeys(("lte-turbo", "umts-turbo", "cdma2000-turbo", "ccsds-turbo"), codeword),
    **dict.fromkeys(("dvb-rcs2", "nr-ldpc", "cmmb-ldpc", "dvb-s2-ldpc", "convolutional"), codeword),
    "ccsds-ldpc": codeword,
    **dict.fromkeys(("match-lte", "match-nr", "match-wimax"), matched),
    "transport-lte": lte_transport,
    "transport-nr": nr_transport,
    "packet-wifi": wifi_transmission,
    "segment-lte": lte_segments,
    "segment-wifi": wifi_segments,
}


def our_answer(file, arguments, given):
    """`given` holds the input as 0/1 characters, and may be longer than it."""
    answer = FILES[file](lambda count: np.array([*given[:count]], int), **arguments)
    return {
        key: "".join(map(str, value)) if isinstance(value, np.ndarray) else value
        for key, value in answer.items()
    }


def vectors(folder, file):
    """Yield the arguments, the input, the answer and the origin of each."""
    answers = (*ANSWERS, "fillers") if file.startswith("segment") else ANSWERS
    for line in (folder / f"{file}.jsonl").read_text().splitlines():
        vector = json.loads(line)
        if "payload" in vector:
            vector["size"] = len(vector["payload"])
        vector.pop("standard", None)
        origin, given = vector.pop("origin"), "".join(vector.pop(key, "") for key in INPUTS)
        answer = {key: vector.pop(key) for key in answers if key in vector}
        yield vector, given, answer, origin


def digest(file, arguments):
    """Of our answer when the input is the bits that SHAKE-128 makes of the file's name."""
    given = f"{int(hashlib.shake_128(file.encode()).hexdigest(8100), 16):064800b}"
    return hashlib.sha256(json.dumps(our_answer(file, arguments, given)).encode()).hexdigest()[:16]


def committed(file):
    lines = (line.split(maxsplit=2) for line in DIGESTS.read_text().splitlines())
    return {arguments: expected for name, expected, arguments in lines if name == file}


def confirmed(folder, file):
    return dict.fromkeys(json.dumps(arguments) for arguments, *_ in vectors(folder, file))


@pytest.mark.parametrize("file", FILES)
def test_outside_vectors(outside_data, file):
    for arguments, given, answer, origin in vectors(outside_data / "vectors/more", file):
        assert our_answer(file, arguments, given) == answer, f"{arguments}, from {origin}"
    assert committed(file).keys() == confirmed(outside_data / "vectors/more", file).keys()


@pytest.mark.parametrize("file", FILES)
def test_committed_digests(file):
    expected = committed(file)
    assert expected
    assert {arguments: digest(file, json.loads(arguments)) for arguments in expected} == expected


if __name__ == "__main__":
    print("# Digests of our own answers, where another author's program confirmed the arguments.")
    print("# test_further_vectors.py defines them; docs/codes.md names the programs.")
    for name in FILES:
        for listed in confirmed(Path(sys.argv[1]), name):
            print(name, digest(name, json.loads(listed)), listed)
