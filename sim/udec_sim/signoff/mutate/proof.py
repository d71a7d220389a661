"""Tries to prove that a fault changes no behaviour, with Yosys and ABC.

The proof is that some enclosing module has the same outputs and the same next state with the fault
as without, for every input and every state. That finds logic which is unused or constant. It cannot
find a difference that only a later cycle masks.
"""

import re
import subprocess
from collections.abc import Iterator, Sequence
from pathlib import Path

from udec.builds import Build
from udec_sim.rtl import sources
from udec_sim.signoff.mutate.draw import read_sources
from udec_sim.signoff.mutate.fault import Fault
from udec_sim.toolchain.tools import tool_environment

_MOST_LEVELS = 3
_SECONDS = 15
_TO_GATES = "memory; techmap; setundef -zero; dffunmap; aigmap; opt_clean; write_aiger -symbols"


class EquivalenceProof:
    """Compares the RTL in `rtl` with the copy in `edited`, in each of the builds."""

    def __init__(self, rtl: Path, edited: Path, builds: Sequence[Build], folder: Path) -> None:
        self._sides = {"original": rtl, "edited": edited}
        self._texts = {Path(file).stem: text for file, text in read_sources(rtl).items()}
        self._builds = builds
        self._folder = folder
        # With its RAMs turned into registers, a module that has any would take minutes.
        self._too_large = ["udec_ram"]
        for module in self._too_large:
            self._too_large += set(self._parents(module)) - set(self._too_large)

    def scopes(self, fault: Fault) -> list[str]:
        """Return modules that are proved unchanged and hold every instance of the fault, or []."""
        return self._within(Path(fault.edited).stem, _MOST_LEVELS)

    def _within(self, module: str, levels: int) -> list[str]:
        if not levels or module in self._too_large:
            return []
        # As a top level, a module would have only the default values of its parameters.
        text = self._texts[module]
        alone = f"module {module}" in text and not re.search(r"^\s*parameter\b", text, re.MULTILINE)
        if alone and all(self._is_unchanged(module, build) for build in self._builds):
            return [module]
        found: list[str] = []
        for parent in self._parents(module):
            if not (scopes := self._within(parent, levels - 1)):
                return []
            found += scopes
        return sorted(set(found))

    def _parents(self, module: str) -> Iterator[str]:
        instance = re.compile(rf"^\s*{module}\s+(#|u_)", re.MULTILINE)
        return (name for name, text in self._texts.items() if instance.search(text))

    def _is_unchanged(self, module: str, build: Build) -> bool:
        for side, rtl in self._sides.items():
            # Yosys splits its script at spaces, so it gets copies with plain names.
            files = sources(build, self._folder / side, rtl)
            for path in files:
                (self._folder / side / path.name).write_bytes(path.read_bytes())
            names = " ".join(f"{side}/{path.name}" for path in files)
            script = f"read_slang -j1 -D SYNTHESIS --top {module} {names}; {_TO_GATES} {side}.aig"
            if self._output("yosys", "-q", "-p", script) is None:
                return False
        said = self._output("yosys-abc", "-c", "cec original.aig edited.aig")
        return "Networks are equivalent" in (said or "")

    def _output(self, *command: str) -> str | None:
        try:
            return subprocess.run(
                command,
                cwd=self._folder,
                env=tool_environment(),
                capture_output=True,
                text=True,
                timeout=_SECONDS,
                check=True,
            ).stdout
        except subprocess.SubprocessError:
            return None
