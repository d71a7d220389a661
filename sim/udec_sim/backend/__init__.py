"""The RTL behind `--backend rtl`, `udec cycles` and `udec trace`: Verilator, driven from C++."""

from udec_sim.backend.frames import decode, measure_change, measure_cycles
from udec_sim.backend.programs import run_program, verify_program

__all__ = ["decode", "measure_change", "measure_cycles", "run_program", "verify_program"]
