"""Runs the gate's simulations on each mutant, until one fails or none is left."""

from collections import Counter
from collections.abc import Callable, Container, Mapping, Sequence
from functools import partial
from pathlib import Path
from threading import Event, Lock

from udec.builds import load_build
from udec.errors import UdecError
from udec_sim.jobs.job import Job, Preparation, Result, Verdict
from udec_sim.jobs.pool import prepare, run_alone
from udec_sim.jobs.report import explain
from udec_sim.jobs.workers import Stop, Workers, keep_busy, say
from udec_sim.signoff.campaign import Campaign
from udec_sim.signoff.gate import BUILDS, gate_jobs
from udec_sim.signoff.job_list import Line
from udec_sim.signoff.mutate.fault import Fault
from udec_sim.signoff.mutate.planting import SWITCH, plant_all, plant_one
from udec_sim.signoff.mutate.progress import PROGRESS_FILE, Mutant, Progress
from udec_sim.signoff.mutate.proof import EquivalenceProof

_NO_FAULT = 0
_BY_THE_MACHINE = ("hang: no ", "the simulator ended", "exit code")
_PROOF = "equivalence proof"
_SECONDS_BEFORE_THE_PROOF = 60  # about twice what one takes, since most find nothing
_HARNESS_SURCHARGE = 20  # seconds, since it takes minutes to see a hang


