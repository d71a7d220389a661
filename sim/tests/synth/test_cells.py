"""Designs in a library's cells, with answers that can be worked out by hand."""

import random
import re
from dataclasses import replace

import numpy as np
import pytest

from udec.builds import load_build
from udec.errors import MismatchError, UdecError
from udec_sim.implement.synth.cells.frames import chosen_frames, decode, prices
from udec_sim.implement.synth.cells.liberty import function
from udec_sim.implement.synth.cells.library import Library
from udec_sim.implement.synth.cells.netlist import map_core, map_to_cells
from udec_sim.implement.synth.cells.simulator import Simulator
from udec_sim.implement.synth.cells.timing import has_sta, longest_paths
from udec_sim.rtl.files import RTL_FOLDER


@pytest.fixture
def mapped(library, tmp_path):
    def run(text, repeated=()):
        (source := tmp_path / "source").mkdir(exist_ok=True)
        (source / "design.sv").write_text(text)
        files = [RTL_FOLDER / "common" / "udec_ram.sv", source / "design.sv"]
        return map_to_cells(files, "top", library, tmp_path, repeated=repeated)

    return run


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("!((A B)+C)", lambda a, b, c: not ((a and b) or c)),
        ("A + B * C'", lambda a, b, c: a or (b and not c)),
        ("A & B ^ C", lambda a, b, c: a and b != c),
        ("(A | 0) !B (C ^ 1)", lambda a, b, c: a and not b and not c),
    ],
)
def test_a_pins_function(text, meaning):
    rows = [meaning(n & 1, n >> 1 & 1, n >> 2) for n in range(8)]
    assert function(text) == (("A", "B", "C"), sum(bool(row) << n for n, row in enumerate(rows)))


@pytest.mark.parametrize("text", ["", "A +", "(A B", "A) B", "A ? B"])
def test_what_is_no_function(text):
    with pytest.raises(ValueError, match="is no function"):
        function(text)


