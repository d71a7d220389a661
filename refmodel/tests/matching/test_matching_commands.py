"""`udec match`, `udec combine` and `udec segment`."""

import json
import re
from pathlib import Path

import numpy as np
import pytest

from udec.channel import awgn_llrs
from udec.codes import get_code
from udec.matching import RateMatcher

PAGE = Path(__file__).parents[3] / "docs" / "rate-matching.md"
NR = "nr-ldpc-bg1-16"


def as_text(frames):
    return "".join("".join(map(str, frame)) + "\n" for frame in frames)


def as_bits(lines):
    return np.array([[int(bit) for bit in line.split()[0]] for line in lines.splitlines()])


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def shell(udec):
    """Run pipelines of echo, sed and udec in this process, and return the last one's output."""

    def run(script):
        for line in script.replace("|\n", "|").splitlines():
            pipeline, _, file = line.partition(" > ")
            out = ""
            for program, rest in (stage.split(maxsplit=1) for stage in pipeline.split("|")):
                if program == "udec":
                    status, out, err = udec(rest, stdin=out)
                    assert (status, err) == (0, "")
                elif program == "sed":
                    for old, new in re.findall("s/(.)/(.*?)/g", rest):
                        out = out.replace(old, new)
                else:
                    out = rest
            if file:
                Path(file).write_text(out)
        return out

    return run


def test_the_pages_commands_do_what_it_says(shell):
    retransmission, segments = re.findall(r"```sh\n(.*?)```", PAGE.read_text(), re.DOTALL)
    bits, _, passed, _ = shell(retransmission).split()
    assert (bits[:16], passed) == (retransmission.split()[1], "true")
    for file, rv in (("first.txt", 0), ("second.txt", 2)):
        combine = f"udec combine lte-turbo-40 {file} --length 36 --rv {rv}"
        assert shell(f"{combine} | udec decode lte-turbo-40 -").split()[0] != bits
    assert [" ".join(shell(line).split()) for line in segments.splitlines()] == [
        "lte-turbo-3072 3066 6 null 4500 crc24b lte-turbo-3136 3136 0 null 4500 crc24b",
        " ".join(["nr-ldpc-bg1-208 4264 312 9000 10000 crc24b"] * 2),
        "wifi-ldpc-1944-3/4 816 642 null 1248 null",
    ]


def test_two_files_decode_frames_that_each_fails_alone(udec):
    rng, block = np.random.default_rng(1), f"{NR} --fillers 12 --buffer 900"
    bits = rng.integers(0, 2, (3, 22 * 16)) * (np.arange(22 * 16) < 340)
    codewords = udec(f"encode {NR} -", stdin=as_text(bits)).out
    flags = {"a.npy": "--length 480 --rv 0 --bits-per-symbol 2", "b.csv": "--length 516 --rv 2"}
    received = {}
    for file, own in flags.items():
        sent = as_bits(udec(f"match {block} - {own}", stdin=codewords).out)
        received[file] = awgn_llrs(sent, 0.0, 0.7, rng)
    np.save("a.npy", -received["a.npy"])
    np.savetxt("b.csv", -received["b.csv"], delimiter=",")

    def right(llrs):
        return (as_bits(udec(f"decode {NR} -", stdin=llrs).out) == bits).all(axis=1)

    for file, own in flags.items():
        assert not right(udec(f"combine {block} {file} --negate {own}").out).any()
    lists = "--length 480,516 --rv 0,2 --bits-per-symbol 2,1"
    both = udec(f"combine {block} a.npy b.csv --negate {lists}").out
    assert right(both).all()
    matcher = RateMatcher(get_code(NR), 12, 900)
    first = matcher.recover(received["a.npy"], bits_per_symbol=2)
    expected = matcher.recover(received["b.csv"], 2, earlier=first)
    assert np.array_equal(np.loadtxt(both.splitlines()), expected)


def test_combine_names_the_rate_that_nr_needs(udec, refusal):
    bits = np.random.default_rng(1).integers(0, 2, (2, 22 * 16))
    sent = as_bits(udec(f"match {NR} - --length 470", stdin=as_text(get_code(NR).encode(bits))).out)
    np.savetxt("llrs.txt", 4.0 - 8.0 * sent)
    combine = f"combine {NR} llrs.txt --length 470"
    assert "--rate 22/30 " in udec(combine).err
    assert "they need 22/30" in refusal(f"{combine} --rate 22/29")
    for rate in ("22/30", "1/2"):
        _, llrs, err = udec(f"{combine} --rate {rate}")
        assert not err
        assert np.array_equal(as_bits(udec(f"decode {NR} - --rate {rate}", stdin=llrs).out), bits)


@pytest.mark.parametrize(
    ("line", "key", "expected"),
    [
        ("lte 6130 --length 9008 --bits-per-symbol 4 --mimo-layers 4", "length", [4496, 4512]),
        ("lte 6130 --length 9000 --bits-per-symbol 4 --soft-bits 9001", "buffer", [4500, 4500]),
        ("nr 1032 --rate 0.5 --length 2000 --bits-per-symbol 2", "crc", ["crc16"]),
        ("wifi 816 --rate 1/2 --coded-bits 624 --stbc", "length", [1248, 1248]),
    ],
)
def test_segment_heeds_its_flags(udec, line, key, expected):
    rows = udec(f"segment {line} --json").out.splitlines()
    assert [json.loads(row)[key] for row in rows] == expected


def test_files_with_different_numbers_of_frames_are_refused(udec):
    llrs = np.random.default_rng(1).normal(size=(3, 50))
    np.savetxt("long.txt", llrs)
    np.savetxt("short.txt", llrs[:2])
    status, _, err = udec("combine lte-turbo-40 long.txt short.txt --length 50")
    assert (status, err) == (2, "udec: short.txt ends after frame 2, but long.txt has more\n")


@pytest.mark.parametrize(
    ("line", "stdin", "reason"),
    [
        ("match lte-turbo-40 -", "", "required: --length"),
        ("match lte-turbo-40 - --length 80 --rv 4", "", "rv must be"),
        ("match lte-turbo-40 - --length 80", "01" * 20, "132 bits"),
        ("match lte-turbo-40 - --length 80 --fillers 3", "01" * 66, "fillers"),
        ("match dvb-rcs-96 - --length 80", "", "no rate matching"),
        ("combine lte-turbo-40 - --length 99999999999999", "", "length must be"),
        ("combine lte-turbo-40 - --length 5", "1.5 2 -3", "5 LLRs"),
        ("combine lte-turbo-40 - --length 3 --rv 0,2", "", "one for each file"),
        ("combine lte-turbo-40 - --length 3,", "", "whole number"),
        ("combine lte-turbo-40 - - --length 3", "", "only one of the files"),
        ("combine lte-turbo-40 - absent.txt --length 3", "1.5 2 -3", "absent.txt"),
        ("combine lte-turbo-40 - --length 3 --rate 1/2", "", "takes no rate"),
        ("segment umts 100", "", "invalid choice"),
        ("segment lte 100 --length 301 --bits-per-symbol 2", "", "not whole symbols"),
        ("segment nr 100 --length 300 --bits-per-symbol 2 --rate 1/0", "", "expected a rate"),
        ("segment wifi 816 --rate 7/8 --coded-bits 208", "", "rate must be"),
    ],
)
def test_bad_input_is_refused(refusal, line, stdin, reason):
    assert reason in refusal(line, stdin=stdin)
