"""The `udec` command: its output, its refusals and its exit status."""

import json
import os
import subprocess
import sys
import tomllib
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from udec.decoders import fixed

ROOT = Path(__file__).parents[2]
COMMAND = [sys.executable, "-m", "udec"]
BITS = "0110100111010001" * 6


def objects(result):
    assert (result.status, result.err) == (0, "")
    return [json.loads(line) for line in result.out.splitlines()]


def as_llrs(codewords, zero="8 ", one="-8 "):
    return codewords.translate({ord("0"): zero, ord("1"): one})


@pytest.fixture
def simulator(monkeypatch):
    """Stands in for the RTL, so that it can be made to disagree."""
    double = SimpleNamespace(decode=fixed.decode)
    monkeypatch.setitem(sys.modules, "udec_sim.backend", double)
    return double


def test_codes(udec):
    listed = objects(udec("codes --json"))
    assert len(listed) == len({row["name"] for row in listed}) == 5759
    every_build = [
        "default",
        "small",
        "large",
        "butterfly8",
        "kautz22",
        "kautz8",
        "lean",
        "slim",
        "tiny",
        "wide",
    ]
    assert listed[0] == {"name": "lte-turbo-40", "k": 40, "n": 132, "builds": every_build}
    assert {
        "name": "dtmb-ldpc-7493-0.8",
        "k": 6096,
        "n": 7493,
        "builds": ["large", "satellite"],
    } in listed
    assert udec("codes").out.split()[:4] == ["lte-turbo-40", "40", "132", ",".join(every_build)]


@pytest.mark.parametrize(
    ("wanted", "names"),
    [
        ("LDPC-648-5 homeplug-1", ["wifi-ldpc-648-5/6", "homeplug-128", "homeplug-1088"]),
        ("lte-turbo-40 cc-gsm-77", ["lte-turbo-40", "cc-gsm-77"]),
    ],
)
def test_codes_by_name_or_by_a_part_of_it(udec, wanted, names):
    assert [row["name"] for row in objects(udec(f"codes {wanted} --json"))] == names


def test_codes_says_which_builds_hold_a_code_file(udec):
    (row,) = objects(udec("codes --json", ROOT / "examples/codes/my-four-state.toml"))
    assert row["name"] == "my-four-state"
    assert ("default" in row["builds"], "small" in row["builds"]) == (True, False)


def test_version(udec, capsys):
    with pytest.raises(SystemExit, match="0"):
        udec("--version")
    release = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    assert capsys.readouterr().out == f"udec {release}\n"


def test_a_matrix_that_fits_nowhere_gets_the_roomiest_builds_limit(refusal, tmp_path):
    path = tmp_path / "one check.alist"
    path.write_text("\n".join(["200 1", "1 200", "1 " * 200, "200", *["1"] * 200, ""]))
    with path.open("a") as alist:
        print(*range(1, 201), file=alist)
    assert "build large cannot decode one check: a row degree of 200" in refusal("config", path)


