"""The passive monitor on tb/hdl/udec_tb_events.sv, which notes what happens inside the core."""

from collections import Counter
from collections.abc import Sequence
from enum import IntEnum, StrEnum
from itertools import product
from typing import NamedTuple

from udec.builds import Build
from udec.builds.network import plan_network
from udec.host.isa import CheckNode, Condition, Count, Opcode
from udec_tb.agents.probe import PLANES
from udec_tb.agents.reset import ResetKind
from udec_tb.base.context import context
from udec_tb.base.uvm import Monitor
from udec_tb.stimulus.frame import StreamStalls
from udec_tb.stimulus.leaks import LEAKS
from udec_tb.stimulus.modes import MODES


class Phase(StrEnum):
    """What the core is doing with some frame. Several phases can overlap."""

    CONFIGURING = "configuring"
    LOADING = "loading"
    DECODING = "decoding"
    CHECKING = "checking"
    LEAVING = "leaving"
    IDLE = "idle"


TABLE_EVENTS = (
    *("Φ1", "Φ2", "Φ3", "Φ5", "a row waits for room", "rows wrap round"),
    *("an unused table is replaced", "the older table is claimed", "a table is claimed again"),
)
PART_EVENTS = (
    *("the ASIPs wait for a part", "a part waits for the output", "a program waits for the end"),
    *("a later part is refused", "a reset in mid-frame"),
)
ENGINE_EVENTS = (
    *("a column is unwritten", "a further diagonal is due", "the scatter is behind"),
    *("a pass follows at once", "a parity pass ends early", "a CRC takes halves"),
    *("a CRC waits for another", "LLRs are transposed"),
)
WHEN = ("a cycle before", "in the same cycle", "a cycle after")
REGISTER_TRANSFERS = ("register write", "register read")
_BUFFERS = ("LLRs", "loaded frames", "decoded frames", "beats", "overlap", "sender")


class Event(NamedTuple):
    """A bit of one of the module's ports, with a value for each of that port's axes."""

    port: str
    values: tuple[str, ...]


def event_axes(build: Build) -> dict[str, dict[str, Sequence[str]]]:
    """Name the bits of each port. A number that means nothing has an empty name."""
    network = plan_network(build)
    planes = [f"plane {plane}" for plane in range(PLANES)]
    operands = max(*Condition, *Count) + 1
    return {
        "stalls": {"stream": StreamStalls._fields, "phase": list(Phase)},
        "resets": {"kind": list(ResetKind), "phase": list(Phase)},
        "held_back": {
            "kind": list(ResetKind),
            "transfer": (*StreamStalls._fields, *REGISTER_TRANSFERS),
        },
        "guards": {"against": list(LEAKS)},
        "opcodes": {
            "mode": [mode.name for mode in MODES],
            "opcode": _names(Opcode, max(Opcode) + 1),
        },
        "branches": {"way": ("not taken", "taken"), "condition": _names(Condition, operands)},
        "loops": {"way": ("entered", "skipped"), "count": _names(Count, operands)},
        "buffers": {"buffer": _BUFFERS},
        "check_nodes": {"node": _names(CheckNode, len(CheckNode))},
        "queues": {
            "plane": planes,
            "queue": [*(f"channel {number}" for number in range(network.channels)), "local"],
        },
        "contention": {
            "plane": planes,
            "node": [f"node {node}" for node in range(len(network.links))],
            "output": [*(f"link {port}" for port in range(network.degree)), "ASIP"],
        },
        "wraps": {
            "mode": ("binary-turbo", "double-binary-turbo", "convolutional"),
            "kernel": ("α", "β"),
            "range": ("unsigned", "signed"),
        },
        "ties": {"between": ("α paths", "β paths", "couples", "least magnitudes", "survivors")},
        "engine": {"event": ENGINE_EVENTS},
        "tables": {"event": TABLE_EVENTS},
        "waits": {"for": ("a row", "a posterior", "a slot being written", "the check node")},
        "parts": {"event": PART_EVENTS},
        "barriers": {"a packet lands": WHEN},
    }


def _names(kind: type[IntEnum], count: int) -> list[str]:
    names = {member.value: member.name.lower() for member in kind}
    return [names.get(number, "") for number in range(count)]


def in_phase(phase: Phase) -> bool:
    """Tell whether the core is in a phase, as the trace port shows it."""
    return bool(context().known(context().ports.u_events.phases) >> list(Phase).index(phase) & 1)


class EventMonitor(Monitor):
    """When flushed, publishes each `Event` that has now happened for the first time."""

    def build_phase(self) -> None:
        super().build_phase()
        self._bits = {
            port: [tuple(map(str, values)) for values in product(*axes.values())]
            for port, axes in event_axes(context().build).items()
        }
        self._published = Counter[str]()

    def flush(self) -> None:
        """Read the ports."""
        for port, bits in self._bits.items():
            noted = context().known(getattr(context().ports.u_events, port))
            new, self._published[port] = noted & ~self._published[port], noted
            for bit in range(new.bit_length()):
                if new >> bit & 1:
                    self.publish(Event(port, bits[bit]))

    def extract_phase(self) -> None:
        self.flush()
