"""`udec ber`: its points, its refusals and its exit status."""

import io
import json
import re
import signal
import subprocess
import sys
from itertools import groupby
from types import SimpleNamespace

import pytest

from udec.cli import output
from udec.codes import crc
from udec.decoders import fixed

COMMAND = [sys.executable, "-m", "udec"]


def objects(result):
    assert (result.status, result.err) == (0, "")
    return [json.loads(line) for line in result.out.splitlines()]


@pytest.fixture
def simulator(monkeypatch):
    """Stands in for the RTL, so that it can be made to disagree."""
    double = SimpleNamespace(decode=fixed.decode)
    monkeypatch.setitem(sys.modules, "udec_sim.backend", double)
    return double


@pytest.mark.parametrize(
    ("line", "counts"),
    [
        ("lte-turbo-40 --ebn0 0.3 --noise numpy", (214, 100, 863)),
        (
            (
                "wifi-ldpc-648-1/2 --ebn0 1.5 --stop crc24a --seed 7 --noise numpy "
                "--scale 16 --rounding -16 --input-shift 1 --input-limit 0"
            ),
            (408, 100, 1794),
        ),
        ("cc-wifi-100 --rate 3/4 --ebn0 3 --backend float --noise numpy", (1398, 100, 1211)),
        ("lte-turbo-40 --ebn0 0.3", (212, 100, 916)),
        (
            "lte-tb-16 --length 66 --modulation 64qam --channel rayleigh --harq 2 --esn0 6",
            (110, 100, 387),
        ),
    ],
)
def test_a_seed_keeps_its_counts(udec, line, counts):
    """Every figure in the docs rests on these frames, so a change here makes them all stale."""
    (point,) = objects(udec(f"ber {line} --json"))
    assert (point["frames"], point["frame_errors"], point["bit_errors"]) == counts


@pytest.mark.parametrize(
    ("ranges", "typed"),
    [("0:0.1:0.4", "0,0.1,0.2,0.3,0.4"), ("-0.5,1:-0.35:0.3,2:1:2", "-0.5,1,0.65,0.3,2")],
)
def test_a_range_gives_the_points_that_one_would_type(udec, ranges, typed):
    line = "ber lte-turbo-40 --max-frames 20 --json --ebn0"
    assert objects(udec(line, ranges)) == objects(udec(line, typed))


def test_several_codes_and_back_ends_count_as_each_would_alone(udec):
    common = "--ebn0 1,2 --max-frames 30 --json"
    together = "dvb-rcs-96@1/2 nr-ldpc-bg2-4 --backend model,float --algorithm max-log,log-map"
    alone = [
        "dvb-rcs-96 --rate 1/2",
        "dvb-rcs-96 --rate 1/2 --backend float",
        "dvb-rcs-96 --rate 1/2 --backend float --algorithm log-map",
        "nr-ldpc-bg2-4",
        "nr-ldpc-bg2-4 --backend float",
    ]
    expected = [point for line in alone for point in objects(udec(f"ber {line} {common}"))]
    assert objects(udec(f"ber {together} {common}")) == expected


def test_columns_name_the_curve_only_if_there_are_several(udec):
    line = "ber lte-turbo-40 --ebn0 1 --max-frames 30"
    (point,) = objects(udec(line, "--json"))
    names = "ebn0 frames frame_errors fer ber fer_low fer_high mean_iterations"
    cells = udec(line).out.split()
    assert list(map(float, cells)) == pytest.approx([point[name] for name in names.split()], 1e-5)
    first, _ = udec(line, "--backend", "model", "--backend", "float").out.splitlines()
    assert first.split() == [*cells, "model", "max-log", "lte-turbo-40"]


def test_until_fer_skips_the_higher_points_of_each_curve(udec):
    line = "ber lte-turbo-40 cc-gsm-40 --ebn0 0:1:6,0.5 --max-frames 100 --json"
    expected = []
    for _, curve in groupby(objects(udec(line)), key=lambda point: point["code"]):
        points = list(curve)
        last = next(point["ebn0"] for point in points if point["fer"] <= 0.1)
        expected += [point for point in points if point["ebn0"] <= last]
    assert 4 < len(expected) < 14
    assert objects(udec(line, "--until-fer", 0.1)) == expected


