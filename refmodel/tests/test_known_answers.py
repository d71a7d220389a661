"""The encoders against other authors' codewords, and against digests kept from that check."""

import hashlib
import json
import re
from itertools import product
from pathlib import Path

import numpy as np
import pytest

from udec.codes import TurboCode, all_codes, get_code

VECTOR_FILES = {
    "lte-turbo.jsonl": "",
    "wimax-ctc.jsonl": "",
    "dvb-rcs.jsonl": "",
    "variants/dvb-rcs-swap-even.jsonl": "-swap-even",
    "wimax-ldpc.jsonl": "",
    "wifi-ldpc.jsonl": "",
    "nr-ldpc.jsonl": "",
    "convolutional.jsonl": "",
}


def text(bits):
    return "".join(map(str, bits))


def from_hex(digits):
    return [int(bit) for digit in digits for bit in f"{int(digit, 16):04b}"]


def digest(code):
    """SHA-256 of the codeword, as 0/1 characters, of the bits that SHAKE-128 makes of the name."""
    information = from_hex(hashlib.shake_128(code.name.encode()).hexdigest(code.k))[: code.k]
    return hashlib.sha256(text(code.encode(information)).encode()).hexdigest()


def committed_digests():
    lines = (Path(__file__).parent / "codeword_digests.txt").read_text().splitlines()
    return dict(line.split() for line in lines if not line.startswith("#"))


def outside_vectors(folder, file):
    for line in (folder / "vectors" / file).read_text().splitlines():
        vector = json.loads(line)
        yield get_code(vector["code"] + VECTOR_FILES[file]), vector


def outside_digests(folder):
    entries = json.loads((folder / "vectors/digests.json").read_text())
    return {entry["code"]: entry["sha256"] for entry in entries}


@pytest.fixture(scope="module")
def examples(outside_data):
    return json.loads((outside_data / "standards/examples.json").read_text())


def test_committed_digests():
    expected = committed_digests()
    further = (Path(__file__).parent / "further_digests.txt").read_text()
    confirmed = {get_code(n).family for n in {*expected, *re.findall('"code": "(.*?)"', further)}}
    unconfirmed = {code.family for code in all_codes()} - confirmed
    assert unconfirmed == {"dtmb-ldpc", "homeplug", "cc-ccsds", "cc-cdma2000"}
    assert {name: digest(get_code(name)) for name in expected} == expected


@pytest.mark.parametrize("file", VECTOR_FILES)
def test_outside_vectors(outside_data, file):
    vectors = list(outside_vectors(outside_data, file))
    assert vectors
    for code, vector in vectors:
        codeword = code.encode([int(bit) for bit in vector["info"]])
        assert text(codeword) == vector["codeword"], f"{code.name}, from {vector['source']}"


def test_outside_digests(outside_data):
    expected = outside_digests(outside_data)
    assert expected
    assert {name: digest(get_code(name)) for name in expected} == expected


def test_digests_are_kept_for_exactly_the_confirmed_codes(outside_data):
    confirmed = {*outside_digests(outside_data), "cc-wimax-96"}  # that by a worked example
    for file in VECTOR_FILES:
        confirmed |= {code.name for code, _ in outside_vectors(outside_data, file)}
    assert set(committed_digests()) == confirmed


