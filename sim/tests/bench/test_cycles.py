"""The benchmark's cycles, which are exact."""

from math import ceil

import pytest

from udec.builds import load_build
from udec.codes import get_code
from udec.errors import UdecError
from udec.options import Options, StopRule, resolve
from udec_sim.backend import measure_cycles
from udec_sim.bench import cycles
from udec_sim.bench.target import bench
from udec_sim.signoff.baseline import read_baseline

DEFAULT, OPTIONS = load_build("default"), Options(iterations=3, stop=StopRule.NONE)


def profiled(name):
    code = get_code(name)
    profile = cycles.profile(code, OPTIONS, DEFAULT)
    (timing,) = measure_cycles([code], OPTIONS, DEFAULT)
    assert profile.cycles == timing.cycles_per_frame == pytest.approx(profile.uses.sum())
    assert profile.cycles < profile.latency < timing.latency - code.mother_n / DEFAULT.beat_bytes
    return dict(zip(cycles.USES, profile.uses, strict=True))


def test_a_turbo_frame_is_busy_for_a_window_more_than_its_symbols():
    uses = profiled("wimax-ctc-1920")
    settings = resolve(get_code("wimax-ctc-1920"), OPTIONS, DEFAULT)
    assert 120 < uses["busy"] / 6 <= 120 + 2 * settings.window
    assert min(uses.values()) >= 0
    assert uses["barriers"] > 0


def test_an_ldpc_frame_is_busy_for_its_beats_and_meets_no_barrier():
    uses = profiled("wimax-ldpc-2304-5/6")
    assert uses["busy"] == (3 * 4 + 1) * (ceil(96 / 8) + 1)  # each layer, and the decisions
    assert uses["barriers"] == 0
    assert uses["network"] > 0


def test_a_viterbi_frame_never_uses_the_network():
    uses = profiled("cc-wifi-1000")
    assert (uses["network"], uses["barriers"]) == (0, 0)
    assert uses["busy"] > 10 * uses["program"]


def test_the_gate_holds_every_case():
    assert set(cycles.CASES) <= {(case.build, case.frames) for case in read_baseline()}


def test_every_scaled_build_holds_its_codes():
    assert cycles.scaled(32) == load_build("wide")
    for asips in cycles.ASIPS:
        for name in cycles.SCALED:
            assert resolve(get_code(name), OPTIONS, cycles.scaled(asips)).asips == asips


def test_the_table_of_one_build(capsys):
    assert bench.run({"TABLE": "cycles", "BUILD": "small"})
    rows = [line.split() for line in capsys.readouterr().out.strip().splitlines()[2:]]
    recorded = {case.frames: case.cycles for case in read_baseline() if case.build == "small"}
    assert [row[2] for row in rows] == [f"{recorded[row[0]]:,}" for row in rows]
    assert len(rows) == 3


@pytest.mark.parametrize(
    ("variables", "complaint"),
    [
        ({"TABLE": "cycle"}, "TABLE=cycle"),
        ({"BUILD": "nothing"}, "BUILD=nothing"),
        ({"ROUNDS": "0"}, "1"),
    ],
)
def test_bad_options(variables, complaint):
    with pytest.raises(UdecError, match=complaint):
        bench.run(variables)
