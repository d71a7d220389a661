"""How each program tells its version, and the oldest that UDec accepts.

Lower one only after trying it. docs/install.md says what was tried.
"""

import re
from typing import NamedTuple


class Program(NamedTuple):
    """The arguments that make a program tell its version, what precedes it, and the oldest."""

    arguments: tuple[str, ...]
    lead_in: str
    oldest: str

    def version_in(self, output: str) -> str | None:
        """Pick the version out of what the program printed, which may include warnings."""
        match = re.search(rf"^{self.lead_in}(\d+(?:\.\d+)+)", output, re.MULTILINE)
        return match[1] if match else None

    def accepts(self, version: str) -> bool:
        return _numbers(version) >= _numbers(self.oldest)


def _numbers(version: str) -> list[int]:
    return [int(number) for number in version.split(".")]


PROGRAMS = {
    "verilator": Program(("--version",), "Verilator ", "5.044"),
    "verilator_coverage": Program(("--version",), "Verilator ", "5.052"),
    "iverilog": Program(("-V",), "Icarus Verilog version ", "13.0"),
    "vvp": Program(("-V",), "Icarus Verilog runtime version ", "13.0"),
    "yosys": Program(("-V",), "Yosys ", "0.67"),
    "yosys-abc": Program(("-s", "-q", "version"), "UC Berkeley, ABC ", "1.01"),
    "actionlint": Program(("-version",), "v?", "1.7"),
    "make": Program(("--version",), "GNU Make ", "4.3"),
    "g++": Program(("-dumpfullversion", "-dumpversion"), "", "11.3"),
    "clang++": Program(("-dumpversion",), "", "23.1"),
}
