"""Asks ABC about a circuit's assertions. Only its own word for a proof counts as one."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from udec_sim.signoff.formal.circuit import Circuit
from udec_sim.toolchain.tools import run_captured

TIME_LIMIT = 120  # seconds for each question
SEARCH_DEPTH = 64  # cycles within which a cover or a counterexample must lie

_FIRST_TRY_SECONDS = 10

# Can the targets hold for some cycles, from any state at all, and fail in the next? ABC's own `ind`
# asks the same of an older SAT solver, which is too slow for the packer's widest shifter.
_INDUCTION_STEP = (
    "orpos; frames -F {frames}; comb; cone -O 0 -R {frames}; "  # an output for each cycle's failure
    "swappos -N {depth}; constr -N {depth}; fold; "  # of which all but the last are ruled out
    "&get; &kissat"
)
_REFUTED = re.compile(r"Output (\d+) of miter .* was asserted in frame")
_ONE_REFUTED = re.compile(r"Output +(\d+) was asserted in frame")


@dataclass(frozen=True)
class Counterexample:
    """The circuit's inputs in each cycle, up to the one in which `label` fails."""

    label: str
    inputs: Sequence[str]


def by_induction(
    circuit: Circuit, targets: Sequence[str], given: Collection[str], depth: int
) -> bool:
    """Tell whether the targets hold in the first `depth` cycles, and after any so many in a row."""
    base = _abc(circuit, "base", f"bmc3 -F {depth}", targets, given)
    if f"No output asserted in {depth} frames" not in base:
        return False
    step = _INDUCTION_STEP.format(depth=depth, frames=depth + 1)
    return "Result: Unsatisfiable" in _abc(circuit, "step", step, targets, given)


def by_pdr(circuit: Circuit, targets: Sequence[str]) -> tuple[bool, Counterexample | None]:
    """Prove or refute the targets, or neither, by property-directed reachability: no lemmas."""
    script = "scleanup; pdr -T {}; write_cex -a inputs.txt"
    said = _abc(circuit, "pdr", script.format(_FIRST_TRY_SECONDS), targets)
    if "Property proved" not in said:
        # PDR can take minutes over a deep counterexample that a plain search finds at once.
        if found := search(circuit, targets, _FIRST_TRY_SECONDS):
            return False, found
        said = _abc(circuit, "pdr", script.format(TIME_LIMIT), targets)
    return "Property proved" in said, _counterexample(circuit, targets, said)


def search(
    circuit: Circuit, targets: Sequence[str], seconds: int = TIME_LIMIT, depth: int | None = None
) -> Counterexample | None:
    """Look for the shortest run that refutes a target. To find none proves nothing."""
    script = f"scleanup; bmc3 -F {depth or SEARCH_DEPTH} -T {seconds}; write_cex -a inputs.txt"
    return _counterexample(circuit, targets, _abc(circuit, "search", script, targets))


def refuted_within(circuit: Circuit, targets: Sequence[str], depth: int) -> list[str]:
    """Return the targets that a brief search can refute in so many cycles."""
    left = list(targets)
    while left and (found := search(circuit, left, _FIRST_TRY_SECONDS, depth)):
        left.remove(found.label)
    return [label for label in targets if label not in left]


def first_unrefuted(circuit: Circuit, targets: Sequence[str]) -> str | None:
    """Look for a run that refutes each target, and return the first that has none."""
    script = f"scleanup; bmc3 -a -F {SEARCH_DEPTH} -T {_FIRST_TRY_SECONDS}"
    refuted = set(map(int, _ONE_REFUTED.findall(_abc(circuit, "all", script, targets))))
    # One search for all is the quickest, but ABC can crash in it. So what it missed gets its own.
    missed = (label for number, label in enumerate(targets) if number not in refuted)
    return next((label for label in missed if not search(circuit, [label])), None)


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
