"""`udec config`, and reading its files back."""

import os
import re
import sys
import zlib
from pathlib import Path

import pytest

from udec.builds import load_build
from udec.codes import get_code
from udec.errors import UdecError
from udec.host import compile_table, control_words, read_control_words, unpack_soft
from udec.host.control_file import as_binary, as_hex
from udec.options import Options

BUILD = load_build("default")
SAMPLES = Path(__file__).with_name("control_v1")
LTE = control_words(get_code("lte-turbo-40"), Options(), BUILD)
WIFI = control_words(get_code("wifi-ldpc-648-1/2"), Options(), BUILD)
UMTS = control_words(get_code("umts-turbo-40"), Options(), BUILD)
MATRIX = control_words(get_code("wifi-ldpc-648-1/2"), Options(force_table=True), BUILD)
VITERBI = control_words(get_code("cc-lte-40"), Options(), BUILD)
RCS2 = control_words(get_code("dvb-rcs2-112"), Options(), BUILD)
TABLE = compile_table(get_code("umts-turbo-40"), Options(), BUILD)


def without_comment(path):
    """The comment names every option, so it grows with them."""
    return re.sub(rb"\A// UDec control words, format version 1: .*", b"", path.read_bytes())


@pytest.mark.parametrize("form", ["hex", "bin"])
def test_stored_version_1_files_are_still_read_and_written(udec, tmp_path, form):
    sample, again = SAMPLES / f"lte-turbo-40.{form}", tmp_path / "again"
    assert read_control_words(sample) == [
        *(0x0101_1234, 0x0060_0028, 0x0020_0014, 0x1300_080C),
        *(0x0012_0000, 0x0007_0007, 0, 0, 0, 0, 0x0006_0000, 0x0003_0003, 0, 0, 0, 0),
    ]
    line = f"config lte-turbo-40 --id 4660 --stop crc24b --soft --format {form} -o"
    assert udec(line, again) == (0, "", "")
    assert without_comment(again) == without_comment(sample)


@pytest.mark.parametrize("form", ["hex", "bin"])
@pytest.mark.parametrize(
    ("name", "flags", "first_words", "length"),
    [
        ("umts-turbo-40", "", [0x0101_0000, 0x0060_0028, 0x0220_0014, 0x0000_080C], 5),
        ("umts-turbo-40-table", "--packet table", [0x01F0_0028, 0x0010_0028, 20], 4 + 40 * 8),
    ],
)
def test_stored_packets_of_an_interleaver(udec, tmp_path, form, name, flags, first_words, length):
    sample, again = SAMPLES / f"{name}.{form}", tmp_path / "again"
    words = read_control_words(sample)
    assert (words[: len(first_words)], len(words)) == (first_words, length)
    assert udec(f"config umts-turbo-40 {flags} --format {form} -o", again).status == 0
    assert without_comment(again) == without_comment(sample)