def test_every_size_has_its_standards_interleaver(outside_data):
    def sizes(file, key):
        return json.loads((outside_data / "standards" / file).read_text())[key]

    expected = {
        f"lte-turbo-{k}": [(f1 * i + f2 * i * i) % k for i in range(k)]
        for k, f1, f2 in sizes("lte_turbo.json", "qpp")
    }
    for family, file in (("wimax-ctc", "wimax_ctc.json"), ("dvb-rcs", "dvb_rcs_turbo.json")):
        for n, p0, p1, p2, p3, *_ in sizes(file, "sizes"):
            q = (0, n // 2 + p1, p2, n // 2 + p3)
            expected[f"{family}-{2 * n}"] = [(p0 * j + 1 + q[j % 4]) % n for j in range(n)]
    for key in ("sizes", "sizes_single_source"):
        for n, p, q0, q1, q2, q3 in sizes("dvb_rcs2_turbo.json", key):
            q = (0, 4 * q1, 4 * q0 * p + 4 * q2, 4 * q0 * p + 4 * q3)
            expected[f"dvb-rcs2-{2 * n}"] = [(p * j + 3 + q[j % 4]) % n for j in range(n)]
    codes = [code for code in all_codes() if isinstance(code, TurboCode) and not code.table]
    assert {code.name: code.permutation.tolist() for code in codes} == expected


def test_every_ldpc_code_has_its_standards_matrix(standard):
    wimax, wifi, nr, dtmb = (standard(f"{name}_ldpc") for name in ("wimax", "wifi", "nr", "dtmb"))

    def edges(base):
        return [[i, j, s] for i, row in enumerate(base) for j, s in enumerate(row) if s >= 0]

    expected = {
        f"{family}-ldpc-{entry['n']}-{entry['rate']}": edges(entry["base"])
        for family, table in (("wifi", wifi), ("dtmb", dtmb))
        for entry in table["codes"]
    }
    for z, (rate, entry) in product(wimax["z"], wimax["codes"].items()):
        expected[f"wimax-ldpc-{24 * z}-{rate.lower()}"] = [
            [i, j, s % z if entry["scaling"] == "modulo" else s * z // 96]
            for i, j, s in edges(entry["base"])
        ]
    for (name, graph), index in product(nr["base_graphs"].items(), range(8)):
        for z in nr["lifting_sets"][index]:
            expected[f"nr-ldpc-{name.lower()}-{z}"] = [
                [i, j, values[index] % z] for i, j, *values in graph["entries"]
            ]
    for entry in standard("ccsds_ldpc")["codes"]:
        expected[entry["name"]] = sorted([i, j, s] for i, j, each in entry["blocks"] for s in each)
    expected["ccsds-ldpc-7136"] = expected["ccsds-ldpc-7154"]
    codes = [code for code in all_codes(variants=True) if code.mode == "qc-ldpc"]
    assert {code.name: code.edges.tolist() for code in codes} == expected


@pytest.mark.parametrize(
    ("key", "name"),
    [("wimax_ldpc_n576_1/2", "wimax-ldpc-576-1/2"), ("wifi_ldpc_n648_1/2", "wifi-ldpc-648-1/2")],
)
def test_ldpc_examples(examples, key, name):
    code, example = get_code(name), examples[key]
    codeword = code.encode(from_hex(example["input"]))
    assert codeword[code.k :].tolist() == from_hex(example["parity"])


def test_lte_example(examples):
    example = examples["lte_turbo_K40"]
    streams = get_code("lte-turbo-40").encode(from_hex(example["input"])).reshape(-1, 3).T
    assert streams.tolist() == [from_hex(example[name]) for name in ("d0", "d1", "d2")]


@pytest.mark.parametrize(
    ("key", "name", "rate"),
    [
        ("dvb_rcs_N48_1/3", "dvb-rcs-96", "1/3"),
        ("dvb_rcs2_N56_1/3", "dvb-rcs2-112", "1/3"),
        ("wimax_cc_tail_biting_1/2", "cc-wimax-96", None),
        # Its input ends in a zero byte, so a tail-biting encoder starts in state 0 too.
        ("wimax_cc_zero_start_5/6", "cc-wimax-320", "5/6"),
        ("wimax_cc_zero_start_5/6", "cc-dvb-320", "5/6"),
    ],
)
def test_examples_of_whole_codewords(examples, key, name, rate):
    codeword = get_code(name, rate).encode(from_hex(examples[key]["input"]))
    assert codeword.tolist() == from_hex(examples[key]["output"])


@pytest.mark.parametrize(
    ("key", "name"),
    [
        ("cdma2000_interleaver_N378_first16", "cdma2000-turbo-378"),
        ("ccsds_interleaver_K1784_first16", "ccsds-turbo-1784"),
    ],
)
def test_examples_of_an_interleavers_start(examples, key, name):
    assert get_code(name).permutation[:16].tolist() == examples[key]["pi"]


def test_umts_example(examples):
    assert get_code("umts-turbo-40").permutation.tolist() == examples["umts_interleaver_K40"]["pi"]


def test_homeplug_example(examples):
    example = examples["homeplug_PB16"]
    bits = from_hex(example["input"])
    couples = get_code("homeplug-128").encode(bits).reshape(-1, 4)
    assert couples[:, :2].ravel().tolist() == bits
    assert couples[:, 2:].T.tolist() == [from_hex(example[name]) for name in "pq"]


def test_wimax_example(examples):
    """The example is in the order of transmission, which is the host's to make."""
    example = examples["wimax_ctc_N24_1/3"]
    couples = get_code("wimax-ctc-48").encode(from_hex(example["input"])).reshape(24, 6)
    sub_block_order = [8 * (i % 3) + int(f"{i // 3:03b}"[::-1], 2) for i in range(24)]
    a, b, y, w = np.split(couples[sub_block_order], [1, 2, 4], axis=1)
    assert np.concatenate([a, b, y, w], axis=None).tolist() == from_hex(example["output"])
