"""What a proof must do: prove its assertions, reach its covers and find its variants' faults."""

from fnmatch import fnmatchcase
from pathlib import Path

from udec.errors import UdecError
from udec_sim.signoff.formal import solver
from udec_sim.signoff.formal.circuit import Circuit
from udec_sim.signoff.formal.kinds import Variant
from udec_sim.support.folders import shown


def prove_assertions(circuit: Circuit, by_pdr: str, depth: int) -> None:
    """Prove those that match `by_pdr`, and then the rest by induction over `depth` cycles."""
    if not _properties(circuit):
        raise UdecError("no assertion is left after elaboration")
    first = [label for label in circuit.assertions if fnmatchcase(label, by_pdr)]
    rest = [label for label in circuit.assertions if label not in first]

    proved, found = solver.by_pdr(circuit, first) if first else (True, None)
    if not proved:
        raise _unproved(circuit, found)
    if rest and not solver.by_induction(circuit, rest, first, depth):
        # A lemma usually breaks first, but a broken property tells the reader more.
        found = solver.search(circuit, _properties(circuit)) or solver.search(circuit, rest)
        raise _unproved(circuit, found)


def reach_covers(circuit: Circuit) -> None:
    """Show that the assumptions leave room for each cover."""
    if not circuit.covers:
        raise UdecError("there is no cover, so the assumptions may rule out everything")
    if missed := solver.first_unrefuted(circuit, circuit.covers):
        raise UdecError(f"the cover {missed} was not reached {_within_limits(circuit)}")


def edited_copy(variant: Variant, rtl: Path, folder: Path) -> Path:
    """Write the variant's file, with its fault, into `folder`."""
    text = (rtl / variant.file).read_text(encoding="utf-8")
    if (matches := text.count(variant.old)) != 1:
        raise UdecError(
            f"the broken variant '{variant.name}' no longer matches: "
            f"{variant.file} has `{variant.old}` {matches} times, not once"
        )
    folder.mkdir(parents=True, exist_ok=True)
    copy = folder / Path(variant.file).name
    copy.write_text(text.replace(variant.old, variant.new), encoding="utf-8")
    return copy


def refute_variant(circuit: Circuit, variant: Variant) -> None:
    """Show that the variant's own assertion fails in `circuit`, which has its fault."""
    targets = [label for label in circuit.assertions if _name(label) == variant.refuted_by]
    if not (targets and solver.search(circuit, targets)):
        raise UdecError(
            f"the broken variant '{variant.name}' was not refuted by {variant.refuted_by} "
            f"{_within_limits(circuit)}"
        )


def _name(label: str) -> str:
    """Return a label without the instances and generate blocks that it lies in."""
    return label.rpartition(".")[2]


def _properties(circuit: Circuit) -> list[str]:
    return [label for label in circuit.assertions if not _name(label).startswith("lemma_")]


def _unproved(circuit: Circuit, found: solver.Counterexample | None) -> UdecError:
    if not found:
        return UdecError(f"undecided: no proof, and no counterexample {_within_limits(circuit)}")
    waveform = shown(circuit.write_waveform(found.inputs))
    lines = [f"{found.label} fails in cycle {len(found.inputs) - 1}", f"waveform: {waveform}"]
    # The solver names any one of those that fail first, and another may be nearer to the cause.
    rest = [label for label in _properties(circuit) if label != found.label]
    if others := solver.refuted_within(circuit, rest, len(found.inputs)):
        lines.append(f"these can fail as soon: {', '.join(sorted(others))}")
    return UdecError("\n".join(lines))


def _within_limits(circuit: Circuit) -> str:
    limits = f"within {solver.SEARCH_DEPTH} cycles and {solver.TIME_LIMIT} s"
    return f"{limits}\nlogs: {shown(circuit.folder)}"
