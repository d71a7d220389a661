import subprocess
import sys

from udec.host import registers
from udec.host.isa import PROGRAM_WORDS
from udec.host.layout import Layout
from udec.host.registers import Register
from udec_sim.rtl.registers import address_map
from udec_sim.support.folders import PROJECT_ROOT
from udec_sim.toolchain.tools import tool_environment


def test_the_program_window_is_one_aligned_program():
    window = address_map().get_child_by_name("PROGRAM")
    assert window.size == 4 * PROGRAM_WORDS
    assert window.absolute_address % window.size == 0  # udec_write_guard compares the upper bits


def test_the_c_header_is_c99_and_agrees_with_the_library(tmp_path):
    facts = {f"offsetof(udec_regs_t, {register.name})": int(register) for register in Register}
    facts["UDEC_REGS__MAGIC__VALUE_reset"] = int.from_bytes(b"UDEC", "big")
    facts["UDEC_REGS__CYCLE_LIMIT__CYCLES_reset"] = registers.DEFAULT_CYCLE_LIMIT
    for layout in (each for each in vars(registers).values() if isinstance(each, Layout)):
        for field in layout.fields:
            name = f"UDEC_REGS__{layout.name}__{field.name}".upper()
            facts |= {f"{name}_bm": field.mask, f"{name}_bp": field.lsb}

    # C99 has no static assertion, but refuses an array of negative size.
    checks = [
        f"typedef char check_{number}[{expression} == {value}u ? 1 : -1];\n"
        for number, (expression, value) in enumerate(facts.items())
    ]
    source = tmp_path / "check.c"
    source.write_text('#include "udec_regs.h"\n#include <stddef.h>\n' + "".join(checks))
    strict = ["-x", "c", "-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror", "-fsyntax-only"]
    include = ["-I", PROJECT_ROOT / "refmodel/udec/host/driver"]
    subprocess.run(["g++", *strict, *include, source], env=tool_environment(), check=True)


def test_the_library_needs_no_register_tools():
    script = "import sys, udec.host.registers; assert not [m for m in sys.modules if 'rdl' in m]"
    subprocess.run([sys.executable, "-c", script], check=True)