@pytest.mark.parametrize(
    ("edit", "complaint"),
    [
        (lambda _: "", "no library of cells"),
        (lambda text: text[: len(text) // 2], "it ends within"),
        (lambda text: text.replace("capacitive_load_unit", "x"), "lacks 'capacitive_load_unit'"),
        (lambda text: text.replace("nom_voltage", "x"), "lacks 'nom_voltage'"),
        (lambda text: text.replace('"!A"', '"A"'), "no inverter"),
    ],
)
def test_a_library_that_cannot_be_used(library, tmp_path, edit, complaint):
    (path := tmp_path / "mine.lib").write_text(edit(library.path.read_text()))
    with pytest.raises(UdecError, match=f"mine.lib is no Liberty file.*{complaint}"):
        Library(path)


def test_copies_of_a_module_keep_their_own_state_inputs_and_rams(mapped):
    netlist = mapped(
        """
        module part(input clk, input [1:0] own, lanes, at, input [3:0] data, input read,
                    output [3:0] word, output [1:0] through);
          assign through = {1'b1, lanes[0]};
          udec_ram #(.Depth(4), .Width(4), .Lanes(2)) u_ram (
            clk, lanes, at, data + own, read, ~at, word);
        endmodule
        module top(input clk, input [1:0] lanes, at, input [3:0] data, input read,
                   output [11:0] words, output [5:0] through);
          for (genvar i = 0; i < 3; i++) begin : g
            part u (clk, 2'(i), lanes, at, data, read, words[4*i+:4], through[2*i+:2]);
          end
        endmodule
        """,
        repeated=["part"],
    )
    core, dice = Simulator(netlist), random.Random(1)
    memory, words, accesses = np.zeros((4, 3), int), None, [0, 0]
    for cycle in range(100):
        lanes, at, read = (3, cycle, 0) if cycle < 4 else map(dice.randrange, (4, 4, 2))
        data = dice.randrange(16)
        for port, value in {"lanes": lanes, "at": at, "data": data, "read": read}.items():
            core.drive(port, value)
        core.settle()
        assert core.read("through") == 0b101010 | 0b010101 * (lanes & 1)
        assert words is None or core.read("words") == words
        core.clock()
        words = memory[3 - at] @ [1, 16, 256] if read else words
        mask = 0b0011 * (lanes & 1) | 0b1100 * (lanes >> 1)
        memory[at] = memory[at] & ~mask | data + np.arange(3) & mask
        accesses = [accesses[0] + 12 * read, accesses[1] + 3 * mask.bit_count()]
    assert core.ram_bits.tolist() == accesses


FLIPS = "module top(input clk, output logic q); always_ff @(posedge clk) q <= !q; endmodule"


def test_the_energy_of_a_bit_that_flips(mapped, library):
    netlist = mapped(FLIPS)
    assert {each.cell.name: len(each) for each in netlist.cells} == {"DFF": 1, "INV": 1}
    core, price = Simulator(netlist), prices(netlist, library.volts)
    core.settle()
    core.changes[:] = 0
    for _ in range(10):
        core.clock()
        core.settle()
    # Each net has one pin, of 20 fJ at 2 V. The inverter adds 20, and the clock pin 30.
    assert core.changes[: netlist.size] @ price.change == pytest.approx(10 * 0.06)
    assert price.cycle == pytest.approx(2 * 0.05)


def test_an_enable_becomes_a_clock_gate_and_a_reset_still_passes(mapped, library):
    netlist = mapped(
        """
        module top(input clk, enable, clear, input [3:0] d, output logic [3:0] q);
          always_ff @(posedge clk) if (clear) q <= '0; else if (enable) q <= d;
        endmodule
        """
    )
    core, price, seen = Simulator(netlist), prices(netlist, library.volts), []
    for enable, clear, d in [(1, 0, 5), (0, 0, 9), (0, 0, 9), (0, 1, 9), (1, 0, 9)]:
        for port, value in {"enable": enable, "clear": clear, "d": d}.items():
            core.drive(port, value)
        for step in (core.settle, core.clock, core.settle):
            step()
        seen.append(core.read("q"))
    assert (seen, core.pulses.tolist()) == ([5, 5, 5, 0, 9], [3])
    # Only the gate is on the free clock, and the four flip-flops are behind it.
    assert (price.cycle, *price.pulse) == pytest.approx([2 * 0.05, 4 * 2 * 0.05])


@pytest.mark.skipif(not has_sta(), reason="OpenSTA is not installed")
def test_a_path_is_its_registers_and_gates(mapped, library, tmp_path):
    netlist = mapped(
        """
        module top(input clk, a, b, output logic y_q, z_q);
          logic x_q;
          always_ff @(posedge clk) {x_q, y_q, z_q} <= {a, x_q, !(x_q && b)};
        endmodule
        """
    )

    def longest(still):
        return longest_paths(netlist, library, tmp_path, lambda _: "all", still.search)["all"]

    assert longest(re.compile("b")) == (pytest.approx(0.35, abs=0.001), "x_q[0]", "z_q[0]")
    assert longest(re.compile("b|x_q")).nanoseconds == pytest.approx(0.25, abs=0.001)


def test_each_mode_of_a_build_gets_a_frame():
    names = [frame.code.name for frame in chosen_frames(load_build("small"))]
    assert names == ["lte-turbo-6144", "wifi-ldpc-1944-5/6", "cc-wifi-4000"]
    assert [frame.options.force_table for frame in chosen_frames(load_build("kautz22"))][2]


@pytest.mark.long
def test_the_cores_netlist_decodes_as_the_model_does_and_a_broken_one_does_not(library, tmp_path):
    build = replace(load_build("small"), asips=2, column_slots=4, max_rounds=48)
    netlist = map_core(build, library, tmp_path)
    names = ("lte-turbo-40", "wifi-ldpc-648-5/6", "cc-wifi-18")
    frames = chosen_frames(build, names)
    assert all(cost.logic > 0 for cost in decode(netlist, library.volts, build, frames))

    ram = next(ram for ram in netlist.rams if "u_channel_mem" in ram.name)
    for each in netlist.rams:
        if each.instance == ram.instance and "u_channel_mem" in each.name:
            each.nets["write_data_i"][::9] = 1  # the lowest bit of each lane
    with pytest.raises(MismatchError, match="decisions for lte-turbo-40 are not the model's"):
        decode(netlist, library.volts, build, frames)
