"""Asks ABC about a circuit's assertions. Only its own word for a proof counts as one."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from udec_sim.signoff.formal.circuit import Circuit
from udec_sim.toolchain.tools import run_captured

TIME_LIMIT = 120  # seconds for each question
SEARCH_DEPTH = 64  # cycles within which a cover or a counterexample must lie

_GLANCE_SECONDS = 2

# Can the targets hold in one cycle, from any state at all, and fail in the next? ABC's own `ind`
# asks the same of an older SAT solver, which is too slow for the packer's widest shifter.
_INDUCTION_STEP = (
    "orpos; frames -F 2; comb; cone -O 0 -R 2; "  # an output for a failure in each cycle
    "swappos -N 1; constr -N 1; fold; "  # of which the first is ruled out
    "&get; &kissat"
)
_REFUTED = re.compile(r"Output (\d+) of miter .* was asserted in frame")


@dataclass(frozen=True)
class Counterexample:
    """The circuit's inputs in each cycle, up to the one in which `label` fails."""

    label: str
    inputs: Sequence[str]


def by_induction(circuit: Circuit, targets: Sequence[str], given: Collection[str]) -> bool:
    """Tell whether the targets hold in the first cycle, and then from each cycle to the next."""
    base = _abc(circuit, "base", "bmc3 -F 1", targets, given)
    if "No output asserted in 1 frames" not in base:
        return False
    return "Result: Unsatisfiable" in _abc(circuit, "step", _INDUCTION_STEP, targets, given)


def by_pdr(circuit: Circuit, targets: Sequence[str]) -> tuple[bool, Counterexample | None]:
    """Prove or refute the targets, or neither, by property-directed reachability: no lemmas."""
    # PDR can take minutes over a deep counterexample that a plain search finds at once.
    if found := search(circuit, targets, _GLANCE_SECONDS):
        return False, found
    said = _abc(circuit, "pdr", "scleanup; pdr; write_cex -a inputs.txt", targets)
    return "Property proved" in said, _counterexample(circuit, targets, said)


def search(
    circuit: Circuit, targets: Sequence[str], seconds: int = TIME_LIMIT
) -> Counterexample | None:
    """Look for the shortest run that refutes a target. To find none proves nothing."""
    script = f"scleanup; bmc3 -F {SEARCH_DEPTH} -T {seconds}; write_cex -a inputs.txt"
    return _counterexample(circuit, targets, _abc(circuit, "search", script, targets))


def _counterexample(circuit: Circuit, targets: Sequence[str], said: str) -> Counterexample | None:
    refuted = _REFUTED.search(said)
    if not refuted:
        return None
    witness = (circuit.folder / "inputs.txt").read_text(encoding="ascii")
    _latches, *cycles = witness.partition("#")[0].split()
    return Counterexample(targets[int(refuted[1])], cycles)


def _abc(
    circuit: Circuit, name: str, script: str, targets: Sequence[str], given: Collection[str] = ()
) -> str:
    """Return what ABC says, and keep it in a log. `fold` builds the assumptions into the logic."""
    circuit.write_problem(circuit.folder / f"{name}.aig", targets, given)
    command = ["yosys-abc", "-s", "-c", f"read {name}.aig; fold; strash; {script}"]
    said = run_captured(command, circuit.folder, TIME_LIMIT).stdout
    (circuit.folder / f"{name}.log").write_text(said, encoding="utf-8")
    return said
