"""`make evidence`: records in tb/gate.toml what each job costs and earns, and sorts them by it."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, replace
from pathlib import Path

from udec.errors import UdecError
from udec.support.writing import write_file
from udec_sim.jobs import report
from udec_sim.jobs.job import Verdict
from udec_sim.jobs.record import Record
from udec_sim.signoff.campaign import Campaign
from udec_sim.signoff.coverage.code import read_counts
from udec_sim.signoff.coverage.functional import merge_databases
from udec_sim.signoff.gate import gate_jobs
from udec_sim.signoff.job_list import FIXED_SEED, GATE_LIST, Line, read_list
from udec_sim.signoff.mutate.progress import PROGRESS_FILE, Progress
from udec_sim.simulate.simulators import COVERAGE_FILE
from udec_sim.support.command import Option, command
from udec_sim.support.folders import BUILD_FOLDER, shown
from udec_tb.coverage.collector import DATABASE_FILE

Reach = dict[Path, set[object]]

_START = "job = [\n"


def read_reach(record: Record) -> Reach:
    """Return each job's bins, lines and branches by its folder. Each build has its own bins."""

    def points(folder: Path, build: str | None) -> Iterator[object]:
        if (folder / DATABASE_FILE).exists():
            for name, point in merge_databases([folder / DATABASE_FILE]).items():
                yield from ((build, name, each) for each in +point.hits)
            if (folder / COVERAGE_FILE).exists():
                yield from +read_counts(folder / COVERAGE_FILE, record.sources)

    return {
        folder: set(points(folder, result.facts.get("build")))
        for folder, result in record.results().items()
    }


def measured(lines: Sequence[Line], record: Record) -> Iterator[Line]:
    """Yield the lines with what they cost in a run of the gate, and what only they reached."""
    results, reach = record.results(), read_reach(record)
    if record.target != "gate" or report.overall(list(results.values())) is not Verdict.PASSED:
        raise UdecError(f"{shown(record.folder)} holds no gate that passed")
    own_seed = max(int(each.facts.get("seed", FIXED_SEED)) for each in results.values())
    pairs = gate_jobs(Campaign(record.folder), own_seed, lines)
    if any(job.folder not in results for _, job in pairs):
        raise UdecError("the list has jobs that the last gate did not run; run `make gate` first")
    # What a seed that changes has reached cannot be counted on.
    steady = {job.folder for line, job in pairs if line.seed == "fixed"}
    only = _only({folder: points for folder, points in reach.items() if folder in steady})
    for line in lines:
        folders = [job.folder for each, job in pairs if each is line]
        seconds = sum(results[folder].seconds for folder in folders)
        yield replace(line, seconds=round(seconds, 1), only=sum(only[each] for each in folders))


def _only(reach: Reach) -> Counter[Path]:
    jobs = Counter(point for points in reach.values() for point in points)
    return Counter({folder: sum(jobs[p] == 1 for p in each) for folder, each in reach.items()})


def with_catches(lines: Sequence[Line], draws: Sequence[Progress]) -> Iterator[Line]:
    """Yield the lines with what they caught first in these draws of `make mutate`."""
    caught = defaultdict[tuple[str, str], Counter[str]](Counter)
    for draw in draws:
        pairs = gate_jobs(Campaign(BUILD_FOLDER / "gate"), draw.gate_seed, lines)
        by_title = {job.title: (line.make, line.seed) for line, job in pairs}
        for fault, mutant in draw.mutants.items():
            if mutant.caught_by in by_title:
                caught[by_title[mutant.caught_by]][str(Path(fault.partition(":")[0]).parent)] += 1
    for line in lines:
        counts = caught[line.make, line.seed].most_common()
        yield replace(line, catches=[f"{folder} {count}" for folder, count in counts])


def _text(line: Line) -> str:
    usual: Mapping[str, object] = asdict(Line(""))
    fields = (f"{key} = {json.dumps(v)}" for key, v in asdict(line).items() if v != usual[key])
    return f"  {{{', '.join(fields)}}},\n"


@command("make evidence", FROM=Option("the folder of a gate that passed (or build/gate)"))
def evidence(**given: str) -> bool:
    """Rewrite the list. With no draw of `make mutate` at hand, the catches stay as they are."""
    path, record = GATE_LIST, Record.open(Path(given["from"] or BUILD_FOLDER / "gate").resolve())
    lines = list(measured(read_list(path), record))
    files = sorted((BUILD_FOLDER / "mutate").glob(f"seed-*/{PROGRESS_FILE}"))
    if draws := [draw for draw in map(Progress.load, files) if draw]:
        lines = list(with_catches(lines, draws))
    lines.sort(key=lambda line: -sum(line.caught.values()) / max(line.seconds, 1))
    header = path.read_text(encoding="utf-8").partition(_START)[0]
    write_file(path, "".join([header, _START, *map(_text, lines), "]\n"]))
    for line in lines:
        if not (line.only or line.catches):
            print(f"reaches nothing alone, and caught nothing first: {line.make}")
    print(f"recorded in {shown(path)}, with {len(draws)} draws of mutants")
    return True
