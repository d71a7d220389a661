"""Writes `udec_build_NAME.h` and `udec_build_NAME.c`: a build's limits and its dealings."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

from udec.builds import BANKS, Build
from udec.builds.bank_assignment import assign_banks
from udec.codes import LdpcCode
from udec.host.formats import Mode
from udec.options import Options, holds
from udec_sim.driver import c_text
from udec_sim.driver.matrices import at_every_rate, forms, matrices

_LIMITS = (
    *("asips", "symbol_rows", "max_window", "max_windows", "max_lifting", "max_states"),
    *("max_constraint", "max_outputs", "survivor_rows"),
    *("channel_bits", "message_bits", "posterior_bits"),
)
_OF_THE_ENGINE = ("max_columns", "max_rounds", "max_circulants", "max_degree")
_DEALINGS = """\
/* For each matrix that the build holds: its pattern, its columns, a count, and the banks of that
 * many columns. Any later column c lies in bank c, modulo the banks of all ASIPs. */
static const uint8_t dealings[] = {"""


def build_files(build: Build) -> dict[str, str]:
    """Return both files' texts by name."""
    plain_name = c_text.identifier(build.name)
    name, source = f"udec_build_{plain_name}", f"the build '{plain_name}'"
    declaration = c_text.with_c_linkage(f"extern const udec_build {name};")
    modes = sum(1 << Mode.named(mode) for mode in build.modes)
    definition = [
        f"const udec_build {name} = {{",
        f"  {modes:#x}, /* modes */",
        *(f"  {getattr(build, limit)}, /* {limit} */" for limit in _LIMITS),
        "  dealings,",
        *(
            f"  {getattr(build, limit) * build.has_engine}, /* {limit} */"
            for limit in _OF_THE_ENGINE
        ),
        "};",
    ]
    dealings = [_DEALINGS, *_dealing_lines(build), "  0,", "};"]
    sections = [f'#include "{name}.h"', "\n".join(dealings), "\n".join(definition)]
    return {
        f"{name}.h": c_text.header(name, source, ['#include "udec.h"', declaration]),
        f"{name}.c": c_text.source_file(source, sections),
    }


def _dealing_lines(build: Build) -> Iterator[str]:
    if "qc-ldpc" not in build.modes or build.has_engine:
        return
    # Z changes no dealing, so one matrix stands for a pattern. The driver checks Z itself.
    patterns = {matrix.pattern: matrix.code for matrix in matrices() + forms() if matrix.pattern}
    any_z = replace(build, max_lifting=max(code.z for code in patterns.values()))
    for family, members in groupby(patterns.items(), lambda item: item[1].family):
        lines = [
            c_text.items([pattern, code.columns, *_listed_banks(code, build)])
            for pattern, whole in members
            for code in at_every_rate(whole)
            if holds(code, Options(), any_z)
        ]
        if lines:
            yield from (f"#ifndef UDEC_NO_{c_text.identifier(family).upper()}", *lines, "#endif")


def _listed_banks(code: LdpcCode, build: Build) -> list[int]:
    """Return a count, and the banks up to the last that the search moved."""
    banks = [place.bank * build.asips + place.node for place in assign_banks(code, build).places]
    while banks and banks[-1] == (len(banks) - 1) % (build.asips * BANKS):
        banks.pop()
    return [len(banks), *banks]