def test_stored_packets_of_a_matrix_still_open():
    # Which ASIP has which check is the partitioner's choice, and no part of the format.
    frame, table = (read_control_words(SAMPLES / f"hamming{end}.hex") for end in ("", "-table"))
    assert frame == [0x0104_0000, 0x10A0_0004, table[2], 0x0100_F010, table[3], 7]
    assert table[:2] == [0x01F0_0000 | (len(table) - 4) // 8, 0x0040_0004]


@pytest.mark.parametrize("line", ["umts-turbo-41", "wifi-ldpc-648-1/2 --force-table"])
def test_a_frame_names_its_table_and_warns_of_it(udec, tmp_path, line):
    warning = udec(f"config {line} -o", tmp_path / "frame").err
    assert udec(f"config {line} --packet table -o", tmp_path / "table") == (0, "", "")
    frame, table = (read_control_words(tmp_path / name) for name in ("frame", "table"))
    assert frame[4] == table[3] == zlib.crc32(as_binary(table[1:3] + table[4:]))
    assert f"table of {table[0] & 0xFFFF} rows too; --packet table" in warning


def test_a_later_piece_of_a_table_is_read(tmp_path):
    (tmp_path / "words").write_bytes(as_binary(TABLE.more(3, 5)))
    assert read_control_words(tmp_path / "words") == TABLE.more(3, 5)


def test_beats_for_several_buses(udec):
    line = "config lte-turbo-1024 --build kautz22 --force-table --packet table"
    plain, beats = udec(line), udec(f"{line} --beats")
    assert "5 words a beat; --beats" in plain.err
    assert beats.err == ""
    words, lines = plain.out.splitlines()[1:], beats.out.splitlines()[1:]
    assert lines[:4] == [word.zfill(40) for word in words[:4]]
    assert lines[4:] == ["".join(words[at : at + 5][::-1]) for at in range(4, len(words), 5)]


@pytest.mark.parametrize("form", ["hex", "bin"])
@pytest.mark.parametrize("frame_id", [0, 0xFEFF, 0xFFFE, 0x2F2F])  # UTF-16's marks, and //
def test_a_file_holds_the_compilers_words(udec, tmp_path, form, frame_id):
    line = f"config nr-ldpc-bg1-384 --rate 1/2 --scale 14 --id {frame_id} --format {form} -o"
    assert udec(line, tmp_path / "words").status == 0
    code, build = get_code("nr-ldpc-bg1-384", "1/2"), load_build("large")
    expected = control_words(code, Options(scale=14), build, frame_id)
    assert read_control_words(tmp_path / "words") == expected


@pytest.mark.parametrize("name", ["cc-wifi-57", "cc-dab-24", "dvb-rcs2-112", "cdma2000-turbo-186"])
def test_packets_with_polynomials_are_read_back(udec, tmp_path, name):
    assert udec(f"config {name} -o", tmp_path / "words").status == 0
    assert read_control_words(tmp_path / "words") == control_words(get_code(name), Options(), BUILD)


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
    assert int(udec(f"config {name} {flags}").out.splitlines()[4], 16) >> 24 & 0x1F == bits


def test_the_comment_names_what_the_words_are_for(udec):
    assert udec("config nr-ldpc-bg1-384 --rate 1/2 --iterations 7").out.splitlines()[0] == (
        "// UDec control words, format version 1: code=nr-ldpc-bg1-384 rate=22/44 build=large id=0 "
        "iterations=7 scale=15 rounding=-8 input-shift=1 input-limit=21 stop=parity soft=false"
    )
    assert (
        udec("config cc-wifi-1000 --rate 3/4")
        .out.splitlines()[0]
        .endswith(
            "rate=3/4 build=default id=0 block=128 warm-up=80 depth=80 input-shift=1 start=zero"
        )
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
        ("cc-umts-1/2-16 --build small", "over its max_constraint of 7"),
        ("cc-wifi-18 --packet table", "cc-wifi-18 never takes a table"),
        ("lte-turbo-40 --packet table", "needs no table on build default"),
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
        (UMTS[:-1], "cut short after 4 words"),
        (UMTS + UMTS, "ends after 5 words"),
        (MATRIX[:-1], "cut short after 5 words"),
        (MATRIX + UMTS, "ends after 6 words"),
        (LTE[:2], "cut short after 2 words"),
        (VITERBI[:-1], "cut short after 5 words"),
        (VITERBI + LTE, "ends after 6 words"),
        (RCS2[:-1], "cut short after 16 words"),
        ([0x01F0_0028, 0x0050_0028, 20, 0], "mode 5 has no tables"),
        (TABLE.opening()[:3], "opening is cut short after 3 words"),
        ([0x01F0_0028, 0x0030_0028, 20, 0], "mode 3 has no tables"),
    ],
)
def test_a_wrong_packet_is_refused(tmp_path, write, words, message):
    (tmp_path / "words").write_bytes(write(words))
    with pytest.raises(UdecError, match=message):
        read_control_words(tmp_path / "words")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (as_binary(LTE)[:-1], "63 bytes"),
        (b"01010000\n006\n", ":2: expected 8 hex digits"),
        (b"01010000\n\x1b[0m\n", ":2: this is not text"),
    ],
)
def test_a_broken_file_is_refused(tmp_path, data, message):
    (tmp_path / "words").write_bytes(data)
    with pytest.raises(UdecError, match=message):
        read_control_words(tmp_path / "words")


def test_an_endless_file_is_refused():
    with pytest.raises(UdecError, match="over the limit of 64 MiB"):
        read_control_words("/dev/zero")


def test_hex_as_powershell_redirects_it(tmp_path):
    (tmp_path / "words").write_text(as_hex(LTE, ""), encoding="utf-16", newline="\r\n")
    assert read_control_words(tmp_path / "words") == LTE


def test_soft_decisions_are_signed_bytes():
    assert unpack_soft(b"\x7f\x81\x00", 3).tolist() == [127, -127, 0]
    with pytest.raises(UdecError, match="4 soft decisions take 4 bytes, not 3"):
        unpack_soft(b"\x7f\x81\x00", 4)
