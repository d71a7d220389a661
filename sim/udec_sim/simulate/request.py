"""What one `make sim` was asked to do, checked before anything is compiled."""

import hashlib
import secrets
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass
from pathlib import Path
from typing import Self

from udec.builds import Build, build_names, load_build
from udec.codes import LdpcCode, all_codes, get_code
from udec.errors import UdecError, suggestion
from udec_sim.simulate.simulators import SIMULATORS, Simulator
from udec_sim.tools import PROJECT_ROOT
from udec_tb.base.settings import RunSettings

VARIABLES = {
    "SIM": "verilator (the default) or icarus",
    "BUILD": "a build's name, or the path of a build file",
    "TEST": "test names, `all` (with the long ones), or FILE.py[:NAME]; commas between",
    "CODE": "only these codes or code files, with commas between",
    "SEED": "a number (the default is 1), or `random`",
    "WAVES": "1 writes each test's waveforms",
    "FRAME": "start from this frame",
    "DEPTH": "quick (short frames only; Icarus's default) or full (Verilator's)",
    "JOBS": "tests to run at once (the default is one for each core)",
    "RTL": "a folder to take the RTL from, in place of rtl/",
    "VECTORS": "the folder of codewords for the test OutsideCodewords",
    "OUT": "a folder for the logs, waveforms and JUnit XML",
}
_REPLAYED_IF_GIVEN = ("BUILD", "CODE", "DEPTH", "RTL", "VECTORS")
_DEFAULT_VECTORS = PROJECT_ROOT.parent / "shared" / "vectors"


@dataclass(frozen=True)
class Request:
    """The make variables of one run, both as given and as understood."""

    variables: Mapping[str, str]
    simulator: Simulator
    settings: RunSettings
    waves: bool
    jobs: int | None
    rtl: Path

    @classmethod
    def from_variables(cls, variables: Mapping[str, str]) -> Self:
        """Understand the variables that are not empty, or raise `UdecError`."""
        given = {name: value for name, value in variables.items() if value}
        simulator = SIMULATORS[_choice("SIM", given.get("SIM", "verilator"), list(SIMULATORS))]
        depth = given.get("DEPTH", "quick" if simulator.quick_by_default else "full")
        seed = given.get("SEED", "1")
        settings = RunSettings(
            build_source=_build_source(given.get("BUILD", "default")),
            seed=secrets.randbelow(10**9) if seed == "random" else _number("SEED", seed),
            quick=_choice("DEPTH", depth, ["quick", "full"]) == "quick",
            code_names=tuple(map(_code_name, split_list(given.get("CODE", "")))),
            first_frame=_number("FRAME", given.get("FRAME", "0")),
            vectors=str(Path(given.get("VECTORS", _DEFAULT_VECTORS)).resolve()),
        )
        rtl = Path(given.get("RTL", PROJECT_ROOT / "rtl")).resolve()
        if not (rtl / "udec_top.sv").is_file():
            raise UdecError(f"RTL must be a folder like rtl/, but {rtl} has no udec_top.sv")
        waves = _choice("WAVES", given.get("WAVES", "0"), ["0", "1"]) == "1"
        return cls(given, simulator, settings, waves, _number("JOBS", given.get("JOBS", "0")), rtl)

    @property
    def label(self) -> str:
        """A name for this simulator, build and RTL, which no other combination shares."""
        name = f"{self.simulator.name}-{self.settings.build_source}"
        if self.settings.build_source in build_names() and self.rtl == PROJECT_ROOT / "rtl":
            return name
        identity = f"{_parameters(self.settings.build)} {self.rtl}"
        return f"{self.simulator.name}-{hashlib.sha256(identity.encode()).hexdigest()[:8]}"

    def replay_command(self, test: str, frame: int) -> str:
        """Return the command that repeats one test from one frame, with waveforms."""
        variables = {"SIM": self.simulator.name, "TEST": test}
        variables |= {
            key: self.variables[key] for key in _REPLAYED_IF_GIVEN if key in self.variables
        }
        variables |= {"SEED": str(self.settings.seed), "FRAME": str(frame), "WAVES": "1"}
        return shlex.join(["make", "sim", *(f"{key}={value}" for key, value in variables.items())])


def split_list(text: str) -> list[str]:
    """Split at commas, dropping empty and repeated entries."""
    return list(dict.fromkeys(entry for part in text.split(",") if (entry := part.strip())))


def _parameters(build: Build) -> list[object]:
    return [sorted(value) if isinstance(value, frozenset) else value for value in astuple(build)]


def _choice(variable: str, value: str, choices: Sequence[str]) -> str:
    if value not in choices:
        hint = suggestion(value, choices)
        raise UdecError(f"unknown {variable}={value}{hint}; choose from {', '.join(choices)}")
    return value


def _number(variable: str, value: str) -> int:
    if not (value.isascii() and value.isdecimal()):
        raise UdecError(f"{variable} must be a whole number, 0 or more, not {value!r}")
    return int(value)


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
    return str(Path(name).resolve()) if code.family == "user-ldpc" else code.name


def _code_patterns() -> list[str]:
    sizes: dict[tuple[str, str], list[str]] = {}
    for code in all_codes(variants=True):
        letter, size = "K", code.k
        if isinstance(code, LdpcCode):
            letter, size = ("N", code.n) if f"-{code.n}-" in code.name else ("Z", code.z)
        pattern = code.name.replace(f"-{size}", f"-{letter}")
        sizes.setdefault((pattern, letter), []).append(str(size))
    return [f"  {pattern} with {x} = {' '.join(each)}" for (pattern, x), each in sizes.items()]
