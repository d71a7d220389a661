"""What one `make sim` was asked to do, checked before anything is compiled."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from udec.builds import build_names, load_build
from udec.codes import LdpcCode, all_codes, get_code
from udec.errors import UdecError
from udec_sim.rtl import copies
from udec_sim.rtl.files import RTL_FOLDER
from udec_sim.simulate.simulators import SIMULATORS, Simulator
from udec_sim.simulate.spelling import make_command, udec_command
from udec_sim.support.variables import choice, jobs, number, seed, split_list
from udec_sim.verilated.model import COVERAGE_FLAGS, MODELS, Model
from udec_tb.base.settings import RunSettings

VARIABLES = {
    "SIM": "verilator (the default) or icarus",
    "BUILD": "a build's name, or the path of a build file (the default is that of the RTL)",
    "TEST": "test names, `all` (with the long ones), or FILE.py[:NAME]; commas between",
    "CODE": "only these codes or code files, with commas between",
    "SEED": "a number (the default is 1), or `random`",
    "WAVES": "1 writes each test's waveforms",
    "FRAME": "start from this frame",
    "DEPTH": "quick (short frames only; Icarus's default) or full (Verilator's)",
    "COVERAGE": "lines (and branches) or toggles (as well): count them for `make coverage`",
    "MODEL": "split (the default: Verilator compiles the ASIP once) or flat (as with WAVES)",
    "JOBS": "tests to run at once (the default is one for each core)",
    "RTL": "a folder to take the RTL from, in place of rtl/",
    "VECTORS": "the folder of codewords for the test OutsideCodewords",
    "OUT": "a folder for the logs, waveforms and JUnit XML",
}
_REPLAYED_IF_GIVEN = ("BUILD", "CODE", "DEPTH", "RTL", "VECTORS")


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
        """Understand the variables that are not empty, or raise `UdecError`."""
        given = with_own_build({name: value for name, value in variables.items() if value})
        simulator = SIMULATORS[choice("SIM", given.get("SIM", "verilator"), list(SIMULATORS))]
        depth = given.get("DEPTH", "quick" if simulator.quick_by_default else "full")
        settings = RunSettings(
            build_source=_build_source(given.get("BUILD", "default")),
            seed=seed(given),
            quick=choice("DEPTH", depth, ["quick", "full"]) == "quick",
            code_names=tuple(map(_code_name, split_list(given.get("CODE", "")))),
            first_frame=number("FRAME", given.get("FRAME", "0")),
            vectors=str(Path(given.get("VECTORS", "vectors")).resolve()),
        )
        waves = choice("WAVES", given.get("WAVES", "0"), ["0", "1"]) == "1"
        coverage = choice("COVERAGE", given.get("COVERAGE", "none"), COVERAGE_FLAGS)
        if coverage != "none" and not simulator.counts_coverage:
            raise UdecError(f"COVERAGE={coverage} needs Verilator, not {simulator.name}")
        flat = choice("MODEL", given.get("MODEL", "split"), MODELS) == "flat" or waves
        model = Model(settings.build, rtl_folder(given), flat, coverage, waves)
        return cls(given, simulator, settings, model, jobs(given))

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
        variables |= {
            key: self.variables[key] for key in _REPLAYED_IF_GIVEN if key in self.variables
        }
        variables |= {"SEED": str(self.settings.seed), "FRAME": str(frame), "WAVES": "1"}
        return udec_command(variables) if self.from_flags else make_command("sim", variables)


def given_rtl(variables: Mapping[str, str]) -> Path:
    """Return the folder that `RTL` names, or else rtl/."""
    rtl = Path(variables.get("RTL", RTL_FOLDER)).resolve()
    if not (rtl / "udec_top.sv").is_file():
        raise UdecError(f"RTL must be a folder like rtl/, but {rtl} has no udec_top.sv")
    copies.check_sources(rtl)
    return rtl


def rtl_folder(variables: Mapping[str, str]) -> Path:
    """Return that folder, if it can be run as the build that `BUILD` names."""
    rtl = given_rtl(variables)
    copies.check_build(rtl, load_build(variables.get("BUILD", "default")))
    return rtl


def rtl_of_every_build(variables: Mapping[str, str]) -> Path:
    """Return that folder, if it can be run as any build."""
    rtl = given_rtl(variables)
    if not copies.stands_for_any_build(rtl):
        raise UdecError(
            f"this runs several builds, but the package in {rtl} is not that of the default build; "
            "verify that RTL with `make sim`"
        )
    return rtl


def with_own_build(variables: Mapping[str, str]) -> Mapping[str, str]:
    """Add `BUILD`, if it is not given and the RTL was made for another than the default."""
    name = variables.get("BUILD") or copies.own_build(given_rtl(variables))
    return variables if name == "default" else {**variables, "BUILD": name}


def _build_source(name_or_path: str) -> str:
    load_build(name_or_path)
    return name_or_path if name_or_path in build_names() else str(Path(name_or_path).resolve())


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
        letter, size = "K", code.k
        if isinstance(code, LdpcCode):
            letter, size = ("N", code.n) if f"-{code.n}-" in code.name else ("Z", code.z)
        pattern = code.name.replace(f"-{size}", f"-{letter}")
        sizes.setdefault((pattern, letter), []).append(str(size))
    return [f"  {pattern} with {x} = {' '.join(each)}" for (pattern, x), each in sizes.items()]
