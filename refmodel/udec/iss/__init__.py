"""An untimed instruction-set simulator: what any program makes of a frame.

It follows docs/instructions.md, one step an instruction, with the arithmetic of `udec.decoders`.
"""

from udec.iss.faults import Fault, ProgramError
from udec.iss.simulator import Run, decode, run_frame
from udec.iss.unit import Written

__all__ = ["Fault", "ProgramError", "Run", "Written", "decode", "run_frame"]
