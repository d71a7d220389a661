"""Lets Verilator compile the ASIP once, where it would emit one copy for each instance.

The ASIP becomes a model of its own. In the core's model a stand-in takes its place, and calls it
through split.cpp twice a cycle: at the clock edge, and when its inputs have settled. Verilator's
own `--hierarchical` does the same, but cannot know which outputs are registered. It then evaluates
the ASIP more often, and runs a fifth slower.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

ASIP_FILE = "udec_asip.sv"

# The outputs that follow an input within the cycle. split.cpp ends the run if another does.
_COMBINATIONAL = ("released_o", "check_o", "spoil_o")
# The reset is synchronous. Among the other inputs it would wake the ASIP at every evaluation.
_AT_EDGE = ("clk_i", "rst_ni")
_COMMENT = re.compile(r"//[^\n]*|/\*.*?\*/", re.DOTALL)
_PORT = re.compile(r"\b(input|output)\s+([\w:]+(?:\s*\[[^]]*\])*)\s+(\w+)\s*(\[[^]]*\])?")


class _Port(NamedTuple):
    direction: str
    kind: str
    name: str
    elements: str

    @property
    def bits(self) -> str:
        """The name of its copy in two-state logic, which the DPI passes as plain words."""
        return f"{self.name}_bits"

    def as_bits(self, name: str) -> str:
        return f"bit [$bits({self.kind})-1:0] {name}{self.elements}"

    def copy(self, target: str, operator: str, source: str) -> str:
        """An array of `logic` and one of `bit` are assigned only by their elements."""
        if self.elements:
            return f"foreach ({target}[i]) {target}[i] {operator} {source}[i];"
        return f"{target} {operator} {source};"


class Split:
    """The two generated files, for the text of udec_asip.sv."""

    def __init__(self, source: str) -> None:
        self._header = _COMMENT.sub("", source).partition(");")[0]
        ports = [_Port(*found) for found in _PORT.findall(self._header) if found[2] not in _AT_EDGE]
        outputs = [port for port in ports if port.direction == "output"]
        self._inputs = [port for port in ports if port not in outputs]
        self._combinational = [port for port in outputs if port.name in _COMBINATIONAL]
        self._registered = [port for port in outputs if port not in self._combinational]

    def port_lists(self) -> str:
        """Return ports.h, which split.cpp includes."""
        lists = {
            "INPUTS": self._inputs,
            "COMBINATIONAL": self._combinational,
            "REGISTERED": self._registered,
        }
        return "".join(
            f"#define {name}(EACH) {' '.join(f'EACH({port.name})' for port in ports)}\n"
            for name, ports in lists.items()
        )

    def stand_in(self) -> str:
        """Return a module with the ASIP's name and ports."""
        given, late, held = self._inputs, self._combinational, self._registered
        return f"""// verilator coverage_off
{self._header});
  import "DPI-C" function chandle asip_create(string scope);
  import "DPI-C" function void asip_settle(chandle model, bit phase, {_formal([*given, *late])});
  import "DPI-C" function void asip_clock(chandle model, bit rst_ni, {_formal(held)});

  chandle model = asip_create($sformatf("%m"));
  bit phase_q;  // so that it settles after every edge, even if no input has changed

  always_comb begin
    {" ".join(f"{port.as_bits(port.bits)};" for port in (*given, *late))}
    {" ".join(port.copy(port.bits, "=", port.name) for port in given)}
    asip_settle(model, phase_q, {", ".join(port.bits for port in (*given, *late))});
    {" ".join(port.copy(port.name, "=", port.bits) for port in late)}
  end

  always @(posedge clk_i) begin
    {" ".join(f"{port.as_bits(port.bits)};" for port in held)}
    asip_clock(model, rst_ni, {", ".join(port.bits for port in held)});
    {" ".join(port.copy(port.name, "<=", port.bits) for port in held)}
    phase_q <= !phase_q;
  end
endmodule
"""


def _formal(ports: Sequence[_Port]) -> str:
    return ", ".join(f"{port.direction} {port.as_bits(port.name)}" for port in ports)
