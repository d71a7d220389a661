import json

import pytest

from udec_sim.implement.fpga import amd, ecp5, target

COUNTER = """
module udec_top(input logic aclk, output logic [15:0] count);
  always_ff @(posedge aclk) count <= count + 1'b1;
endmodule
"""


@pytest.fixture
def run(monkeypatch, tmp_path, capsys):
    """The real tools, on a design that takes them seconds."""
    source = tmp_path / "counter.sv"
    source.write_text(COUNTER)
    for family in (amd, ecp5):
        monkeypatch.setattr(family, "sources", lambda *_: [source])
    monkeypatch.setattr(target, "work_folder", lambda *_: tmp_path)

    def main(*arguments):
        return target.fpga.main(arguments), capsys.readouterr()

    return main


@pytest.mark.long
@pytest.mark.parametrize(("mhz", "status", "verdict"), [(50, 0, "meets"), (900, 1, "MISSES")])
def test_the_verdict_follows_the_routed_clock(run, tmp_path, mhz, status, verdict):
    returned, printed = run("FAMILY=ecp5", f"MHZ={mhz}")
    (clock,) = json.loads((tmp_path / "report.json").read_text())["fmax"].values()
    assert returned == status
    assert f"{clock['achieved']:.1f} MHz, which {verdict} {mhz} MHz" in printed.out
    assert "flip-flops 16 83,640" in " ".join(printed.out.split())


@pytest.mark.long
def test_a_faster_grade_meets_a_clock_that_the_slowest_misses(run):
    goal = ("FAMILY=ecp5", "MHZ=360")
    (slow, slow_text), (fast, fast_text) = run(*goal, "GRADE=6"), run(*goal)
    assert (slow, fast) == (1, 0)
    assert "speed grade 6" in slow_text.out
    assert "speed grade 8" in fast_text.out


@pytest.mark.long
def test_amd_cells_are_counted_as_the_vendor_does(run, tmp_path):
    (tmp_path / "counter.sv").write_text(
        """
        module udec_top(input aclk, input [9:0] at, input [17:0] data, input [5:0] six,
                        output logic [17:0] word, output logic odd);
          logic [17:0] words[1024];
          always_ff @(posedge aclk) begin
            words[at] <= data;
            word      <= words[at];
            odd       <= ^six;
          end
        endmodule
        """
    )
    status, printed = run("FAMILY=amd")
    counts = dict(line.rsplit(maxsplit=1) for line in printed.out.splitlines()[2:])
    assert status == 0
    assert counts == {"LUT6s": "1", "flip-flops": "1", "block RAMs": "0.5", "DSP slices": "0"}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["BUILD=nothing"], "unknown build"),
        (["MHZ=0"], "MHZ must"),
        (["GRADE=9"], "choose from 6, 7, 8"),
        (["FAMILY=ice40"], "choose from amd, ecp5"),
        (["BULID=small"], "unknown variable BULID"),
    ],
)
def test_bad_input_gets_one_line(run, arguments, message):
    status, printed = run(*arguments)
    assert (status, printed.err.count("\n")) == (2, 1)
    assert message in printed.err
