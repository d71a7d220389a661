"""Functional coverage tells what the monitors saw, and steers the test `Closure`."""

import numpy as np
import pytest

from udec.builds import build_names
from udec.host import control_words
from udec_sim.signoff.coverage.functional import merge_databases
from udec_tb.base.settings import RunSettings
from udec_tb.coverage.classes import size_class, standard_codes
from udec_tb.coverage.collector import Hole
from udec_tb.coverage.model import coverage_points
from udec_tb.coverage.modes import COVERAGE
from udec_tb.coverage.request import Request
from udec_tb.sequences.constrained import Constraints, draw_scenario
from udec_tb.sequences.steering import Steering
from udec_tb.stimulus.maker import FrameMaker, family_of
from udec_tb.stimulus.modes import mode_of


def hit_bins(run, test):
    points = merge_databases([run.folder / test / "functional.xml"])
    return {name: +point.hits for name, point in points.items()}


def test_two_known_frames_fill_just_their_own_bins(make_sim):
    run = make_sim(TEST="tb/tests/sabotaged.py:Honest", CODE="lte-turbo-40").passed()
    bins = hit_bins(run, "Honest")
    assert bins["frames"] == {"lte-turbo × short × serial × limit": 2}
    assert bins["remainders"] == {"binary-turbo × serial × one window × equal sub-blocks": 2}
    assert bins["active_asips"] == {"serial × 2": 2}
    assert bins["registers"] == {"FRAMES × read × accepted": 2}
    assert {route.partition(" × ")[2] for route in bins["routes"]} == {
        f"node {source} × node {destination}" for source in (0, 1) for destination in (0, 1)
    }
    opcodes = set(bins["opcodes"])
    assert {"turbo × walk", "turbo × exchange"} <= opcodes
    assert not opcodes & {"turbo × forward", "turbo × wait", "LDPC × halt"}
    # Each frame was alone in the core, and there was no fault and no further reset.
    assert not any(bins[name] for name in ("family_pairs", "errors", "resets", "runs"))


def test_a_bin_follows_the_monitor_and_not_the_stimulus(make_sim):
    run = make_sim(TEST="tb/tests/sabotaged.py:OtherLength", CODE="lte-turbo-40").passed()
    assert hit_bins(run, "OtherLength")["frames"] == {"lte-turbo × short × serial × limit": 1}


@pytest.mark.long
def test_a_steered_failure_replays_in_one_command(make_sim, shell, tmp_path):
    first = make_sim(TEST="tb/tests/sabotaged.py:CorruptClosure", SEED=9).failure()
    assert first["replay"].endswith("SEED=9 FRAME=0 WAVES=1")
    # The bench with waveforms is another whole compile.
    again = shell(f"{first['replay']} WAVES=0 OUT='{tmp_path}'").failure()
    assert first["frame"].startswith("1 ")
    assert {**again, "log": ""} == {**first, "log": ""}


def test_make_coverage_reports_on_a_run_of_make_sim(make_sim, shell, tmp_path):
    run = make_sim(CODE="lte-turbo-40", COVERAGE="lines", DEPTH="quick").passed()
    report = shell(f"make coverage FROM='{run.folder}' OUT='{tmp_path}'")
    rows = {line.split()[0]: line.split()[1:] for line in report.out.splitlines() if line}
    assert report.status == 0, report.out + report.err
    points, hit, waived = (int(count.replace(",", "")) for count in rows["branch"][:3])
    assert 0 < hit < points - waived
    assert "never reached" in (tmp_path / "index.html").read_text()


@pytest.mark.parametrize("build", ["default", "large"])
def test_each_family_is_told_from_its_control_words(build):
    maker, codes = FrameMaker("", RunSettings(build)), standard_codes(build)
    for code in codes[::3]:
        words = control_words(code, maker.next().options(code), maker.build)
        found = COVERAGE[mode_of(code)].classify(Request.read(words), codes, maker.build)
        assert found == (family_of(code), size_class(code))


@pytest.mark.parametrize("build", build_names())
def test_every_bin_has_constraints_from_which_a_scenario_can_be_drawn(build):
    settings = RunSettings(build)
    maker, steering = FrameMaker("", settings), Steering(settings.build, np.random.default_rng(1))
    for point in coverage_points(settings):
        if point.name == "collisions":  # HostStress aims at those
            continue
        aims = [steering.aim(Hole(point.name, values)) for values in point.bins]
        assert Constraints() not in aims, point.name
        assert not aims or draw_scenario(maker, aims[-1]).frames
