"""A line for each transaction, so that a failure can be read back."""

import numpy as np
from pyuvm import uvm_component

from udec.host.registers import Register
from udec_tb.agents.registers import Transfer
from udec_tb.agents.reset import ResetKind
from udec_tb.agents.stream_monitor import Packet
from udec_tb.base.uvm import Configured, Inbox

LOG_FILE = "transactions.log"

_NAMES = {register.value: register.name for register in Register}


class TransactionLog(Configured, uvm_component):
    """Writes each line at once, since an assertion in the RTL ends the process with no warning."""

    def build_phase(self) -> None:
        self.transfers = Inbox("transfers", self, self._transfer)
        self.resets = Inbox("resets", self, self._reset)
        self._file = (self.config.folder / LOG_FILE).open("w", buffering=1, encoding="utf-8")
        self._file.write(f"{'cycle':>9}  {'of':<12}what\n")

    def note(self, cycle: int, subject: str, text: object) -> None:
        """Add a line."""
        self._file.write(f"{cycle:>9}  {subject:<12}{text}\n")

    def packet(self, subject: str, stream: str, packet: Packet) -> None:
        """Add a packet, as 32-bit words or as bytes, at the cycle of its last beat."""
        text = packet.data.hex(" ")
        if stream in ("control", "status"):
            text = np.frombuffer(packet.data, "<u4").byteswap().tobytes().hex(" ", 4)
        self.note(packet.cycle, subject, f"{stream}, from cycle {packet.began}: {text}")

    def final_phase(self) -> None:
        self._file.close()

    def _transfer(self, transfer: Transfer) -> None:
        address, value, strobes, response, cycle = transfer
        access = "read" if strobes is None else f"write (strobes {strobes:04b})"
        name = _NAMES.get(address, f"{address:#05x}")
        self.note(cycle, "host", f"{access} {name}: {value:#010x}, {response.name}")

    def _reset(self, kind: ResetKind) -> None:
        self.note(self.config.clock.now, "host", f"{kind} reset")
