"""How each program tells its version, and the oldest that UDec accepts.

Lower one only after trying it. docs/install.md says what was tried.
"""

import re
from typing import NamedTuple


class Tool(NamedTuple):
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
    "verilator": Tool(("--version",), "Verilator ", "5.044"),
    "verilator_coverage": Tool(("--version",), "Verilator ", "5.052"),
    "iverilog": Tool(("-V",), "Icarus Verilog version ", "13.0"),
    "vvp": Tool(("-V",), "Icarus Verilog runtime version ", "13.0"),
    "yosys": Tool(("-V",), "Yosys ", "0.67"),
    "yosys-abc": Tool(("-s", "-q", "version"), "UC Berkeley, ABC ", "1.01"),
    "actionlint": Tool(("-version",), "v?", "1.7"),
    "make": Tool(("--version",), "GNU Make ", "4.3"),
    "g++": Tool(("-dumpfullversion", "-dumpversion"), "", "11.3"),
    "clang++": Tool(("-dumpversion",), "", "23.1"),
}
