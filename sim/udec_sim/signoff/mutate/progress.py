"""How far each fault of a draw has got. It is saved after every job, so a run can resume."""

import hashlib
import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Self

from udec.support.writing import write_file
from udec_sim.support.folders import PROJECT_ROOT

PROGRESS_FILE = "progress.json"
_VERSION = 1
# Besides the RTL, these decide what the gate's simulations catch.
_TESTS = (
    *("tb/udec_tb/**/*.py", "tb/hdl/*", "tb/baseline.toml", "examples/programs/*"),
    *("refmodel/udec/**/*.py", "refmodel/udec/**/*.toml", "sim/udec_sim/backend/*.*"),
    *("sim/udec_sim/signoff/soak.py", "tb/gate.toml"),
)


@dataclass
class Mutant:
    """The design with one fault.

    Attributes:
        passed: The jobs that did not notice it.
        finding: The summary of the failure that caught it.
        unchanged: The modules that are proved to behave as before; None until that has been tried.
    """

    passed: list[str] = field(default_factory=list)
    caught_by: str = ""
    finding: str = ""
    unchanged: list[str] | None = None
    seconds: float = 0.0

    @property
    def settled(self) -> bool:
        """Whether no further job could tell anything."""
        return bool(self.caught_by or self.unchanged)


@dataclass
class Progress:
    """A draw's results, for one state of the RTL and the tests.

    Attributes:
        gate_seed: The gate's own seed when the draw began, which later commits must not change.
        sound: The jobs that have been seen to pass with no fault.
        mutants: By the text of their faults.
    """

    digest: str
    gate_seed: int
    sound: list[str] = field(default_factory=list)
    mutants: dict[str, Mutant] = field(default_factory=dict)

    def save(self, path: Path) -> None:
        """Write the file whole or not at all."""
        write_file(path, json.dumps({"version": _VERSION, **asdict(self)}, indent=1))

    @classmethod
    def load(cls, path: Path, digest: str | None = None) -> Self | None:
        """Return what was saved, unless a digest is given and it is of other RTL or tests."""
        try:
            fields = json.loads(path.read_text())
            if (fields.pop("version"), fields["digest"]) != (_VERSION, digest or fields["digest"]):
                return None
            mutants = {name: Mutant(**each) for name, each in fields["mutants"].items()}
            return cls(**fields | {"mutants": mutants})
        except (OSError, ValueError, KeyError, TypeError, AttributeError):
            return None


def digest_of(rtl: Path) -> str:
    """Sum up the RTL and the tests."""
    tests = (path for pattern in _TESTS for path in sorted(PROJECT_ROOT.glob(pattern)))
    paths = [path for path in (*sorted(rtl.rglob("*")), *tests) if path.is_file()]
    return hashlib.sha256(b"\0".join(path.read_bytes() for path in paths)).hexdigest()
