"""Tries to prove that a fault changes no behaviour, with Yosys and ABC.

The proof is that some enclosing module has the same outputs and the same next state with the fault
as without, for every input and every state. That finds logic which is unused or constant. It cannot
find a difference that only a later cycle masks.
"""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from udec.builds import Build
from udec_sim.rtl.files import RAM, read_sources, sources
from udec_sim.rtl.synthesis import read_design
from udec_sim.signoff.mutate.fault import Fault
from udec_sim.toolchain.tools import run_captured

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
        self._too_large = [RAM]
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
            folder = self._folder / side
            read = read_design(sources(build, folder, rtl), module, folder)
            script = f"{read}; {_TO_GATES} ../{side}.aig"
            if run_captured(["yosys", "-q", "-p", script], folder, _SECONDS).returncode:
                return False
        compare = ["yosys-abc", "-c", "cec original.aig edited.aig"]
        run = run_captured(compare, self._folder, _SECONDS)
        return not run.returncode and "Networks are equivalent" in run.stdout
