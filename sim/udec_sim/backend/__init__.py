"""The RTL behind `udec --backend rtl` and `udec cycles`: Verilator, driven from C++."""

from udec_sim.backend.frames import decode, measure_cycles, switch_cycles

__all__ = ["decode", "measure_cycles", "switch_cycles"]
