"""What a host needs to drive the core: control packets, status packets and programs."""

from udec.host.assembler import Program, assemble, assemble_modes, disassemble, resident_program
from udec.host.control import compile_table, control_words
from udec.host.control_file import read_control_words
from udec.host.formats import Error, Stop
from udec.host.listing import as_source
from udec.host.program_file import as_program_file, load_program, program_writes
from udec.host.reconfiguration import Change, Frames, plan_change
from udec.host.results import Status, unpack_decisions, unpack_soft, unpack_status
from udec.host.stream import ControlStream, Packets, control_beats
from udec.host.table import Table

__all__ = [
    "Change",
    "ControlStream",
    "Error",
    "Frames",
    "Packets",
    "Program",
    "Status",
    "Stop",
    "Table",
    "as_program_file",
    "as_source",
    "assemble",
    "assemble_modes",
    "compile_table",
    "control_beats",
    "control_words",
    "disassemble",
    "load_program",
    "plan_change",
    "program_writes",
    "read_control_words",
    "resident_program",
    "unpack_decisions",
    "unpack_soft",
    "unpack_status",
]
