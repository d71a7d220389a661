"""`udec vectors`. The example bench's tests run these files on the RTL."""

from pathlib import Path

import numpy as np
import pytest

from udec.builds import load_build
from udec.codes import get_code
from udec.error_rate import noisy_frames
from udec.errors import UdecError
from udec.host import Error, Stop, load_program, program_writes, unpack_status
from udec.options import Options
from udec.vectors import Frame, write_vectors

VERSION_1 = Path(__file__).with_name("vectors_v1")
HALF = Path(__file__).parents[3] / "examples" / "programs" / "half_iteration.asm"
STREAMS = ("writes", "control", "llrs", "bits", "status")


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def texts(folder):
    return {path.name: path.read_text() for path in Path(folder).iterdir()}


def words(name, folder="out"):
    """Each word of a file, as its fields."""
    lines = (line.partition("//")[0].strip() for line in texts(folder)[f"{name}.hex"].splitlines())
    return [line.split("_") for line in lines if line]


def packets(name):
    """The kept bytes of each packet of a stream that has TKEEP."""
    found = [b""]
    for last, *_, keep, data in words(name):
        found[-1] += bytes.fromhex(data)[::-1][: int(keep, 16).bit_count()]
        found += [b""] * int(last)
    return found[:-1]


def statuses():
    values = [int(data, 16) for _, data in words("status")]
    return [unpack_status(values[at : at + 4]) for at in range(0, len(values), 4)]


def version_1_frames():
    lte, convolutional = get_code("lte-turbo-40"), get_code("cc-wifi-18")
    for code, options in ((lte, Options(2, soft=True)), (convolutional, Options())):
        sent = code.encode(np.arange(code.k) % 3 == 0).astype(int)
        yield Frame(code, 9 - 18 * sent + np.arange(code.n) * 7 % 23 - 11, options)


def test_version_1_never_changes():
    program = load_program(VERSION_1.with_suffix(".toml"))
    assert write_vectors("out", version_1_frames(), load_build("default"), program) == 2
    assert texts("out") == texts(VERSION_1)


def test_a_capture_takes_the_flags_of_any_file(udec):
    llrs = noisy_frames(get_code("lte-turbo-40"), 0, 1, range(3))[1]
    np.save("plain.npy", llrs)
    np.save("other.npy", -llrs.T)
    udec("vectors lte-turbo-40 --llrs plain.npy -o plain")
    udec("vectors lte-turbo-40 --llrs other.npy --negate --layout columns -o other")
    assert texts("other") == texts("plain") != {}


def test_the_files_hold_what_decode_prints_for_a_capture(udec):
    np.save("capture.npy", noisy_frames(get_code("lte-turbo-40"), 0, 1, range(3))[1])
    result = udec("vectors lte-turbo-40 --llrs capture.npy --iterations 2 -o out")
    assert result == (0, "out: 3 frames for build default\n", "")
    rows = [
        line.split()
        for line in udec("decode lte-turbo-40 capture.npy --iterations 2").out.splitlines()
    ]
    assert [f"{int.from_bytes(bits, 'little'):040b}"[::-1] for bits in packets("bits")] == [
        row[0] for row in rows
    ]
    assert [(each.frame_id, each.error, each.iterations, each.clipped) for each in statuses()] == [
        (number, Error.NONE, int(row[1]), int(row[3])) for number, row in enumerate(rows, 1)
    ]
    sent = np.frombuffer(b"".join(packets("llrs")), np.int8) / 4
    assert np.abs(sent - np.load("capture.npy").ravel()).max() <= 1 / 8


@pytest.mark.parametrize(
    ("rule", "reasons"),
    [("crc24b", [Stop.PASSED, Stop.LIMIT]), ("unchanged", [Stop.UNCHANGED, Stop.LIMIT])],
)
def test_the_default_frames_are_one_that_stops_and_one_that_does_not(udec, rule, reasons):
    assert udec("vectors lte-turbo-512 --iterations 2 -o out --stop", rule).status == 0
    assert [each.stop for each in statuses()] == reasons


@pytest.mark.parametrize("name", ["default", "kautz22"])
def test_the_index_and_the_widths_follow_the_build(udec, name):
    build = load_build(name)
    assert (
        udec("vectors lte-turbo-40 umts-turbo-40 -o out --program", HALF, "--build", name).status
        == 0
    )
    assert [int(value, 16) for (value,) in words("index")] == [
        *(1, build.beat_bytes, build.table_buses, 4),
        *(len(words(stream)) for stream in STREAMS),
    ]
    keep, data = build.beat_bytes // 4, 2 * build.beat_bytes
    assert [{tuple(map(len, word)) for word in words(stream)} for stream in STREAMS] == [
        *({(3, 8)}, {(1, 8 * build.table_buses)}),
        *({(1, keep, data)}, {(1, 4, keep, data)}, {(1, 8)}),
    ]
    assert sum(last == "1" for last, _ in words("control")) == 4 + 1  # the table goes once
    writes = [(int(address, 16), int(value, 16)) for address, value in words("writes")]
    assert writes == program_writes(load_program(HALF))


def test_a_seed_chooses_the_frames(udec):
    for folder, seed in (("a", 1), ("b", 1), ("c", 2)):
        udec("vectors cc-wifi-18 -o", folder, "--seed", seed)
    assert texts("a") == texts("b") != texts("c")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (
            f"lte-turbo-512 --schedule shuffled --program {HALF.name}",
            "half_iteration.asm:9: TIMING",
        ),
        ("lte-turbo-40 --llrs cut.txt", "cut.txt"),
        ("lte-turbo-40 cc-wifi-18 --llrs cut.txt", "one code"),
        ("lte-turbo-40 --ebn0 loud", "expected decibels"),
        ("lte-turbo-40 --frames 0", "at least 1"),
        ("wimax-ctc-48 --build small", "build small cannot decode"),
        ("lte-turbo-40 -o cut.txt", "cannot write cut.txt"),
    ],
)
def test_bad_input_leaves_the_earlier_files(udec, refusal, line, message):
    Path(HALF.name).write_text(HALF.read_text())
    Path("cut.txt").write_text("-1.5 " * 132 + "\n" + "-1.5 " * 100)
    udec("vectors cc-wifi-18 -o out")
    before = texts("out")
    assert message in refusal(f"vectors -o out {line}")
    assert texts("out") == before


def test_no_frames_are_refused():
    with pytest.raises(UdecError, match="no frames"):
        write_vectors("out", [], load_build("default"))
