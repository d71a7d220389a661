"""The folder of one run of a target: what it set out to do, on which RTL, and every result."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from udec.errors import UdecError
from udec.support.text import file_lines
from udec.support.writing import Drafts, check_ours, is_ours, not_ours, writing_to
from udec_sim.jobs import report
from udec_sim.jobs.job import RESULT_FILE, Job, Result, Verdict
from udec_sim.jobs.pool import Pool
from udec_sim.jobs.workers import Workers
from udec_sim.rtl.files import read_sources

RECORD_FILE = "record.json"
_MERGED_COVERAGE = "coverage.dat"
_JUNIT_FILE = "junit.xml"
_VERSION = 1
# How each file starts, which tells it from one of the user's.
_RECORD = r'{"version": \d+, "target": "'
_RESULT = '{"group": "'
_SUMMARIES = {
    _JUNIT_FILE: r"<\?xml version='1.0' encoding='utf-8'\?>\n<testsuites>\s*<testsuite name=",
    _MERGED_COVERAGE: "# SystemC::Coverage",
}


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
        """Write the record, and remove these jobs' earlier results: all of that, or nothing.

        Until it has run, a job counts as interrupted.
        """
        places = [(job.group, job.name, str(job.folder.relative_to(folder))) for job in jobs]
        sources = read_sources(rtl, "utf-8")
        fields = {"target": target, "title": title, "jobs": places, "sources": sources}
        with writing_to(folder), Drafts() as drafts:
            _check_folder(folder, jobs)
            drafts.make_folder(folder)
            drafts.write(folder / RECORD_FILE, json.dumps({"version": _VERSION, **fields}))
            for name in _SUMMARIES:
                drafts.remove(folder / name)
            for job in jobs:
                drafts.make_folder(job.folder)
                unfinished = Result(job.group, job.name, Verdict.INTERRUPTED)
                drafts.write(job.folder / RESULT_FILE, unfinished.as_json())
                for name in job.files:
                    drafts.remove(job.folder / name)
        return cls(folder, target, title, places, sources)

    @classmethod
    def open(cls, folder: Path) -> Self:
        """Read the record of an earlier run."""
        path = folder / RECORD_FILE
        if not path.exists():
            raise UdecError(f"{folder} holds no run: it has no {RECORD_FILE}")
        try:
            fields = json.loads("".join(file_lines(path)))
            if fields.pop("version") != _VERSION:
                raise UdecError(f"{path} is from a later release")
            return cls(folder, **fields)
        except (json.JSONDecodeError, UnicodeError, KeyError, TypeError, AttributeError):
            raise UdecError(f"{path} is damaged") from None

    @property
    def coverage(self) -> Path:
        """Where the code coverage of the jobs is added up."""
        return self.folder / _MERGED_COVERAGE

    def run(
        self, jobs: Sequence[Job], workers: Workers, *, keep_going: bool = True
    ) -> list[Result]:
        """Run the jobs, and write `junit.xml`."""
        results = Pool(jobs, workers, keep_going=keep_going).run()
        report.write_junit(results, self.folder / _JUNIT_FILE)
        return results

    def results(self) -> dict[Path, Result]:
        """Return each job's result by its folder. One that left none was interrupted."""
        results = {}
        for group, name, place in self.jobs:
            folder, unfinished = self.folder / place, Result(group, name, Verdict.INTERRUPTED)
            results[folder] = Result.load(folder) if (folder / RESULT_FILE).exists() else unfinished
        return results


def _check_folder(folder: Path, jobs: Sequence[Job]) -> None:
    """Raise `UdecError` if the run would replace something that no earlier run made."""
    check_ours(folder / RECORD_FILE, _RECORD)
    has_run = (folder / RECORD_FILE).exists()
    for name, start in _SUMMARIES.items():
        if (folder / name).exists() and not has_run:
            raise not_ours(folder / name)
        check_ours(folder / name, start)
    for job in jobs:
        check_ours(job.folder / RESULT_FILE, _RESULT)
        is_used = job.folder.is_file() or any(job.folder.glob("*"))
        marked = is_ours(job.folder / RESULT_FILE, _RESULT)
        # A job of release 0.1.0 that was killed has no result, but the record names it.
        if is_used and not marked and not (has_run and job.folder in _recorded(folder)):
            raise not_ours(job.folder)


def _recorded(folder: Path) -> list[Path]:
    return [folder / place for _, _, place in Record.open(folder).jobs]
