"""Checks by structure that no output of the core depends on an input in the same cycle."""

import json
from collections.abc import Iterator, Mapping
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from udec.errors import UdecError
from udec_sim.rtl.synthesis import run_yosys
from udec_sim.signoff.formal.circuit import black_boxes
from udec_sim.signoff.formal.kinds import Variant

Bit = int | str  # a net's number, or a constant
Reach = Mapping[str, frozenset[str]]  # for each output, the inputs that reach it

_TOP = "udec_top"
_RESET = "aresetn"
_FOLLOW_THE_RESET = ("stream_resetn", "*valid", "*ready")  # as docs/integration.md says

# The array is most of the design. Like any cell that is not listed here, it is taken to join each
# of its inputs to each of its outputs, which can only add paths.
_ABSTRACTED = ("udec_array",)
_CLOCKED = ("$dff", "$dffe", "$sdff", "$sdffe", "$sdffce")
_BITWISE = ("$and", "$or", "$xor", "$xnor", "$not", "$buf", "$mux")


def trace(files: list[Path], folder: Path) -> Reach:
    """Elaborate the top level, and find what reaches each output with no register on the way."""
    folder.mkdir(parents=True, exist_ok=True)
    run_yosys(files, _TOP, "write_json netlist.json", folder, black_boxes(_ABSTRACTED))
    top = json.loads((folder / "netlist.json").read_bytes())["modules"][_TOP]

    fan_in: dict[Bit, list[Bit]] = {}
    for cell in top["cells"].values():
        fan_in.update(_arcs(cell))
    ports = top["ports"].items()
    inputs = {name: set(port["bits"]) for name, port in ports if port["direction"] == "input"}
    cones = {name: _cone(port["bits"], fan_in) for name, port in ports if name not in inputs}
    return {
        output: frozenset(name for name, bits in inputs.items() if bits & cone)
        for output, cone in cones.items()
    }


def forbidden(reach: Reach) -> list[str]:
    """Describe each path that the core promises not to have."""
    return [
        f"{output} depends on {source}"
        for output, sources in reach.items()
        for source in sorted(sources)
        if not (source == _RESET and _follows_the_reset(output))
    ]


def find_promised(reach: Reach) -> int:
    """Count the paths from the reset that the core does promise. They show that tracing works."""
    promised = list(filter(_follows_the_reset, reach))
    if missing := [output for output in promised if _RESET not in reach[output]]:
        raise UdecError(f"{_RESET} does not reach {', '.join(missing)} in the same cycle")
    return len(promised)


def refute_variant(variant: Variant, files: list[Path], folder: Path) -> None:
    """Show that the variant's own path is found in `files`, which have its fault."""
    if variant.refuted_by not in forbidden(trace(files, folder)):
        raise UdecError(f"the broken variant '{variant.name}' did not show: {variant.refuted_by}")


def _follows_the_reset(output: str) -> bool:
    return any(fnmatchcase(output, pattern) for pattern in _FOLLOW_THE_RESET)


def _arcs(cell: Mapping[str, Any]) -> Iterator[tuple[Bit, list[Bit]]]:
    """Yield each bit that a cell drives, with the bits that it follows in the same cycle."""
    if cell["type"] in _CLOCKED:
        return
    ports = [(cell["port_directions"][name], bits) for name, bits in cell["connections"].items()]
    inputs = [bits for direction, bits in ports if direction != "output"]
    every = [bit for bits in inputs for bit in bits]
    for driven in (bits for direction, bits in ports if direction != "input"):
        for place, bit in enumerate(driven):
            if cell["type"] in _BITWISE:
                # A select, or an operand that is extended, may reach any bit.
                own = (
                    bits[place : place + 1] if len(bits) == len(driven) else bits for bits in inputs
                )
                yield bit, [source for bits in own for source in bits]
            else:
                yield bit, every


def _cone(bits: list[Bit], fan_in: Mapping[Bit, list[Bit]]) -> set[Bit]:
    cone, fresh = set(bits), set(bits)
    while fresh:
        fresh = {source for bit in fresh for source in fan_in.get(bit, ())} - cone
        cone |= fresh
    return cone
