"""The RTL behind `--backend rtl`, `udec cycles` and `udec trace`: Verilator, driven from C++."""

from udec_sim.backend.frames import decode, measure_change, measure_cycles
from udec_sim.backend.programs import run_program, verify_program
from udec_sim.rtl.netlist import ram_sizes

__all__ = [
    "decode",
    "measure_change",
    "measure_cycles",
    "ram_sizes",
    "run_program",
    "verify_program",
]
