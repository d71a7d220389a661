"""The count of word-wide multiplexers, on circuits with known answers."""

import json

import pytest

from udec.builds import load_build
from udec_sim.implement.synth.multiplexers import (
    TO_MULTIPLEXERS,
    VARIANTS,
    count_multiplexers,
    kernel_multiplexers,
)
from udec_sim.rtl.synthesis import run_yosys

WIDTH = 3
CASES = {
    "a crossbar from 16 to 32": (
        "for (genvar i = 0; i < 32; i++) assign y[i] = x[s[4*i+:4]];",
        480,
    ),
    "twins": ("assign y[0] = s[0] ? x[0] : x[1], y[1] = s[0] ? x[0] : x[1];", 1),
    "equal inputs": ("assign y[0] = s[0] ? x[0] : x[0];", 0),
    "a constant select bit": ("assign y[0] = x[{2'b10, s[1:0]}];", 3),
    "a multiplexer in the select": ("assign y[0] = (s[0] ? s[1] : s[2]) ? x[0] : x[1];", 1),
    "one behind a gate": ("assign y[0] = s[0] ? (s[1] ? x[0] : x[1]) : '0;", 1),
    "two gated words merged": ("assign y[0] = (s[0] ? x[0] : '0) | (s[1] ? x[1] : '0);", 1),
    "one behind a register": ("always_ff @(posedge s[1]) y[0] <= s[0] ? x[0] : x[1];", 0),
}


@pytest.mark.parametrize(("body", "expected"), CASES.values(), ids=CASES)
def test_small_circuits(body, expected, tmp_path):
    word = f"logic [{WIDTH - 1}:0]"
    source = tmp_path / "design.sv"
    source.write_text(
        f"module top(input [127:0] s, input {word} x[16], output {word} y[32]); {body} endmodule"
    )
    run_yosys([source], "top", TO_MULTIPLEXERS, tmp_path)
    top = json.loads((tmp_path / "netlist.json").read_bytes())["modules"]["top"]
    assert count_multiplexers(top["cells"].values(), top["ports"]["y"]["bits"][::WIDTH]) == expected


def reduced_network():
    """The different choices among the three wirings that udec_trellis_pkg describes."""
    of_couples, of_all = set(), set()
    for unit in range(8):
        for branch in range(4):
            binary = 4 * unit % 16 + branch
            couples = {2 * (unit ^ taps * (branch // 2)) + branch % 2 for taps in (0b011, 0b101)}
            if len(couples) > 1:
                of_couples.add((unit, branch))
            if couples != {binary}:
                of_all.add((unit, branch))
    return len(of_couples) + len(of_all)


@pytest.mark.parametrize(("name", "beyond_the_network"), [("mode 1", 0), ("mode 2", 64)])
def test_the_kernel(name, beyond_the_network, tmp_path):
    (variant,) = (variant for variant in VARIANTS if variant.name == name)
    count = kernel_multiplexers(load_build("default"), variant, tmp_path)
    assert count == reduced_network() + beyond_the_network
