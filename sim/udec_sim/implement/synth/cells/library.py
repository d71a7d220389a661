"""A cell library: what each cell computes, and what a change on each of its pins costs."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from udec.errors import UdecError
from udec.support.arrays import Reals
from udec.support.text import CHUNK_BYTES, check_size, is_binary
from udec_sim.implement.synth.cells.liberty import Function, Group, function, parse

OPEN_LIBRARY = Path("/usr/share/qflow/tech/osu018/osu018_stdcells.lib")
_MOST_BYTES = 1 << 30
HOW_TO_GET_ONE = "install Debian's qflow-tech-osu018, or give LIBRARY= a Liberty file"

_INVERTS = 0b01
_PICOFARADS = {"pf": 1.0, "ff": 1e-3}
_NANOSECONDS = {"1ns": 1.0, "100ps": 0.1, "10ps": 0.01, "1ps": 1e-3}
_LOAD = "total_output_net_capacitance"

Curve = tuple[Reals, Reals]
"""Loads in pF, and the pJ that a change costs within the cell at each."""


@dataclass(frozen=True)
class FlipFlop:
    """The names by which a cell's outputs know its state and its inverse, and what it loads."""

    state: str
    inverse: str
    next_state: Function
    clock: str


@dataclass(frozen=True)
class Cell:
    """`loads` has each input's pF. `curves` has, for any pin, one for each edge and cause."""

    name: str
    area: float
    loads: dict[str, float]
    outputs: dict[str, Function]
    curves: dict[str, list[Curve]]
    flip_flop: FlipFlop | None

    def inner_energy(self, pin: str, loads: Reals) -> Reals:
        """Return the mean pJ within the cell, for a change on a pin that drives so many pF."""
        energies = [np.interp(loads, *curve) for curve in self.curves[pin]]
        return np.asarray(np.mean(energies, axis=0)) if energies else np.zeros_like(loads)


class Library:
    """A Liberty file. A cell is examined only when it is asked for, so unused ones may be odd."""

    def __init__(self, path: Path) -> None:
        self.path = path
        with _reading(self.path):
            with path.open("rb") as stream:
                if is_binary(stream.read(CHUNK_BYTES)):
                    raise ValueError("it is not text")
            check_size(str(path), path.stat().st_size, _MOST_BYTES)
            libraries = parse(path.read_text("utf-8-sig", errors="replace")).each("library")
            if not libraries or not libraries[0].each("cell"):
                raise ValueError("it has no library of cells")
            self._group = group = libraries[0]
            self.name, self.volts = group.names[0], float(group.attributes["nom_voltage"][0])
            size, unit = group.attributes["capacitive_load_unit"]
            self._picofarads = float(size) * _PICOFARADS[unit.lower()]
            self.nanoseconds = _NANOSECONDS[group.get("time_unit", "1ns")]
            self._cells = {cell.names[0]: cell for cell in group.each("cell")}
            self.inverter = self._smallest_inverter()

    def cell(self, name: str) -> Cell:
        """Describe one cell."""
        with _reading(self.path):
            group = self._cells[name]
            pins = {pin: each for each in group.each("pin") for pin in each.names}
            inputs = [pin for pin in pins if pins[pin].get("direction") == "input"]
            outputs = [pin for pin in pins if pins[pin].get("direction") == "output"]
            return Cell(
                name,
                float(group.get("area", "0")),
                {
                    pin: float(pins[pin].get("capacitance", "0")) * self._picofarads
                    for pin in inputs
                },
                {pin: function(pins[pin].get("function")) for pin in outputs},
                {pin: list(self._curves(pins[pin])) for pin in pins},
                next(map(_flip_flop, group.each("ff")), None),
            )

    def _smallest_inverter(self) -> str:
        def inverts(cell: Group) -> bool:
            texts = [text for pin in cell.each("pin") if (text := pin.get("function"))]
            is_plain = len(cell.each("pin")) == 2 and len(texts) == 1 and not cell.get("dont_use")
            return is_plain and function(texts[0]).table == _INVERTS

        if inverters := [cell for cell in self._cells.values() if inverts(cell)]:
            return min(inverters, key=lambda cell: float(cell.get("area", "0"))).names[0]
        raise ValueError("it has no inverter")

    def _curves(self, pin: Group) -> Iterator[Curve]:
        """Take each table at its steepest input."""
        templates = {each.names[0]: each for each in self._group.each("power_lut_template")}
        for power in pin.each("internal_power"):
            for table in power.each("rise_power", "fall_power", "power"):
                template = templates.get(table.names[0], Group("scalar", []))
                values = np.array([_numbers(row) for row in table.attributes["values"]])
                loads, energies = np.zeros(1), values[0, :1]
                for axis in (1, 2):
                    if template.get(f"variable_{axis}") == _LOAD:
                        loads = _numbers(
                            table.get(f"index_{axis}") or template.get(f"index_{axis}")
                        )
                        energies = values[:, 0] if axis == 1 and len(values) > 1 else values[0]
                if len(loads) != len(energies):
                    raise ValueError(f"a table of pin {pin.names[0]} does not match its index")
                yield loads * self._picofarads, energies * self._picofarads


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise UdecError(f"cannot read {path}: {error.strerror}; {HOW_TO_GET_ONE}") from None
    except (ValueError, LookupError) as error:
        problem = f"it lacks {error}" if isinstance(error, KeyError) else str(error)
        raise UdecError(f"{path} is no Liberty file that UDec can use: {problem}") from None


def _flip_flop(group: Group) -> FlipFlop:
    state, inverse = group.names
    (clock,) = function(group.get("clocked_on")).inputs
    return FlipFlop(state, inverse, function(group.get("next_state")), clock)


def _numbers(text: str) -> Reals:
    return np.array([float(word) for word in text.replace("\\", " ").replace(",", " ").split()])
