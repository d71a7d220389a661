"""`udec reconfig` and its plans. sim/tests/backend sets their cycles beside the RTL's."""

import json
import sys
from dataclasses import replace

import numpy as np
import pytest

from udec.builds import load_build
from udec.codes import TurboCode, get_code
from udec.host import ControlStream, Frames, compile_table, control_words, plan_change
from udec.host.frame_timing import frame_timing
from udec.options import Options

BUILD = load_build("default")


def frames(name, iterations):
    return Frames(get_code(name), Options(iterations=iterations, stop="none", force_table=True))


def test_it_needs_no_simulator(udec, monkeypatch):
    monkeypatch.setitem(sys.modules, "udec_sim.backend", None)
    line = "reconfig lte-turbo-40 umts-turbo-5114"
    facts = json.loads(udec(f"{line} --json").out)
    assert (facts["rows"], facts["words"]) == (640, 640 * 8)
    assert sum(count for name, count in facts.items() if name.startswith("rows_")) == 640
    assert facts["cycles_lost"] == facts["lost_to_table"] + facts["lost_anyway"]
    assert [row.split()[0] for row in udec(line).out.splitlines()] == list(facts)


@pytest.mark.parametrize("codes", ["umts-turbo-99 umts-turbo-99", "umts-turbo-99 lte-turbo-96"])
def test_a_change_that_needs_no_new_table(udec, codes):
    facts = json.loads(udec(f"reconfig {codes} --json").out)
    assert (facts["words"], facts["phases"], facts["lost_to_table"]) == (0, [], 0)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("", "required: TO"),
        ("lte-turbo-41", "no size of 41"),
        ("lte-turbo-48 --earlier-frames -1", "earlier_frames must be"),
        ("lte-turbo-48 --may-drop 255", "may_drop must be"),
        ("lte-turbo-48 --to-iterations 0", "from 1 to 255"),
        ("lte-turbo-48 --stop crc24a", "leave out --stop"),
        ("cc-wifi-1000", "to or from cc-wifi-1000 is not predicted"),
        ("cmmb-ldpc-9216-1/2 --build kautz22", "build kautz22 cannot decode cmmb"),
    ],
)
def test_bad_input(refusal, words, message):
    assert message in refusal(f"reconfig lte-turbo-40 {words}")


def test_the_packets_follow_the_plan():
    old, new = frames("wimax-ldpc-2304-1/2", 6), frames("wifi-ldpc-1944-1/2", 2)
    change, stream = plan_change(old, new, BUILD), ControlStream(BUILD)
    stream.frame(*old)
    last, first = change.packets(stream, frame_id=7)
    table, room = compile_table(*new, BUILD), 1792 - compile_table(*old, BUILD).rows
    assert change.dropped == 1
    assert last == ((), control_words(*frames(old.code.name, 5), BUILD, 7), (table.opening(room),))
    assert first == ((), control_words(*new, BUILD, 8), (table.more(room),))


@pytest.mark.parametrize(
    ("polynomials", "changes"),
    [
        ({"feedback": (1, 0, 0, 1, 1), "parities": [(1, 1, 0, 1, 1)]}, {}),
        ({"parities": [(1, 1, 0, 1), (1, 1, 1, 1)]}, {}),
        ({}, {"kernel_mode": 2}),
    ],
    ids=["16 states", "two parities", "mode 2"],
)
def test_steps_that_take_two_cycles_are_predicted(polynomials, changes):
    def cycles(given, build):
        code = TurboCode.from_permutation("mine", np.arange(512) * 31 % 512, **given)
        return frame_timing(code, Options(asips=2), build).decode

    assert 1.5 < cycles(polynomials, replace(BUILD, **changes)) / cycles({}, BUILD) < 2.1


def test_no_iteration_is_dropped_when_the_bus_is_the_limit():
    change = plan_change(frames("wimax-ctc-48", 6), frames("wifi-ldpc-1944-1/2", 1), BUILD)
    assert (change.pauses, change.dropped, len(change.ahead)) == (True, 0, 2)
