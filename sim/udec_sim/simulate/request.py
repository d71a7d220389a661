"""What one `make sim` was asked to do, checked before anything is compiled."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace
from typing import Self

from udec.builds import build_names, load_build
from udec.codes import all_codes, get_code
from udec.errors import UdecError
from udec_sim.rtl import copies
from udec_sim.rtl.files import RTL_FOLDER
from udec_sim.simulate.options import OPTIONS
from udec_sim.simulate.simulators import SIMULATORS, Simulator
from udec_sim.simulate.spelling import make_command, udec_command
from udec_sim.support.command import read_options
from udec_sim.verilated.model import Model
from udec_tb.base.settings import RunSettings

_REPLAYED = ("BUILD", "CODE", "DEPTH", "RTL", "VECTORS")


@dataclass(frozen=True)
class Request:
    """The make variables of one run, both as given and as understood.

    Attributes:
        from_flags: They came as the flags of `udec sim`, which is then also what replays a test.
    """

    variables: Mapping[str, str]
    simulator: Simulator
    settings: RunSettings
    model: Model
    jobs: int
    from_flags: bool = False

    @classmethod
    def from_variables(cls, variables: Mapping[str, str]) -> Self:
        """Understand the variables, or raise `UdecError`."""
        given = {name: value for name, value in variables.items() if value}
        values = SimpleNamespace(**read_options(OPTIONS, given))
        rtl = copies.rtl_folder(values.rtl)
        build = values.build or copies.own_build(rtl)
        if build != "default":
            given["BUILD"] = build
        copies.check_build(rtl, load_build(build))
        simulator = SIMULATORS[values.sim]
        settings = RunSettings(
            build_source=build if build in build_names() else str(Path(build).resolve()),
            seed=values.seed,
            quick=values.depth == "quick" if values.depth else simulator.quick_by_default,
            code_names=tuple(map(_code_name, values.code)),
            first_frame=values.frame,
            vectors=str(Path(values.vectors).resolve()),
        )
        if values.coverage != "none" and not simulator.counts_coverage:
            raise UdecError(f"COVERAGE={values.coverage} needs Verilator, not {simulator.name}")
        flat = values.model == "flat" or values.waves
        model = Model(settings.build, rtl, flat, values.coverage, values.waves)
        return cls(given, simulator, settings, model, values.jobs)

    @property
    def label(self) -> str:
        """A name for this simulator, build, RTL and coverage, which no other combination shares."""
        name = self.settings.build_source
        if name not in build_names() or self.model.rtl != RTL_FOLDER:
            name = self.model.identity
        return f"{self.simulator.name}-{name}-{self.model.coverage}".removesuffix("-none")

    def replay_command(self, test: str, frame: int) -> str:
        """Return the command that repeats one test from one frame, with waveforms."""
        variables = {"SIM": self.simulator.name, "TEST": test}
        variables |= {key: self.variables[key] for key in _REPLAYED if key in self.variables}
        variables |= {"SEED": str(self.settings.seed), "FRAME": str(frame), "WAVES": "1"}
        return udec_command(variables) if self.from_flags else make_command("sim", variables)


def _code_name(name: str) -> str:
    """Return what finds the code from any folder: its own name, or its file's whole path."""
    try:
        code = get_code(name)
    except UdecError as error:
        if Path(name).exists():
            raise
        raise UdecError("\n".join([str(error), "The codes are:", *_code_patterns()])) from None
    return str(Path(name).resolve()) if code.family.startswith("user-") else code.name


def _code_patterns() -> list[str]:
    sizes: dict[tuple[str, str], list[str]] = {}
    for code in all_codes(variants=True):
        size = int(re.findall(r"-(\d+)(?=-|$)", code.name)[0])
        letter = {code.k: "K", code.n: "N"}.get(size, "Z")
        pattern = code.name.replace(f"-{size}", f"-{letter}")
        sizes.setdefault((pattern, letter), []).append(str(size))
    return [f"  {pattern} with {x} = {' '.join(each)}" for (pattern, x), each in sizes.items()]
