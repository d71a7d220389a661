"""The RTL behind `udec --backend rtl` and `udec cycles`: Verilator, driven from C++."""

from udec_sim.backend.frames import decode, measure_cycles, switch_cycles
from udec_sim.backend.reconfiguration import measure_change

__all__ = ["decode", "measure_change", "measure_cycles", "switch_cycles"]
