"""A piece of work with a verdict: one test on one simulator, a linter, a set of proofs."""

import json
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Mapping
from dataclasses import asdict, dataclass, field
from enum import StrEnum
from pathlib import Path
from typing import Self

from udec.support.writing import write_files
from udec_sim.jobs.workers import Stop
from udec_tb.base.outcome import Outcome

RESULT_FILE = "result.json"


class Verdict(StrEnum):
    """How a job ended."""

    PASSED = "passed"
    FAILED = "FAILED"
    SKIPPED = "skipped"
    INTERRUPTED = "interrupted"


@dataclass(frozen=True)
class Result:
    """A verdict with its reason.

    Attributes:
        group: Jobs that belong together, such as the tests of one simulator, build and seed.
        facts: How it was run: the seed, the build and so on.
        pointers: What to look at after a failure: the log, and the command that repeats it.
        outcome: What a simulation compared.
    """

    group: str
    name: str
    verdict: Verdict
    reason: str = ""
    seconds: float = 0.0
    facts: Mapping[str, str] = field(default_factory=dict)
    pointers: Mapping[str, str] = field(default_factory=dict)
    outcome: Outcome = field(default_factory=Outcome)

    def as_json(self) -> str:
        """Return the text of its file."""
        return json.dumps(asdict(self))

    def save(self, folder: Path) -> None:
        """Write the result beside its job's log, whole or not at all."""
        write_files({folder / RESULT_FILE: self.as_json()})

    @classmethod
    def load(cls, folder: Path) -> Self:
        """Read what `save` wrote."""
        fields = json.loads((folder / RESULT_FILE).read_text())
        fields |= {"verdict": Verdict(fields["verdict"]), "outcome": Outcome(**fields["outcome"])}
        return cls(**fields)


@dataclass(frozen=True)
class Preparation:
    """Work, such as a compile, that is done once for all the jobs with an equal `key`."""

    key: Hashable
    action: Callable[[], object] = field(compare=False)


class Job(ABC):
    """Runs in a process of its own, so that its crash or hang fails no other job.

    Attributes:
        files: What it may leave in its folder, beside its result. Nothing else there is removed.
    """

    preparation: Preparation | None = None
    files: tuple[str, ...] = ()

    def __init__(self, group: str, name: str, folder: Path) -> None:
        self.group = group
        self.name = name
        self.folder = folder
        self.environment: dict[str, str] = {}  # beyond that of the tools

    @property
    def title(self) -> str:
        """A name that no other job of its run has."""
        return f"{self.name} ({self.group})"

    @abstractmethod
    def run(self, stop: Stop) -> Result:
        """Do the work in `folder`, which has none of its `files`. Setting `stop` ends it early."""

    def progress(self) -> str:
        """Say what the job is doing, while it runs."""
        return self.name
