import json

import pytest

from udec.errors import UdecError
from udec_sim.implement.fpga import ecp5
from udec_sim.rtl.synthesis import run_tool

SUMS = """
module udec_top(input [9:0] a, b, c, d, input s, t, output [9:0] masked, chosen, taken, twice,
                shared, signs, output [10:0] carried, output less);
  assign masked  = (s ? a : '0) - b;
  assign chosen  = a + (s ? b : c);
  assign taken   = d - (t ? b : c);
  assign shared  = c & d;
  assign twice   = shared + a;
  assign signs   = (b ^ {10{s}}) + (d & {10{t}});
  assign carried = (a | d) + c;
  assign less    = (a & b) < d;
endmodule
"""
MITER = """
read_json both.json
read_verilog -defer +/lattice/common_sim.vh +/lattice/ccu2c_sim.vh
miter -equiv -make_assert mapped packed miter
hierarchy -top miter; proc; flatten -wb; opt_clean
sat -verify -prove-asserts miter
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sums")
    (folder / "sums.sv").write_text(SUMS)
    ecp5.synthesise([folder / "sums.sv"], folder)
    return folder


@pytest.fixture
def mapped(folder):
    return json.loads((folder / "mapped.json").read_text())["modules"]["udec_top"]


@pytest.fixture
def packed(folder):
    return json.loads((folder / "netlist.json").read_text())["modules"]["udec_top"]


def cells(module, kind):
    return [cell for cell in module["cells"].values() if cell["type"] == kind]


def prove_equal(mapped, packed, folder):
    for adder in cells(packed, "CCU2C"):
        if adder["connections"]["COUT"] == ["x"]:
            del adder["connections"]["COUT"]
    (folder / "both.json").write_text(json.dumps({"modules": {"mapped": mapped, "packed": packed}}))
    (folder / "miter.ys").write_text(MITER)
    run_tool(["yosys", "miter.ys"], folder / "miter.log")


def test_luts_move_into_the_adders(mapped, packed):
    assert len(cells(packed, "CCU2C")) == len(cells(mapped, "CCU2C"))
    assert len(cells(packed, "LUT4")) <= len(cells(mapped, "LUT4")) - 40


def test_only_carries_that_are_read_stay(packed):
    assert [adder["connections"]["COUT"] for adder in cells(packed, "CCU2C")].count(["x"]) == 6


def test_the_packed_netlist_is_proved_equal(mapped, packed, tmp_path):
    prove_equal(mapped, packed, tmp_path)


def test_that_proof_sees_a_wrong_carry(mapped, packed, tmp_path):
    for adder in cells(packed, "CCU2C"):
        if adder["connections"]["D0"] == ["1"]:
            adder["parameters"]["INIT0"] = adder["parameters"]["INIT0"][:12] + "0000"
    with pytest.raises(UdecError):
        prove_equal(mapped, packed, tmp_path)
    assert "proof did fail" in (tmp_path / "miter.log").read_text()
