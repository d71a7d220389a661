"""Tells GTKWave and Surfer which signals to show for a failure, and at what time."""

import re
from pathlib import Path

from udec.host.isa import Opcode
from udec_sim.simulate.simulators import CORE_BENCH, WAVES_FILE

GTKWAVE_FILE, SURFER_FILE = "waves.gtkw", "waves.sucl"

_SHOWN_BEFORE = 300  # ns
_CORE = "u_top.u_core"
_OF_THE_CORE = (
    *("clk_i", "rst_ni", "control_valid_i", "control_ready_o", "llr_valid_i", "llr_ready_o"),
    *("loaded", "taken", "decoding_o", "decoded", "left", "program_pending_i"),
    *("bits_valid_o", "bits_ready_i", "status_valid_o", "status_ready_i"),
)
# GTKWave knows a vector only with its range, and Surfer only without.
_OF_AN_ASIP = (
    *("pc[7:0]", f"issue[{max(Opcode):d}:0]", "iterations_o[7:0]"),
    *("parked_o", "halted_o", "fault_o", "can_send", "send_valid_o[1:0]", "receive_valid_i[1:0]"),
)


def write_signal_lists(folder: Path, failure: str) -> None:
    """Write both beside the waves. The ASIP and the time are those that the failure names."""
    asip = re.search(r"(?:ASIP +|g_asip\[)(\d+)", failure)
    time = re.search(r"time +(\d+) ns|\[(\d+)\] %", failure)
    unit = f"{_CORE}.u_array.g_asip[{asip[1] if asip else 0}].u_asip"
    wanted = [
        *(f"{unit}.{name}" for name in _OF_AN_ASIP),
        *(f"{_CORE}.{name}" for name in _OF_THE_CORE),
    ]
    signals = [f"{CORE_BENCH}.{name}" for name in wanted]
    marker = int(time[1] or time[2]) if time else 0
    start = max(marker - _SHOWN_BEFORE, 0)

    heading = [f'[dumpfile] "{WAVES_FILE}"', f"[timestart] {start}", f"*-7.5 {marker}", "@22"]
    (folder / GTKWAVE_FILE).write_text("".join(f"{line}\n" for line in (*heading, *signals)))
    plain = (re.sub(r"\[\d+:0\]$", "", name) for name in signals)
    commands = [*(f"variable_add {name}" for name in plain), f"cursor_set {marker}"]
    (folder / SURFER_FILE).write_text("".join(f"{line}\n" for line in commands))