def test_a_terminal_gets_a_bar_and_the_results_stay_clean(udec, monkeypatch):
    line = "ber lte-turbo-40 --ebn0 1,2 --max-frames 200"
    plain = udec(line).out
    terminal = io.StringIO()
    terminal.isatty = lambda: True
    monkeypatch.setattr(sys, "stderr", terminal)
    assert udec(line).out == plain
    assert re.search(r"0%\|.*\|.* 2 dB: 0 errors in 0 frames, lte-turbo-40", terminal.getvalue())
    assert terminal.getvalue().endswith(" \r")


def test_a_log_gets_plain_lines_of_progress(udec, monkeypatch):
    monkeypatch.setattr(output, "_SECONDS_BETWEEN_LOGGED_LINES", 0)
    lines = udec("ber lte-turbo-40 --ebn0 9 --max-frames 256 --workers 1").err.splitlines()
    assert lines[1] == "9 dB: 0 errors in 128 frames, lte-turbo-40 model (50%)"


def test_ldpc_warns_of_turbo_flags(udec):
    result = udec("ber wifi-ldpc-648-1/2 --ebn0 0 --errors 1 --window 4 --schedule shuffled")
    assert result.err == "udec: warning: LDPC decoding ignores --schedule, --window\n"


@pytest.mark.parametrize(("stop", "carried"), [("crc24a", True), ("unchanged", False)])
def test_ber_sends_the_crc_that_its_stop_rule_checks(udec, simulator, stop, carried):
    def recording(*arguments):
        decoded.append(fixed.decode(*arguments))
        return decoded[-1]

    decoded, simulator.decode = [], recording
    command = f"ber lte-turbo-96 --ebn0 9 --max-frames 4 --stop {stop} --backend rtl --json"
    assert objects(udec(command))[0]["frame_errors"] == 0
    assert crc.passes(decoded[0].bits, "crc24a").tolist() == [carried] * 4


def test_ber_ends_at_either_limit_and_a_point_does_not_depend_on_the_others(udec):
    limits = "--errors 5 --max-frames 150 --json"
    noisy, clean = objects(udec(f"ber lte-turbo-40 --ebn0 -1,9 {limits}"))
    assert list(clean.items())[:5] == [
        ("ebn0", 9),
        ("frames", 150),
        ("frame_errors", 0),
        ("fer", 0),
        ("ber", 0),
    ]
    assert (noisy["frame_errors"], noisy["fer"]) == (5, 5 / noisy["frames"])
    assert noisy["fer"] / 40 < noisy["ber"] < noisy["fer"]
    assert objects(udec(f"ber lte-turbo-40 --ebn0 9,-1 {limits}")) == [clean, noisy]


@pytest.mark.parametrize(
    "flag",
    [
        "--iterations 2",
        "--schedule shuffled",
        "--asips 5",
        "--window 4",
        "--scale 16",
        "--rounding -16",
        "--input-shift 1",
        "--seed 2",
    ],
)
def test_each_flag_reaches_the_decoder(udec, flag):
    point = "ber lte-turbo-40 --ebn0 0 --json"
    assert objects(udec(f"{point} {flag}")) != objects(udec(point))


def test_float_warns_of_flags_that_it_ignores(udec):
    result = udec(
        "ber lte-turbo-40 --ebn0 0 --backend float --window 4 --scale 9 --schedule serial"
    )
    assert result.err == "udec: warning: floating-point max-log ignores --window\n"


@pytest.mark.usefixtures("simulator")
def test_the_rtl_sees_the_models_frames(udec):
    point = "ber wimax-ctc-96 --ebn0 1 --errors 30 --workers 1 --json --backend"
    (rtl,), (model,) = objects(udec(point, "rtl")), objects(udec(point, "model"))
    assert rtl == model | {"backend": "rtl"}