def test_the_help_has_every_default(udec, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")
    with pytest.raises(SystemExit):
        udec("decode --help")
    assert "LDPC 10, DVB-S2 and CCSDS 25; turbo 6" in capsys.readouterr().out


def test_a_build_file_decides_what_is_held(udec, refusal, tmp_path):
    build = tmp_path / "my lte.toml"
    build.write_text('version = 1\nmodes = ["binary-turbo"]')
    builds = {row["name"]: row["builds"] for row in objects(udec("codes --json --build", build))}
    assert (builds["lte-turbo-96"], builds["dvb-rcs-96"]) == (["my lte"], [])
    assert "leaves out the mode" in refusal("decode dvb-rcs-96 - --build", build)


@pytest.mark.parametrize("code", ["LTE-Turbo-96", "wimax-ctc-96", "dvb-rcs-96 --rate 3/4"])
@pytest.mark.parametrize("backend", ["model", "float", "float --algorithm log-map"])
def test_encode_then_decode(udec, code, backend):
    codewords = udec(f"encode {code} -", stdin=f"{BITS}\n{BITS[::-1]}\n").out
    result = udec(
        f"decode {code} - --json --stop none --backend {backend}", stdin=as_llrs(codewords)
    )
    clipped = len(codewords.split()[0]) if backend == "model" else 0
    iterations = 7 if backend == "model" and "--rate" in code else 6
    assert objects(result) == [
        {"bits": bits, "iterations": iterations, "passed": None, "clipped": clipped}
        for bits in (BITS, BITS[::-1])
    ]


@pytest.mark.parametrize(
    ("code", "k"),
    [("WiMAX-LDPC-576-2/3A", 384), ("nr-ldpc-bg1-6 --rate 2/3", 132), ("dtmb-ldpc-7493-0.4", 3048)],
)
@pytest.mark.parametrize("backend", ["model", "float", "float --algorithm sum-product"])
def test_ldpc_encode_then_decode(udec, code, k, backend):
    bits = (BITS * 32)[:k]
    codeword = udec(f"encode {code} -", stdin=bits).out
    frames = as_llrs(codeword) + as_llrs(codeword, zero="0 ", one="0 ")
    command = f"decode {code} - --backend {backend}"
    clean, erased = objects(udec(f"{command} --json", stdin=frames))
    assert (clean["bits"], clean["passed"], clean["iterations"] < 3) == (bits, True, True)
    assert erased == {"bits": "0" * k, "iterations": 10, "passed": False, "clipped": 0}
    assert udec(command, stdin=frames).out.split()[2::4] == ["true", "false"]
    assert udec(f"{command} --stop none", stdin=frames).out.split()[:3] == [bits, "10", "null"]


def test_llrs_of_the_opposite_sign_need_negate(udec):
    llrs = as_llrs(udec("encode lte-turbo-96 -", stdin=BITS).out, zero="-2 ", one="2 ")
    assert udec("decode lte-turbo-96 -", stdin=llrs).out.split()[0] != BITS
    assert udec("decode lte-turbo-96 - --negate", stdin=llrs).out.split() == [
        BITS,
        "6",
        "null",
        "0",
    ]


@pytest.mark.parametrize("stop", ["crc24a", "crc24b"])
@pytest.mark.parametrize("backend", ["model", "float"])
def test_an_lte_frame_with_a_crc_clean_negated_and_as_bits(udec, stop, backend):
    codeword = udec(f"encode lte-turbo-120 - --crc {stop}", stdin=BITS).out
    command = f"decode lte-turbo-120 - --stop {stop} --backend {backend} --json"
    (clean,) = objects(udec(command, stdin=as_llrs(codeword, "4 ", "-4 ")))
    assert (clean["bits"][:-24], clean["iterations"], clean["passed"]) == (BITS, 1, True)

    negated = as_llrs(codeword, "-4 ", "4 ")
    status, out, err = udec(command, stdin=negated)
    failed = json.loads(out)
    assert (status, failed["iterations"], failed["passed"]) == (0, 6, False)
    assert err.startswith("udec: warning: no frame passed")
    assert objects(udec(f"{command} --negate", stdin=negated)) == [clean]
    assert "look like bits" in udec(command, stdin=as_llrs(codeword, "0 ", "1 ")).err


@pytest.mark.parametrize(
    ("size", "first_suspect"),
    [
        (4, "the code, its rate, the bit order"),
        (400, "the scale (--llr-scale), as most LLRs were clipped"),
        (0.1, "the scale (--llr-scale), as most LLRs are tiny"),
    ],
)
def test_a_warning_if_no_frame_passes(udec, size, first_suspect):
    codeword = udec("encode wifi-ldpc-648-1/2 -", stdin=(BITS * 4)[:324]).out
    backwards = as_llrs(codeword.strip()[::-1] + "\n", f"{size} ", f"-{size} ")
    command = "decode wifi-ldpc-648-1/2 - --llr-scale 1"
    status, _, err = udec(command, stdin=backwards)
    assert (status, err.count("\n"), f"check {first_suspect}" in err) == (0, 1, True), err
    assert not udec(command, stdin=backwards + as_llrs(codeword)).err
    assert not udec(f"{command} --stop none", stdin=backwards).err


def test_parity_does_not_prove_the_sign(udec):
    bits = (BITS * 6)[:540]
    negated = as_llrs(udec("encode wifi-ldpc-648-5/6 -", stdin=bits).out, "-4 ", "4 ")
    (frame,) = objects(udec("decode wifi-ldpc-648-5/6 - --json", stdin=negated))
    assert (frame["passed"], frame["bits"]) == (True, as_llrs(bits, "1", "0"))


@pytest.mark.parametrize(
    ("code", "ending"),
    [
        ("lte-turbo-40", "; if the frames are rate-matched, pipe them through `udec combine`"),
        ("cc-wifi-60", "; if the frames are punctured, give --rate"),
        ("dtmb-ldpc-7493-0.4", "; 5 are never sent, so give them as zeros"),
        ("cc-wifi-60 --rate 2/3", "; if it is one stream, of any length, give --stream"),
        ("umts-turbo-40", "100"),
    ],
)
def test_a_wrong_length_gets_the_codes_way_to_take_others(refusal, tmp_path, code, ending):
    np.save(tmp_path / "rows.npy", np.ones((2, 100)))
    assert refusal(f"decode {code}", tmp_path / "rows.npy").endswith(f"{ending}\n")
    for text in ("4 " * 100, "4\n" * 100):
        assert ending.removesuffix("100") in refusal(f"decode {code} -", stdin=text)
    assert "; " not in refusal(f"decode {code} -", stdin="4 NaN " * 50)


def test_encode_with_a_crc_takes_24_bits_fewer(refusal):
    assert "with crc24a takes 72 bits" in refusal("encode lte-turbo-96 - --crc crc24a", stdin=BITS)


@pytest.mark.usefixtures("simulator")
@pytest.mark.parametrize("backend", ["model", "float", "rtl"])
def test_soft_output_is_in_natural_log_units(udec, backend):
    """With all else erased, the decoder has nothing to add to the systematic LLRs."""
    llrs = [-2.5, 0.0, 7.0, -0.5] * 10
    frame = "".join(f"{llr} 0 0 " for llr in llrs) + "0 " * 12
    command = f"decode lte-turbo-40 - --soft --stop unchanged --backend {backend}"
    assert objects(udec(f"{command} --json", stdin=frame)) == [
        {"bits": "1001" * 10, "iterations": 2, "passed": None, "clipped": 0, "llrs": llrs}
    ]
    assert udec(command, stdin=frame).out.split()[4:] == [",".join(["-2.5,0,7,-0.5"] * 10)]


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("", "required: COMMAND"),
        ("decod", "invalid choice"),
        ("decode lte-turbo-40 - -o bits", "arguments: -o bits; see `udec decode --help`"),
        ("codes 5g", "no code has '5g' in its name; the families are lte-turbo, "),
        ("codes lte-trubo-40", "did you mean lte-turbo-40?"),
        ("decode lte-trubo-6144 -", "did you mean lte-turbo-6144?"),
        ("decode lte-turbo-0 -", "the nearest is lte-turbo-40\n"),
        ("decode lte-turbo-1723 -", "lte-turbo-1696 or lte-turbo-1728"),
        ("decode lte-turbo-6152 -", "the nearest is lte-turbo-6144\n"),
        ("decode wifi-ldpc-1944 -", "of that size there is wifi-ldpc-1944-1/2, wifi-ldpc-1944-2/3"),
        ("decode wimax-ldpc-600-5/6 -", "wimax-ldpc-576-5/6 or wimax-ldpc-672-5/6"),
        ("decode nr-ldpc-bg2-17 -", "no lifting size 17; the nearest is nr-ldpc-bg2-16 or"),
        ("decode nr-ldpc-bg1-16 - --rate 22/23", "22/N, with N from 24 to 66"),
        ("decode nr-ldpc-bg1-384 - --build default", "(build large holds it)"),
        ("encode wifi-ldpc-648-1/2 - --rate 1/2", "takes no rate"),
        ("decode wifi-ldpc-648-1/2 - --algorithm sum-product", "needs --backend float"),
        ("decode wifi-ldpc-648-1/2 - --algorithm max-log", "min-sum or sum-product"),
        ("decode lte-turbo-40 - --stop parity", "for LDPC codes"),
        ("encode wimax-ctc-48 - --rate 1/2", "takes no rate"),
        ("encode dvb-rcs-96 - --rate 5/6", "its rates are 1/3, 2/5, 1/2, 2/3, 3/4, 4/5, 6/7"),
        ("decode lte-turbo-40 - --iterations 0", "from 1 to 255"),
        ("decode lte-turbo-40 - --iterations six", "--iterations"),
        ("decode lte-turbo-40 - --stop crc8", "--stop"),
        ("decode nr-ldpc-bg2-2 - --stop crc24a", "more than 24 information bits"),
        ("encode nr-ldpc-bg2-2 - --crc crc24a", "more than 24 information bits"),
        ("decode lte-turbo-40 - --algorithm log-map", "needs --backend float"),
        ("decode lte-turbo-40 - --build defualt", "give one of default"),
        ("decode lte-turbo-6144 - --asips 2 --build default", "at least 8 ASIPs"),
        ("cycles lte-turbo-40 --backend model", "--backend"),
    ],
)
def test_bad_command_lines(refusal, line, reason):
    assert reason in refusal(line)


