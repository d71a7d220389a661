"""A program as a file: source, the assembled TOML form, or the register writes that load it."""

import os
import re
from pathlib import Path

from udec.errors import UdecError
from udec.host.assembler import Program, assemble_part, disassemble
from udec.host.control_file import c_name
from udec.host.isa import INSTRUCTION, ISA_VERSION, PROGRAM_WORDS
from udec.host.linker import link
from udec.host.registers import PROGRAM_COMMIT, VITERBI_ENTRY, Register
from udec.support.text import file_lines
from udec.support.toml_file import MOST_BYTES, TomlFile

PROGRAM_FILE_VERSION = 1
_ENTRIES = ("ldpc_entry", "any_matrix_entry", "viterbi_entry")
_KEYS = ("instruction_set", *_ENTRIES, "instructions")
_SETTING = re.compile(r"\s*\w+\s*=")  # no line of assembly looks like this
_WRITES_TITLE = "// UDec program"
_ITEM = re.compile(r"\s*\{")


def load_program(*paths: str | os.PathLike[str], only: bool = False) -> Program:
    """Read one assembled program, or assemble sources.

    Modes that the sources do not cover keep the resident program. With `only` they are left out.
    """
    parts = []
    for path in map(Path, paths):
        lines = list(file_lines(path, MOST_BYTES))
        first = next((line for line in lines if line.strip()[:1] not in ("", "#", ";")), "")
        if first.startswith(_WRITES_TITLE):
            raise UdecError(f"{path} holds register writes; give the source or the program file")
        if path.suffix.lower() != ".toml" and not _SETTING.match(first):
            parts.append(assemble_part("\n".join(lines), str(path)))
        elif len(paths) > 1 or only:
            raise UdecError(f"{path} is a whole assembled program; `udec disasm` gives its source")
        else:
            return _read(TomlFile(path, "program", PROGRAM_FILE_VERSION, _KEYS))
    return link(parts, only=only)


def as_program_file(program: Program) -> str:
    """Return the text of a program file. The words come last, so a cut file does not parse."""
    rows = []
    for address, word in enumerate(program.words):
        source = f', source = "{_plain(program.sources[address])}"' if program.sources else ""
        rows.append(f"  {{ word = {word:#07x}{source} }},  # {address}: {disassemble(word)}\n")
    return (
        "# A UDec program. `udec disasm` gives its source.\n"
        f"version = {PROGRAM_FILE_VERSION}\ninstruction_set = {program.version}\n"
        + "".join(f"{key} = {getattr(program, key)}\n" for key in _ENTRIES)
        + f"instructions = [\n{''.join(rows)}]\n"
    )


def program_writes(program: Program | None) -> list[tuple[int, int]]:
    """List the (address, value) writes that load `program`; `None` restores the resident one.

    The core refuses them while `STATE.program_pending` shows that an earlier load still waits.
    """
    program = program or Program(())
    commit = PROGRAM_COMMIT.pack(
        length=len(program.words),
        ldpc_entry=program.ldpc_entry,
        any_matrix_entry=program.any_matrix_entry,
        version=program.version,
    )
    words = [(Register.PROGRAM + 4 * address, word) for address, word in enumerate(program.words)]
    entry = (int(Register.VITERBI_ENTRY), VITERBI_ENTRY.pack(address=program.viterbi_entry))
    return [*words, entry, (int(Register.PROGRAM_COMMIT), commit)]


def writes_as_hex(program: Program) -> str:
    """Return a comment, and then the `write_lines`."""
    return "".join([_comment(program), *write_lines(program)])


def write_lines(program: Program) -> list[str]:
    """Return a register write a line, for `$readmemh`: the address above the 32-bit value."""
    return [f"{address:03x}_{value:08x}\n" for address, value in program_writes(program)]


def writes_as_c(program: Program, name: str) -> str:
    """Return a definition of `udec_NAME_program`, an array of {address, value}."""
    writes = program_writes(program)
    rows = "".join(f"  {{{address:#05x}, {value:#010x}}},\n" for address, value in writes)
    array = f"static const uint32_t {c_name(name, 'program')}[{len(writes)}][2] = {{\n{rows}}};\n"
    return f"{_comment(program)}#include <stdint.h>\n\n{array}"


def _comment(program: Program) -> str:
    return f"{_WRITES_TITLE}, instruction set {program.version}: AXI4-Lite address and value\n"


def _plain(source: str) -> str:
    return "".join(c if c.isprintable() and c != '"' else "_" for c in source.replace("\\", "/"))


def _read(file: TomlFile) -> Program:
    for key in _KEYS:
        if key not in file.table:
            raise UdecError(f"{file.path}: the key {key} is missing")
    version, items = file.table["instruction_set"], file.table["instructions"]
    if type(version) is not int or version != ISA_VERSION:
        raise file.error(
            "instruction_set", f"instruction set {version!r} is unknown; expected {ISA_VERSION}"
        )
    if not isinstance(items, list) or not 0 < len(items) <= PROGRAM_WORDS:
        raise file.error("instructions", f"expected a list of 1 to {PROGRAM_WORDS} instructions")
    for address, item in enumerate(items):
        if not _is_instruction(item):
            raise _bad_instruction(file, address, len(items))
    for key in _ENTRIES:
        if type(entry := file.table[key]) is not int or not 0 <= entry < len(items):
            raise file.error(key, f"{key} must be an address from 0 to {len(items) - 1}")
    ldpc, any_matrix, viterbi = (file.table[key] for key in _ENTRIES)
    sources = tuple(_plain(item.get("source", "")) for item in items)
    words = tuple(item["word"] for item in items)
    return Program(words, version, ldpc, any_matrix, viterbi, sources if any(sources) else ())


def _is_instruction(item: object) -> bool:
    return (
        isinstance(item, dict)
        and item.keys() <= {"word", "source"}
        and type(item.get("word")) is int
        and 0 <= item["word"] < 1 << INSTRUCTION.width
        and isinstance(item.get("source", ""), str)
    )


def _bad_instruction(file: TomlFile, address: int, count: int) -> UdecError:
    form = f'{{ word = N, source = "FILE:LINE" }}, with N of {INSTRUCTION.width} bits'
    message = f"instruction {address} must be {form}"
    lines = [number for number, line in enumerate(file.lines, 1) if _ITEM.match(line)]
    if len(lines) == count:
        return UdecError(f"{file.path}:{lines[address]}: {message}")
    return file.error("instructions", message)
