"""The folder of one run of a target: what it set out to do, on which RTL, and every result."""

import json
import shutil
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from udec.errors import UdecError
from udec_sim.jobs import report
from udec_sim.jobs.job import RESULT_FILE, Job, Result, Verdict
from udec_sim.jobs.pool import Pool

RECORD_FILE = "record.json"
_MERGED_COVERAGE = "coverage.dat"
_VERSION = 1


@dataclass(frozen=True)
class Record:
    """It holds the text of the RTL, so that a report stays true while the RTL is edited.

    Attributes:
        target: The make target that ran.
        jobs: Each job's group, name, and folder within `folder`.
        sources: The text of each SystemVerilog file, by its path within the RTL's folder.
    """

    folder: Path
    target: str
    title: str
    jobs: Sequence[Sequence[str]]
    sources: dict[str, str]

    @classmethod
    def begin(cls, folder: Path, target: str, title: str, jobs: Sequence[Job], rtl: Path) -> Self:
        """Write the record, and remove these jobs' earlier results."""
        places = [(job.group, job.name, str(job.folder.relative_to(folder))) for job in jobs]
        sources = {
            path.relative_to(rtl).as_posix(): path.read_text(errors="replace")
            for path in sorted(rtl.rglob("*.sv"))
        }
        fields = {"target": target, "title": title, "jobs": places, "sources": sources}
        try:
            folder.mkdir(parents=True, exist_ok=True)
            (folder / "junit.xml").unlink(missing_ok=True)
            (folder / _MERGED_COVERAGE).unlink(missing_ok=True)
            for job in jobs:
                shutil.rmtree(job.folder, ignore_errors=True)
            (folder / RECORD_FILE).write_text(json.dumps({"version": _VERSION, **fields}))
        except OSError as error:
            raise UdecError(f"cannot write to {folder}: {error.strerror}") from None
        return cls(folder, target, title, places, sources)

    @classmethod
    def open(cls, folder: Path) -> Self:
        """Read the record of an earlier run."""
        path = folder / RECORD_FILE
        try:
            fields = json.loads(path.read_text())
            if fields.pop("version") != _VERSION:
                raise UdecError(f"{path} is from a later release")
            return cls(folder, **fields)
        except OSError as error:
            raise UdecError(f"{folder} holds no run: {RECORD_FILE}: {error.strerror}") from None
        except (json.JSONDecodeError, UnicodeError, KeyError, TypeError, AttributeError):
            raise UdecError(f"{path} is damaged") from None

    @property
    def coverage(self) -> Path:
        """Where the code coverage of the jobs is added up."""
        return self.folder / _MERGED_COVERAGE

    def run(self, jobs: Sequence[Job], workers: int) -> list[Result]:
        """Run the jobs, and write `junit.xml`."""
        results = Pool(jobs, workers).run()
        report.write_junit(results, self.folder / "junit.xml")
        return results

    def results(self) -> dict[Path, Result]:
        """Return each job's result by its folder. One that left none was interrupted."""
        folders = {self.folder / place: (group, name) for group, name, place in self.jobs}
        return {
            folder: Result.load(folder)
            if (folder / RESULT_FILE).exists()
            else Result(group, name, Verdict.INTERRUPTED)
            for folder, (group, name) in folders.items()
        }
