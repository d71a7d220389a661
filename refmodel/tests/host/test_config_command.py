"""`udec config`, and reading its files back."""

import os
import re
import sys
from pathlib import Path

import pytest

from udec.builds import load_build
from udec.codes import get_code
from udec.errors import UdecError
from udec.host import control_words, read_control_words, unpack_soft
from udec.host.control_file import as_binary, as_hex
from udec.options import Options

BUILD = load_build("default")
SAMPLES = Path(__file__).with_name("control_v1")
LTE = control_words(get_code("lte-turbo-40"), Options(), BUILD)
WIFI = control_words(get_code("wifi-ldpc-648-1/2"), Options(), BUILD)


@pytest.mark.parametrize("form", ["hex", "bin"])
def test_stored_version_1_files_are_still_read_and_written(udec, tmp_path, form):
    sample, again = SAMPLES / f"lte-turbo-40.{form}", tmp_path / "again"
    assert read_control_words(sample) == [
        *(0x0101_1234, 0x0060_0028, 0x0020_0014, 0x1300_080C),
        *(0x0012_0000, 0x0007_0007, 0, 0, 0, 0, 0x0006_0000, 0x0003_0003, 0, 0, 0, 0),
    ]
    line = f"config lte-turbo-40 --id 4660 --stop crc24b --soft --format {form} -o"
    assert udec(line, again) == (0, "", "")
    assert again.read_bytes() == sample.read_bytes()


@pytest.mark.parametrize("form", ["hex", "bin"])
@pytest.mark.parametrize("frame_id", [0, 0xFEFF, 0xFFFE, 0x2F2F])  # UTF-16's marks, and //
def test_a_file_holds_the_compilers_words(udec, tmp_path, form, frame_id):
    line = f"config nr-ldpc-bg1-384 --rate 1/2 --scale 14 --id {frame_id} --format {form} -o"
    assert udec(line, tmp_path / "words").status == 0
    code, build = get_code("nr-ldpc-bg1-384", "1/2"), load_build("large")
    expected = control_words(code, Options(scale=14), build, frame_id)
    assert read_control_words(tmp_path / "words") == expected


@pytest.mark.parametrize("name", ["lte-turbo-40", "wifi-ldpc-648-1/2"])
@pytest.mark.parametrize(
    ("flags", "bits"),
    [
        ("--stop none", 0x00),
        ("--stop crc24a", 0x02),
        ("--stop crc24b", 0x03),
        ("--stop unchanged --soft", 0x14),
    ],
)
def test_the_stop_rule_and_soft_output_are_in_word_3(udec, name, flags, bits):
    assert int(udec(f"config {name} {flags}").out.splitlines()[4], 16) >> 24 == bits


def test_the_comment_names_what_the_words_are_for(udec):
    assert udec("config nr-ldpc-bg1-384 --rate 1/2 --iterations 7").out.splitlines()[0] == (
        "// UDec control words, format version 1: code=nr-ldpc-bg1-384 rate=22/44 build=large id=0 "
        "iterations=7 scale=16 rounding=-16 input-shift=1 stop=parity soft=false"
    )


def test_a_c_array(udec):
    text = udec("config wifi-ldpc-648-1/2 --format c").out
    assert f"static const uint32_t udec_wifi_ldpc_648_1_2_control[{len(WIFI)}] = {{" in text
    assert [int(word, 16) for word in re.findall(r"0x\w+", text)] == WIFI


def test_a_files_name_stays_inside_the_comment(udec, tmp_path):
    build = tmp_path / "two\nlines é.toml"
    build.write_text("version = 1\n")
    assert udec("config lte-turbo-40 -o", tmp_path / "words", "--build", build).status == 0
    assert read_control_words(tmp_path / "words") == LTE


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("lte-turbo-41", "no size of 41"),
        ("lte-turbo-40 --id 65536", "between 0 and 65535"),
        ("lte-turbo-40 --id -1", "between 0 and 65535"),
        ("lte-turbo-40 --iterations 0", "from 1 to 255"),
        ("lte-turbo-40 --format text", "invalid choice"),
        ("wimax-ctc-48 --build small", "leaves out the mode"),
    ],
)
def test_bad_input_leaves_the_file_alone(refusal, tmp_path, words, message):
    (tmp_path / "words").write_text("precious")
    assert message in refusal(f"config {words} -o", tmp_path / "words")
    assert (tmp_path / "words").read_text() == "precious"


def test_a_file_that_cannot_be_written(refusal, tmp_path):
    assert "cannot write" in refusal("config lte-turbo-40 -o", tmp_path / "no" / "words")


def test_binary_never_goes_to_a_terminal(refusal, monkeypatch):
    screen, terminal = os.openpty()
    with open(screen, "rb"), open(terminal, "w") as stream:  # noqa: PTH123
        assert "terminal" in refusal("config lte-turbo-40 --format bin -o", os.ttyname(terminal))
        with monkeypatch.context() as patch:
            patch.setattr(sys, "stdout", stream)
            assert "terminal" in refusal("config lte-turbo-40 --format bin")


@pytest.mark.parametrize("write", [as_binary, lambda words: as_hex(words, "").encode()])
@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([], "no control words"),
        ([0x0201_0000, *LTE[1:]], "control format 2 is unknown; expected 1"),
        ([0x0109_0000, *LTE[1:]], "mode 9 is unknown"),
        (LTE[:-1], "cut short after 15 words"),
        (WIFI[:2], "cut short"),
        (WIFI[:-1], "cut short"),
        (LTE + LTE, "ends after 16 words, but there are 32"),
        (WIFI + LTE, "ends after 116 words"),
    ],
)
def test_a_wrong_packet_is_refused(tmp_path, write, words, message):
    (tmp_path / "words").write_bytes(write(words))
    with pytest.raises(UdecError, match=message):
        read_control_words(tmp_path / "words")


@pytest.mark.parametrize(
    ("data", "message"),
    [(as_binary(LTE)[:-1], "63 bytes"), (b"01010000\n006\n", ":2: expected 8 hex digits")],
)
def test_a_broken_file_is_refused(tmp_path, data, message):
    (tmp_path / "words").write_bytes(data)
    with pytest.raises(UdecError, match=message):
        read_control_words(tmp_path / "words")


def test_hex_as_powershell_redirects_it(tmp_path):
    (tmp_path / "words").write_text(as_hex(LTE, ""), encoding="utf-16", newline="\r\n")
    assert read_control_words(tmp_path / "words") == LTE


def test_soft_decisions_are_signed_bytes():
    assert unpack_soft(b"\x7f\x81\x00", 3).tolist() == [127, -127, 0]
    with pytest.raises(UdecError, match="4 soft decisions take 4 bytes, not 3"):
        unpack_soft(b"\x7f\x81\x00", 4)
