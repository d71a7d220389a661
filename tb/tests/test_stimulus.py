"""Stimulus can be made on every build, whatever its shortest code."""

import pytest

from udec.builds import build_names
from udec_sim.simulate.selection import project_tests
from udec_tb.base.settings import RunSettings
from udec_tb.tests.long import ResetInEveryCycle
from udec_tb.tests.options import StopRules

TOO_SHORT_FOR_A_CRC = "nr-ldpc-bg2-2"


@pytest.mark.parametrize("test", [StopRules, ResetInEveryCycle])
def test_a_crc_goes_only_to_a_code_that_has_room_for_it(test):
    settings = RunSettings("large", quick=True, code_names=(TOO_SHORT_FOR_A_CRC, "nr-ldpc-bg2-3"))
    frames = [frame for scenario in test.scenarios(settings) for frame in scenario.frames]
    assert {frame.code.k for frame in frames if frame.options.stop.is_crc} == {30}


@pytest.mark.parametrize("build", [*build_names(), "examples/builds/kautz35.toml"])
def test_every_test_either_has_a_first_scenario_or_says_why_not(build):
    tests = [entry.test for entry in project_tests() if not entry.test.long]
    able = {test.__name__ for test in tests if not test.why_not(RunSettings(build, quick=True))}
    assert {"Standards", "BadInput", "BadPrograms", "Network"} <= able