@pytest.mark.parametrize(
    ("field", "index", "reason"),
    [
        ("bits", (2, 7), "bit 7"),
        ("iterations", 2, "iterations"),
        ("clipped", 2, "clipped"),
        ("passed", 2, "passed"),
        ("soft", (2, 5), "soft value 5"),
    ],
)
def test_a_difference_from_the_model_exits_1(udec, simulator, field, index, reason):
    def faulty_in_the_second_batch(code, port_llrs, options, build):
        decoded = fixed.decode(code, port_llrs, options, build)
        if len(port_llrs) == 3:
            getattr(decoded, field)[index] ^= True
        return decoded

    simulator.decode = faulty_in_the_second_batch
    frames = 32 + 3  # a whole batch, and part of the next
    line = f"ber lte-turbo-40 --ebn0 3 --max-frames {frames} --backend rtl --soft --workers 1"
    status, out, err = udec(line)
    assert (status, out) == (1, "")
    assert err.startswith(f"udec: frame {frames}: {reason} is ")
    assert err.endswith("(lte-turbo-40 at 3 dB)\n")


def test_a_lost_frame_exits_1(udec, simulator):
    simulator.decode = lambda code, port_llrs, *rest: fixed.decode(code, port_llrs[1:], *rest)
    assert udec("ber lte-turbo-40 --ebn0 3 --max-frames 2 --backend rtl").status == 1


def test_missing_soft_values_exit_1(udec, simulator):
    simulator.decode = lambda code, port_llrs, *_: fixed.decode(code, port_llrs)
    status, _, err = udec("ber lte-turbo-40 --ebn0 3 --max-frames 2 --backend rtl --soft")
    assert (status, "(2, 0) (frames, soft values)" in err) == (1, True)


def test_ctrl_c_keeps_the_finished_points():
    with subprocess.Popen(
        [*COMMAND, "ber", "lte-turbo-1024", "--ebn0", "-5,9"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        # A shell starts its background jobs with SIGINT ignored, and children inherit that.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # noqa: PLW1509
    ) as process:
        first_point = process.stdout.readline()
        process.send_signal(signal.SIGINT)
        _, err = process.communicate(timeout=60)
    assert first_point.startswith("-5 ")
    assert (process.returncode, err.splitlines()[-1]) == (130, "udec: interrupted")


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("ber lte-turbo-40 --ebn0 1 --stop parity --backend float", "for LDPC codes"),
        ("ber nr-ldpc-bg2-2 --ebn0 1 --stop crc24b --backend float", "nr-ldpc-bg2-2 has 20"),
        ("ber lte-turbo-40", "--ebn0"),
        ("ber lte-turbo-40 --ebn0 1,,2", "such as 0.6,0.7"),
        ("ber lte-turbo-40 --ebn0 1,nan", "-100 to 100 dB"),
        ("ber lte-turbo-40 --ebn0 1 --max-frames 0", "at least 1"),
        ("ber lte-turbo-40 --ebn0 1 --seed -1", "at least 0"),
        ("ber lte-turbo-40 --ebn0 0:2:0.5", "did you mean 0:0.5:2?"),
        ("ber lte-turbo-40 --ebn0 -1:1:0.5", "did you mean -1:0.5:1?"),
        ("ber lte-turbo-40 --ebn0 0:0.3:1", "miss LAST"),
        ("ber lte-turbo-40 --ebn0 0:0:1", "miss LAST"),
        ("ber lte-turbo-40 --ebn0 0:2", "FIRST:STEP:LAST"),
        ("ber lte-turbo-40 --ebn0 0:1e-300:1", "at most 1000 points"),
        ("ber lte-turbo-40 --ebn0 1 --until-fer nan", "below 1"),
        ("ber lte-turbo-40 --ebn0 1 --workers 0", "at least 1"),
        ("ber lte-turbo-40 --ebn0 1 --workers 5000", "from 1 to 1024"),
        ("ber lte-turbo-40 --ebn0 1 --backend model,flaot", "choose from model, float, rtl"),
        ("ber lte-turbo-40 --ebn0 1 --algorithm log-map", "needs --backend float"),
        ("ber lte-turbo-40 --ebn0 1 --backend float --algorithm min-sum", "max-log or log-map"),
        ("ber lte-turbo-40 lte-turbo-41 --ebn0 1", "the nearest is"),
        ("ber lte-turbo-40 LTE-turbo-40 --ebn0 1", "twice"),
        ("ber lte-turbo-40 dvb-rcs-96@5/6 --ebn0 1", "its rates are"),
        ("ber lte-turbo-40 --ebn0 1 --title x", "add --plot"),
    ],
)
def test_bad_sweeps(refusal, line, reason):
    assert reason in refusal(line)
