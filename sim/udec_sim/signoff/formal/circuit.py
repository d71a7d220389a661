"""Turns a harness and its RTL into an and-inverter graph, and a solver's trace into a waveform."""

import json
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

from udec_sim.rtl.synthesis import run_tool, run_yosys
from udec_sim.signoff.formal.kinds import Parameters, Proof

_BOUND = "u_proof."  # the instance of a harness that is bound into the RTL

# An abstracted module's outputs become inputs, and only what the properties depend on is kept.
# No pass here may choose a register's first value, or an X: the solver is to try them all.
_ELABORATE = """
expose -evert t:udec_*
delete -output
opt_clean
check -assert
chformal -lower
tee -q -o covers.txt select -list t:$cover
opt_expr -keepdc
wreduce -keepdc
peepopt
memory_map
opt_clean
write_rtlil design.il
techmap -map cover.v -map +/techmap.v
opt_clean
setundef -anyseq
dffunmap
aigmap
write_aiger -zinit -map circuit.map -ywmap circuit.json circuit.aig
"""

# AIGER has no covers. To reach one is to refute its opposite.
_COVER_AS_ASSERTION = r"""
module \$cover (input A, input EN);
  \$assert _TECHMAP_REPLACE_ (.A(!A), .EN(EN));
endmodule
"""

_REPLAY = """
read_rtlil design.il
setundef -zero
sim -q -hdlname -clock {clock} -r trace.aiw -map circuit.map -vcd counterexample.vcd
"""


@dataclass(frozen=True)
class Circuit:
    """An elaborated harness in `folder`. Its assertions and covers go by their labels."""

    folder: Path
    labels: Sequence[str]  # in the order of the AIGER file
    covers: Sequence[str]
    clock: str

    @property
    def assertions(self) -> list[str]:
        return [label for label in self.labels if label not in self.covers]

    def write_problem(self, path: Path, targets: Sequence[str], given: Collection[str]) -> None:
        """Write an AIGER file that asserts only `targets`, and also assumes the assertions `given`.

        The gates are binary, but the lines before them are text: the header, and then one for each
        latch, output, bad state and constraint.
        """
        header, body = (self.folder / "circuit.aig").read_bytes().split(b"\n", 1)
        sizes = [int(size) for size in header.split()[1:]]
        _, _, latches, outputs, _, bad_states, constraints = sizes[:7]
        first_bad = latches + outputs
        first_constraint = first_bad + bad_states
        *lines, gates = body.split(b"\n", first_constraint + constraints)

        bad = dict(zip(self.labels, lines[first_bad:first_constraint], strict=True))
        assumed = [*lines[first_constraint:], *(b"%d" % (int(bad[label]) ^ 1) for label in given)]
        header = b"aig %d %d %d %d %d %d %d" % (*sizes[:5], len(targets), len(assumed))
        asserted = [bad[label] for label in targets]
        path.write_bytes(b"\n".join([header, *lines[:first_bad], *asserted, *assumed, gates]))

    def write_waveform(self, inputs: Sequence[str]) -> Path:
        """Simulate a solver's inputs, a line for each cycle, and return the VCD file."""
        latches = json.loads((self.folder / "circuit.json").read_bytes())["latch_count"]
        lines = ["1", "b0", "0" * latches, *inputs, "."]
        (self.folder / "trace.aiw").write_text("\n".join(lines) + "\n", encoding="ascii")
        run_tool(["yosys", "-p", _REPLAY.format(clock=self.clock)], self.folder / "replay.log")
        return self.folder / "counterexample.vcd"


def black_boxes(modules: Sequence[str]) -> list[str]:
    """Return the options with which slang keeps only these modules' ports."""
    return [f"--blackboxed-module {module}" for module in modules]


def elaborate(files: list[Path], proof: Proof, parameters: Parameters, folder: Path) -> Circuit:
    """Elaborate a proof's harness, which finds its parameters in `udec_proof_pkg`."""
    top = proof.bound_in or proof.harness
    folder.mkdir(parents=True, exist_ok=True)
    package = folder / "udec_proof_pkg.sv"
    constants = "".join(f"  localparam int {key} = {value};\n" for key, value in parameters.items())
    package.write_text(f"package udec_proof_pkg;\n{constants}endpackage\n", encoding="utf-8")
    (folder / "cover.v").write_text(_COVER_AS_ASSERTION, encoding="utf-8")
    run_yosys([package, *files], top, _ELABORATE, folder, black_boxes(proof.abstracted))

    paths = json.loads((folder / "circuit.json").read_bytes())["asserts"]
    covers = (folder / "covers.txt").read_text(encoding="utf-8").split()
    return Circuit(
        folder,
        labels=[path[-1].removeprefix("\\").removeprefix(_BOUND) for path in paths],
        covers=sorted(cover.removeprefix(f"{top}/").removeprefix(_BOUND) for cover in covers),
        clock="aclk" if top == "udec_top" else "clk_i",
    )
