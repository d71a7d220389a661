"""Packs an ECP5 netlist's carry chains as a vendor's tool would, which Yosys and nextpnr do not.

Each half of a CCU2C has a whole LUT4, of which an adder uses two inputs. So the LUT before it can
often move in. And nextpnr spends a slice on every chain's last carry, even if nothing reads it.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import permutations, product
from typing import Any

Cell = dict[str, Any]
Net = int | str  # a number, or a constant such as "1"
Values = dict[Net, int]

_PINS = "ABCD"
_CONSTANTS: Values = {"0": 0, "1": 1, "x": 0}


def pack_carry_chains(module: dict[str, Any]) -> None:
    """Change a flat module of Yosys's JSON, and leave its function as it is."""
    cells: dict[str, Cell] = module["cells"]
    readers = Counter(net for port in module["ports"].values() for net in port["bits"])
    for cell in cells.values():
        for pin, nets in cell["connections"].items():
            readers.update(nets if cell["port_directions"][pin] == "input" else ())
    luts = {_net(cell, "Z"): name for name, cell in cells.items() if cell["type"] == "LUT4"}

    for adder in [cell for cell in cells.values() if cell["type"] == "CCU2C"]:
        for half, pin in product("01", _PINS):
            # A pin may have moved since the last merge, but then its LUT has merely been missed.
            net = _net(adder, pin + half)
            if net in luts and readers[net] == 1 and _merge(cells[luts[net]], adder, half):
                del cells[luts.pop(net)]
        if not readers[_net(adder, "COUT")]:
            adder["connections"]["COUT"] = ["x"]


def _net(cell: Cell, pin: str) -> Net:
    net: Net = cell["connections"][pin][0]
    return net


def _looked_up(table: str, nets: Sequence[Net], values: Values) -> int:
    return int(table, 2) >> sum(values[net] << i for i, net in enumerate(nets)) & 1


def _merge(lut: Cell, adder: Cell, half: str) -> bool:
    """Move `lut` into a half of `adder`, if it fits."""
    output, table = _net(lut, "Z"), adder["parameters"][f"INIT{half}"]
    of_lut = [_net(lut, pin) for pin in _PINS]
    of_adder = [_net(adder, pin + half) for pin in _PINS]
    inputs = [net for net in dict.fromkeys(of_adder + of_lut) if net not in (output, *_CONSTANTS)]
    if len(inputs) > len(_PINS):
        return False

    def propagate_and_generate(given: Values) -> tuple[int, int]:
        values = given | {output: _looked_up(lut["parameters"]["INIT"], of_lut, given)}
        return _looked_up(table, of_adder, values), _looked_up(table, of_adder[:2], values)

    for nets in permutations([*inputs, *["1"] * (len(_PINS) - len(inputs))]):
        if (merged := _table(nets, propagate_and_generate)) is not None:
            adder["parameters"][f"INIT{half}"] = merged
            for pin, net in zip(_PINS, nets, strict=True):
                adder["connections"][pin + half] = [net]
            return True
    return False


def _table(nets: Sequence[Net], wanted: Callable[[Values], tuple[int, int]]) -> str | None:
    """Where a half does not propagate, its carry is the entry that pins A and B alone select."""
    entries: dict[int, int] = {}
    for index in range(2 ** len(_PINS)):
        bits = [index >> i & 1 for i in range(len(_PINS))]
        if any(net == "1" and not bit for net, bit in zip(nets, bits, strict=True)):
            continue
        propagate, generate = wanted(dict(zip(nets, bits, strict=True)) | _CONSTANTS)
        if entries.setdefault(index, propagate) != propagate:
            return None
        if not propagate and entries.setdefault(index % 4, generate) != generate:
            return None
    return "".join(str(entries.get(index, 0)) for index in reversed(range(2 ** len(_PINS))))
