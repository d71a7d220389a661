"""What the RTL does only in simulation, but for the faults of tb/assertions.toml."""

import re
from pathlib import Path

import pytest

from udec.builds import build_names, load_build
from udec_sim.rtl.build_package import build_package
from udec_sim.rtl.files import RTL_FOLDER, compiled_files
from udec_sim.toolchain.tools import run_captured
from udec_sim.verilated.model import Model, Program

PACKAGES = [path for path in compiled_files(RTL_FOLDER) if path.name.endswith("_pkg.sv")][:4]
DEFAULT = build_package(load_build("default"))
BUILD_CHECK = RTL_FOLDER / "config" / "udec_build_check.sv"

# It reads a word as its low lane is written, then the same word, then another as this is written.
RAM_BENCH = """
module bench;
  logic        clk = 0, address = 0;
  logic [1:0]  write = 2'b11;
  logic [15:0] data = 16'h1234, word;

  udec_ram #(.Width(16), .Lanes(2)) u_ram (clk, write, address, data, 1'b1, 1'b0, word);

  int cycle = 0;
  always #1 clk = !clk;
  always @(negedge clk) if ($time > 0) begin
    if (cycle > 0) $display("word %h", word);
    cycle   <= cycle + 1;
    write   <= cycle == 1 ? 2'b00 : 2'b01;
    address <= cycle == 2;
    data    <= 16'hffcb;
    if (cycle == 3) $finish;
  end
endmodule
"""

POWER_UP = """
#include <cstdlib>

#include "Vtop.h"

int main(int, char** argv) {
  const int seed = std::atoi(argv[1]);
  Verilated::randReset(2);
  Verilated::randSeed(seed);
  Vtop core;
  core.s_axis_ctrl_tvalid = core.s_axis_llr_tvalid = 0;
  core.s_axil_awvalid = core.s_axil_wvalid = core.s_axil_arvalid = 0;
  for (int cycle = 0; cycle < 60; ++cycle) {
    core.aresetn = cycle != seed % 30;
    for (const int level : {0, 1}) {
      core.aclk = level;
      core.eval();
    }
  }
}
"""


def on_icarus(folder: Path, top: str, *words: str | Path, package: str = DEFAULT) -> str:
    """Return what a module says as it starts. It must fail if and only if that is fatal."""
    (folder / "build.sv").write_text(package)
    compiled = run_captured(
        ["iverilog", "-g2012", "-s", top, "build.sv", *PACKAGES, *words], folder
    )
    assert compiled.returncode == 0, compiled.stdout
    run = run_captured(["vvp", "-n", "a.out"], folder)
    assert bool(run.returncode) == ("FATAL" in run.stdout)
    return run.stdout


def on_verilator(folder: Path, top: str, *words: str | Path, package: str = DEFAULT) -> str:
    (folder / "build.sv").write_text(package)
    flags = ["--binary", "-Wno-fatal", "--top-module", top, "-o", "run", "-MAKEFLAGS", "OPT_FAST="]
    compiled = run_captured(["verilator", *flags, "build.sv", *PACKAGES, *words], folder)
    assert compiled.returncode == 0, compiled.stdout
    return run_captured([folder / "obj_dir" / "run"], folder).stdout


def default_with(**values: int) -> str:
    package = DEFAULT
    for name, value in values.items():
        package, count = re.subn(rf"(int {name} +=) \d+", rf"\1 {value}", package)
        assert count == 1
    return package


@pytest.mark.parametrize("name", build_names())
def test_a_shipped_build_is_accepted(name, tmp_path):
    package = build_package(load_build(name))
    assert on_icarus(tmp_path, "udec_build_check", BUILD_CHECK, package=package) == ""


@pytest.mark.parametrize(
    "values",
    [
        *(
            {name: int(most) + 1}
            for name, most in re.findall(r'"(\w+)", \1, \d+, (\d+)\)', BUILD_CHECK.read_text())
        ),
        {"NumAsips": 1},
        {"MaxWindow": 48},
        {"CoreCycles": 2},
        {"ExtrinsicW": 6, "ChannelW": 7},
        {"TableBuses": 5, "NumAsips": 4},
        {"LdpcLanes": 16},
        {"SymbolRows": 4096},
        {"TableRows": 0},
        {"ColumnSlots": 3, "NumAsips": 32},
        {"PosteriorW": 6, "MessageW": 7},
        {"MaxConstraint": 9, "MaxStates": 8},
    ],
    ids=str,
)
def test_a_value_of_the_build_that_is_out_of_range_is_named(values, tmp_path):
    name, value = next(iter(values.items()))
    said = on_icarus(tmp_path, "udec_build_check", BUILD_CHECK, package=default_with(**values))
    assert f": {name} is {value}, need " in said


@pytest.mark.parametrize(
    ("module", "name", "value"),
    [
        ("udec_addr_gen", "Symbols", 3),
        ("udec_ram", "Depth", 1),
        ("udec_ram", "Lanes", 3),
        ("udec_rotator", "Lanes", 3),
        ("udec_shared_ram", "NarrowLanes", 3),
        ("udec_shared_ram", "Pages", 3),
    ],
)
def test_a_modules_impossible_parameter_is_named(module, name, value, tmp_path):
    files = [*sorted((RTL_FOLDER / "common").iterdir()), RTL_FOLDER / "asip" / "udec_addr_gen.sv"]
    said = on_icarus(tmp_path, module, f"-P{module}.{name}={value}", *files)
    assert f"{module}: {name} is {value}, need " in said


@pytest.mark.long
def test_verilator_names_a_value_too(tmp_path):
    said = on_verilator(tmp_path, "udec_build_check", BUILD_CHECK, package=default_with(Degree=5))
    assert ": Degree is 5, need 2 to 4" in said


@pytest.mark.parametrize(
    ("simulate", "spoilt"),
    [(on_icarus, "12xx"), pytest.param(on_verilator, "1235", marks=pytest.mark.long)],
)
def test_only_a_lane_that_is_read_while_it_is_written_is_spoilt(simulate, spoilt, tmp_path):
    (tmp_path / "bench.sv").write_text(RAM_BENCH)
    said = simulate(tmp_path, "bench", "bench.sv", RTL_FOLDER / "common" / "udec_ram.sv")
    assert re.findall(r"word (\w+)", said) == [spoilt, "12cb", "12cb"]


@pytest.mark.long
def test_no_assertion_fails_from_a_random_state_before_or_after_one_cycle_of_reset(tmp_path):
    (tmp_path / "main.cpp").write_text(POWER_UP)
    (tmp_path / "top.sv").write_text(
        re.sub(r"\budec_top\b", "udec_power_up", (RTL_FOLDER / "udec_top.sv").read_text())
    )
    program = Program("udec_power_up", [tmp_path / "top.sv"], tmp_path / "main.cpp")
    linked = Model(load_build("default")).link(program)
    for seed in range(1, 301):
        run = run_captured([linked, str(seed)])
        assert (run.returncode, run.stdout) == (0, ""), seed
