"""Stimulus can be made on every build, whatever its shortest code."""

from itertools import pairwise, product

import pytest

from udec.builds import build_names
from udec.host import Error
from udec_sim.simulate.selection import project_tests
from udec_tb.base.settings import RunSettings
from udec_tb.core.test import CoreTest
from udec_tb.stimulus.block_corners import CORNERS, find_blocking
from udec_tb.stimulus.convolutions import Blocking, forms
from udec_tb.stimulus.faults import input_faults
from udec_tb.stimulus.maker import SHORT, FrameMaker, family_of
from udec_tb.stimulus.trellises import trellis_shapes
from udec_tb.tests.long import ResetInEveryCycle
from udec_tb.tests.options import StopRules
from udec_tb.tests.reconfiguration import FamilyPairs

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
    assert {"Standards", "BadInput", "BadPrograms"} <= able
    assert ("Network" in able) == (build not in ("nr", "satellite"))


@pytest.mark.parametrize("build", ["default", "small", "large"])
def test_a_frame_can_be_found_in_each_corner_of_the_blocks(build):
    rand = FrameMaker("", RunSettings(build)).next()
    for name, corner in CORNERS.items():
        code, options = find_blocking(rand, forms(rand.build), corner)
        assert corner.holds(Blocking.of(code, options, rand.build)), name


@pytest.mark.parametrize(
    ("build", "count"), [("default", 13), ("examples/builds/full-network.toml", 15), ("small", 0)]
)
def test_a_build_has_the_trellis_shapes_that_it_can_connect(build, count):
    assert len(trellis_shapes(RunSettings(build).build)) == count


@pytest.mark.parametrize("build", build_names())
def test_every_fault_can_be_given_to_a_frame(build):
    maker = FrameMaker("", RunSettings(build))
    maker.begin(SHORT, first=False)
    faults = [fault for group in input_faults(maker) for fault in group]
    errors = {fault.frame(maker.next()).error for fault in faults}
    assert (Error.MATRIX if build in ("nr", "satellite") else Error.TRELLIS) in errors


def test_each_family_follows_each_other():
    frames = [frame for each in FamilyPairs.scenarios(RunSettings()) for frame in each.frames]
    families = [family_of(frame.code) for frame in frames]
    assert {"convolutional", "own-trellis"} < set(families)
    assert set(pairwise(families)) == set(product(families, repeat=2))


@pytest.mark.parametrize("code", ["cc-wifi-1000", "cc-lte-40", "dvb-rcs2-112"])
def test_a_named_code_is_the_only_one_that_is_decoded(code):
    settings = RunSettings(code_names=(code,))
    for entry in project_tests():
        test = entry.test
        if issubclass(test, CoreTest) and not test.long and not test.why_not(settings):
            frames = (frame for each in test.scenarios(settings) for frame in each.frames)
            assert {frame.code.name for frame in frames if not frame.error} == {code}, entry.name
