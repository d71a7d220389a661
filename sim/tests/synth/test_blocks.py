"""Area by block, on circuits small enough to work out on paper."""

import json

import pytest

from udec.errors import UdecError
from udec_sim.implement.synth import blocks, target
from udec_sim.implement.synth.blocks import BLOCKS, REPEATED, blocks_table, measure_blocks
from udec_sim.implement.synth.gates import Area
from udec_sim.rtl.files import RTL_FOLDER

DESIGN = """
module nands(input [3:0] a, b, output [3:0] y); assign y = ~(a & b); endmodule

// A NOR, and a second one whose output the holder leaves open.
module nors(input a, b, c, output y, z); assign y = ~(a | b), z = ~(a | c); endmodule

// With `on` tied high this is only a flip-flop.
module stage(input clk, on, d, output logic q); always_ff @(posedge clk) if (on) q <= d; endmodule

module lane(input clk, input [3:0] a, b, output [3:0] y, output n, q, output [2:0] word);
  nands u_nands(.a, .b, .y);
  nors u_nors(.a(a[0]), .b(a[1]), .c(a[2]), .y(n), .z());
  stage u_stage(.clk, .on(1'b1), .d(a[3]), .q);
  udec_ram #(.Depth(10), .Width(3)) u_ram(
    .clk_i(clk), .write_i(a[0]), .write_addr_i(a), .write_data_i(b[2:0]),
    .read_i(b[3]), .read_addr_i(b), .read_data_o(word));
endmodule

module top(input clk, x, input [47:0] a, b, output [47:0] y, output [11:0] n, q,
           output [35:0] words, output not_x);
  assign not_x = !x;
  for (genvar i = 0; i < 12; i++) begin : g_lane
    lane u_lane(.clk, .a(a[4*i+:4]), .b(b[4*i+:4]), .y(y[4*i+:4]), .n(n[i]), .q(q[i]),
                .word(words[3*i+:3]));
  end
endmodule
"""


def measure(text, folder, blocks=(), repeated=()):
    source = folder / "design.sv"
    source.write_text(text)
    files = [RTL_FOLDER / "common" / "udec_ram.sv", source]
    return measure_blocks(files, "top", folder, blocks, repeated)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("blocks")


@pytest.fixture(scope="module")
def top(folder):
    return measure(DESIGN, folder, ["lane", "nands", "stage"], ["lane"])


def test_each_block_has_the_area_worked_out_on_paper(top):
    own = {block.module: (depth, block.copies, block.own) for depth, block in top.walk()}
    assert own == {
        "top": (0, 1, Area(transistors=2)),
        "lane": (1, 12, Area(transistors=12 * 4, memory_bits=12 * 30, rams=12)),
        "nands": (2, 12, Area(transistors=12 * 16)),
        "stage": (2, 12, Area(transistors=12 * 24, flip_flops=12)),
    }
    assert top.area.gates == 0.5 + 12 * (1 + 4 + 6)


@pytest.mark.usefixtures("top")
def test_a_repeated_module_is_synthesised_once(folder):
    assert (folder / "synthesis.log").read_text().count("netlist of module `\\nands$") == 1


def test_a_row_includes_those_below_it(top):
    rows = [line.split() for line in blocks_table(top).splitlines()]
    assert rows[3:-2] == [
        ["lane", "12", "11", "132", "99.6%", "12", "360", "12"],
        ["stage", "12", "6", "72", "54.3%", "12", "0", "0"],
        ["nands", "12", "4", "48", "36.2%", "0", "0", "0"],
    ]


def test_the_totals_are_written_as_json(top, monkeypatch, tmp_path):
    monkeypatch.setattr(target, "measure_blocks", lambda *_: top)
    monkeypatch.setattr(target, "work_folder", lambda *_: tmp_path)
    assert target.synth.run({"TABLE": "blocks", "JSON": str(tmp_path / "area.json")})
    totals = {"build": "default", "gates": 132, "flip_flops": 12, "memory_bits": 360, "rams": 12}
    assert (tmp_path / "area.json").read_text() == json.dumps(totals, indent=2) + "\n"


def test_reconfigurations_share_is_that_of_its_blocks(top, monkeypatch):
    monkeypatch.setattr(blocks, "RECONFIGURATION", {"stage", "nands"})
    assert blocks_table(top).endswith("Reconfiguration has 120 gates, 90.6%, and 0 memory bits.")


def test_a_latch_is_refused(tmp_path):
    with pytest.raises(UdecError, match=r"no known area: \$_DLATCH"):
        measure(
            "module top(input e, d, output logic q); always_latch if (e) q = d; endmodule", tmp_path
        )


def test_a_loop_is_refused(tmp_path):
    with pytest.raises(UdecError, match="yosys failed"):
        measure("module top(input a, b, output y); assign y = a & (b ^ y); endmodule", tmp_path)
    assert "found logic loop" in (tmp_path / "synthesis.log").read_text()


def test_every_block_is_a_module_of_the_rtl():
    assert set(REPEATED) <= BLOCKS <= {path.stem for path in RTL_FOLDER.rglob("*.sv")}