def timing(cycles):
    return SimpleNamespace(cycles_per_frame=cycles, switch_cycles=9, config_bits=700)


def test_cycles(udec, simulator):
    simulator.measure_cycles = lambda codes, options, _, **__: (
        [timing(40.0 * options.iterations)] * len(codes)
    )
    common = {"cycles_per_frame": 80, "switch_cycles": 9, "config_bits": 700}
    assert objects(udec("cycles lte-turbo-40 wimax-ctc-48 --iterations 2 --json")) == [
        {"code": "lte-turbo-40", "bits_per_cycle": 0.5, **common},
        {"code": "wimax-ctc-48", "bits_per_cycle": 0.6, **common},
    ]


@pytest.mark.parametrize(
    ("flag", "stop"), [("", "none"), ("--stop auto", "none"), ("--stop parity", "parity")]
)
def test_cycles_has_no_early_stop_unless_asked(udec, simulator, flag, stop):
    calls = []
    simulator.measure_cycles = lambda *given, **_: calls.append(given) or [timing(100.0)] * 2
    assert udec(f"cycles wifi-ldpc-648-1/2 nr-ldpc-bg1-2 {flag}").status == 0
    assert [(options.stop, build.name) for _, options, build in calls] == [(stop, "large")]


def test_missing_simulation_packages_are_explained(refusal, monkeypatch):
    monkeypatch.setitem(sys.modules, "udec_sim.backend", None)
    assert "make setup" in refusal("cycles lte-turbo-40")


@pytest.mark.parametrize("line", ["codes", "encode lte-turbo-96 -", "decode lte-turbo-96 -"])
def test_numba_loads_only_to_decode(line):
    command = [sys.executable, "-X", "importtime", "-m", "udec", *line.split()]
    imports = subprocess.run(
        command, input=BITS, capture_output=True, text=True, check=False
    ).stderr
    assert "numpy" in imports
    assert "numba" not in imports


def test_a_closed_pipe_gives_no_traceback():
    reader, writer = os.pipe()
    os.close(reader)
    result = subprocess.run(
        [*COMMAND, "codes"], stdout=writer, stderr=subprocess.PIPE, text=True, check=False
    )
    os.close(writer)
    assert (result.returncode, result.stderr) == (141, "udec: the output was closed early\n")


@pytest.mark.parametrize("name", ["decode_frame.py", "decode_ldpc_frame.py"])
def test_the_example_corrects_its_frame(name):
    example = ROOT / "examples" / name
    out = subprocess.run(
        [sys.executable, example], capture_output=True, text=True, check=True
    ).stdout
    errors = [int(line.split()[-1]) for line in out.splitlines()]
    assert errors[0] > errors[1] > errors[-1] == 0