class Hunt:
    """Faults are numbered from 1.

    Verilator's jobs share one copy of the RTL, with every fault in it. Icarus compiles quickly, so
    its jobs get a copy for each fault, and run only if the others have passed. A mutant that has
    passed many jobs may be no fault at all, so a proof of that is tried.

    `files` has those in which a build has logic. A fault in any other is spared that build's jobs.
    """

    def __init__(
        self,
        rtl: Path,
        faults: Sequence[Fault],
        folder: Path,
        progress: Progress,
        lines: Sequence[Line],
        workers: Workers,
        files: Mapping[str, Container[str]] | None = None,
    ) -> None:
        self._files = files
        self._rtl, self._folder, self._progress, self._workers = rtl, folder, progress, workers
        self._faults = dict(enumerate(faults, start=1))
        pairs = gate_jobs(Campaign(folder, rtl, "none"), progress.gate_seed, lines)
        self._lines = {job.title: line for line, job in pairs if line.target != "lint"}
        self._builds = {
            t: line.variables.get("BUILD", "default") for t, line in self._lines.items()
        }
        self._sharing = Counter(line.make for line in self._lines.values())
        self._hunted: Sequence[int] = ()
        self._claimed: set[tuple[int, str]] = set()
        self._prepared: set[Preparation] = set()
        self._lock = Lock()
        self._confirming = {title: Lock() for title in self._lines}
        self._stop = Event()

    def jobs(self, number: int) -> list[str]:
        """Return the jobs that a mutant must pass in order to survive."""
        file, files = self._faults[number].file, self._files
        return [title for title in self._lines if not files or file in files[self._builds[title]]]

    def mutant(self, number: int) -> Mutant:
        """Return what is known of one fault."""
        fault = self._faults[number]
        return self._progress.mutants.setdefault(f"{fault} at {fault.start}", Mutant())

    def edited_rtl(self, number: int) -> Path:
        """Write a copy of the RTL with one fault, and return its folder."""
        folder = self._folder / f"fault-{number}" / "rtl"
        plant_one(self._rtl, self._faults[number], folder)
        return folder

    def run(self, numbers: Sequence[int]) -> None:
        """Hunt these faults, until all are settled or Ctrl-C."""
        plant_all(self._rtl, list(self._faults.values()), self._folder / "rtl")
        self._hunted = numbers
        keep_busy(self._workers, self._stop, self._next_step, self._status)

    def _status(self) -> str:
        mutants = [self.mutant(number) for number in self._hunted]
        passed = sorted(len(mutant.passed) for mutant in mutants if not mutant.settled) or [0]
        jobs = f"{passed[0]} to {passed[-1]} of up to {len(self._lines)} jobs"
        return f"{sum(mutant.settled for mutant in mutants)} settled; the others have passed {jobs}"

    def _next_step(self) -> Callable[[], None] | None:
        """Serve the mutant that has had least time, with the job most likely to catch it."""
        with self._lock:
            alive = (number for number in self._hunted if not self.mutant(number).settled)
            busy = {number for number, _ in self._claimed}
            for number in sorted(alive, key=lambda n: (n in busy, self.mutant(n).seconds)):
                mutant, jobs = self.mutant(number), self.jobs(number)
                done = {*mutant.passed, *(name for each, name in self._claimed if each == number)}
                due = mutant.seconds >= _SECONDS_BEFORE_THE_PROOF or {*jobs} <= {*mutant.passed}
                if due and mutant.unchanged is None and _PROOF not in done:
                    self._claimed.add((number, _PROOF))
                    return partial(self._try_proof, number)
                if left := [title for title in jobs if title not in done]:
                    title = self._most_promising(left, self._faults[number])
                    self._claimed.add((number, title))
                    return partial(self._try_job, number, title)
        return None

    def _most_promising(self, titles: Sequence[str], fault: Fault) -> str:
        """Weigh each job's catches, the nearer the heavier, against its cost.

        The order changes no verdict.
        """
        catches = Counter[str]()
        for number, other in self._faults.items():
            catches[self.mutant(number).caught_by] += _nearness(other.folder, fault)
            catches[self.mutant(number).caught_by] += 16 * (other.file == fault.file)

        def priority(title: str) -> tuple[bool, float]:
            line = self._lines[title]
            earlier = sum(count * _nearness(where, fault) for where, count in line.caught.items())
            seconds = max(line.seconds / self._sharing[line.make], 1)
            seconds += _HARNESS_SURCHARGE * (line.target != "sim")
            return not _on_icarus(line), (2 + earlier + catches[title]) / seconds

        return max(titles, key=priority)

    def _make_job(self, number: int, title: str) -> Job:
        line, rtl = self._lines[title], self._folder / "rtl"
        if _on_icarus(line):
            rtl = self._rtl if number == _NO_FAULT else self.edited_rtl(number)
        campaign = Campaign(self._folder / f"fault-{number}", rtl, "none")
        pairs = gate_jobs(campaign, self._progress.gate_seed, [line])
        (job,) = (job for _, job in pairs if job.title == title)
        job.environment[SWITCH] = str(number)
        return job

    def _try_job(self, number: int, title: str) -> None:
        result = self._run(number, title)
        if result.verdict is Verdict.FAILED:
            self._confirm_soundness(title)
        if self._stop.is_set():
            return
        with self._lock:
            mutant = self.mutant(number)
            mutant.seconds += result.seconds
            if result.verdict is not Verdict.FAILED:
                mutant.passed.append(title)
            elif not mutant.caught_by:
                mutant.caught_by, mutant.finding = title, result.reason.partition("\n")[0]
                say(f"fault {number} is caught by {title}: {self._faults[number]}")
            self._release(number, title)

    def _run(self, number: int, title: str) -> Result:
        with self._lock:
            job = self._make_job(number, title)
        # A fault that stops the compiler has not been caught by any test.
        if job.preparation and job.preparation not in self._prepared:
            if trouble := self._workers.run(partial(prepare, job.preparation), self._stop):
                raise UdecError(f"for {title}, {trouble}")
            self._prepared.add(job.preparation)
        result = self._workers.run(partial(run_alone, job), self._stop)
        # A busy or starved machine can cause these too, so they must happen twice.
        if result.reason.startswith(_BY_THE_MACHINE):
            result = self._workers.run(partial(run_alone, job), self._stop)
        if result.verdict is Verdict.FAILED and not result.pointers:
            raise UdecError(f"{title} could not be run: {result.reason}")
        return result

    def _try_proof(self, number: int) -> None:
        with self._lock:
            edited = self.edited_rtl(number)
        task = partial(_unchanged, self._rtl, edited, self._faults[number])
        unchanged = self._workers.run(task, self._stop)
        with self._lock:
            if not self._stop.is_set():
                self.mutant(number).unchanged = unchanged
            self._release(number, _PROOF)

    def _confirm_soundness(self, title: str) -> None:
        with self._confirming[title]:
            if title not in self._progress.sound:
                result = self._run(_NO_FAULT, title)
                if result.verdict is Verdict.FAILED:
                    raise UdecError(f"{title} fails even with no fault: {explain(result)}")
                if result.verdict is Verdict.PASSED:
                    self._progress.sound.append(title)

    def _release(self, number: int, title: str) -> None:
        self._claimed.discard((number, title))
        self._progress.save(self._folder / PROGRESS_FILE)


def _on_icarus(line: Line) -> bool:
    return line.variables.get("SIM") == "icarus"


def _nearness(folder: str, fault: Fault) -> int:
    return 8 if folder == fault.folder else 1


def _unchanged(rtl: Path, edited: Path, fault: Fault, stop: Stop) -> list[str]:
    proof = EquivalenceProof(rtl, edited, list(map(load_build, BUILDS)), edited.parent)
    return [] if stop.is_set() else proof.scopes(fault)
