"""What only examples/soc needs: a CPU, and a linker for it."""

from udec_sim.support.folders import PINS, TOOLS_FOLDER
from udec_sim.toolchain.setup import pinned
from udec_sim.toolchain.setup.steps import Step
from udec_sim.toolchain.tools import uses_system_tools

_FOLDER = TOOLS_FOLDER / "soc"
_PACKAGES, _PREFIX = _FOLDER / "packages", _FOLDER / "prefix"


def steps() -> list[Step]:
    """Return the steps. With TOOLS=system the linker is the user's."""
    cpu = Step(
        name="PicoRV32",
        source=PINS / "soc-python.txt",
        product=_PACKAGES / "pythondata_cpu_picorv32",
        stamp=_FOLDER / "cpu.done",
        action=lambda: pinned.install_from_pypi(cpu.source, _PACKAGES),
    )
    linker = Step(
        name="LLD",
        source=PINS / "soc-tools.txt",
        product=_PREFIX / "bin" / "ld.lld",
        stamp=_FOLDER / "linker.done",
        action=lambda: pinned.install_from_conda(linker.source, _PREFIX),
    )
    return [cpu] if uses_system_tools() else [cpu, linker]
