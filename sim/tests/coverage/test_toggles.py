import shutil
import subprocess

import pytest

from udec_sim.signoff.coverage.code import read_counts
from udec_sim.support.folders import PROJECT_ROOT, work_folder
from udec_sim.toolchain.tools import tool_environment
from udec_sim.verilated.model import COVERAGE_FLAGS

DESIGN = """
module top;
  logic [2:0] narrow = '0;  logic [39:0] quad = '0;  logic [79:0] wide = '0;
  initial begin
    #1 {narrow[2], quad[35], wide[1], wide[79]} = '1;
    #1 wide[1] = 1'b0;
    #1 $finish;
  end
endmodule
"""


@pytest.mark.long
def test_only_the_bits_that_toggle_are_counted():
    folder = work_folder("toggle-counts")
    (folder / "top.sv").write_text(DESIGN)
    shutil.copy(PROJECT_ROOT / "sim/udec_sim/verilated/toggle_counts.h", folder)
    flags = ["--binary", *COVERAGE_FLAGS["toggles"], "-CFLAGS", "-I.."]
    for command in (["verilator", *flags, "top.sv"], ["obj_dir/Vtop"]):
        subprocess.run(command, cwd=folder, env=tool_environment(), check=True, capture_output=True)

    counts = read_counts(folder / "coverage.dat", {"top.sv": ""})
    toggled = {point.name for point, hits in counts.items() if hits and point.metric == "toggle"}
    rises = {f"{bit}:0->1" for bit in ("narrow[2]", "quad[35]", "wide[1]", "wide[79]")}
    assert toggled == {*rises, "wide[1]:1->0"}
