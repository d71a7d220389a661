"""Runs the gate's simulations on each mutant, until one fails or none is left."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from pathlib import Path
from threading import Event, Lock

from udec.builds import load_build
from udec.errors import UdecError
from udec_sim.jobs.job import Job, JobError, Preparation, Result, Verdict
from udec_sim.jobs.pool import as_finished, run_alone, say, workers
from udec_sim.jobs.report import explain
from udec_sim.mutate.fault import Fault
from udec_sim.mutate.planting import SWITCH, plant_all, plant_one
from udec_sim.mutate.progress import Mutant, Progress
from udec_sim.mutate.proof import EquivalenceProof
from udec_sim.signoff.campaign import Campaign
from udec_sim.signoff.gate import BUILDS

PROGRESS_FILE = "progress.json"
_NO_FAULT = 0
# These are unlike each other, so most faults meet their end early. The order changes no verdict.
_FIRST = ("Standards", "Registers", "MatrixShapes", "StopRules", "BadPrograms", "BadInput")
# One that has passed a few is most likely to meet it in these, by the folder of its RTL.
_LIKELY = {
    "any_matrix": ("RandomMatrices", "ProgramFlow", "CheckNodeFrames", "baseline"),
    "common": ("ViterbiForms", "Streaming"),
    "ldpc": ("MatrixShapes", "ParityStop", "baseline"),
    "programs": ("RandomOptions", "LongestFrames", "SubBlockCorners", "soak", "baseline"),
    "table": ("TableLoading", "baseline"),
    "viterbi": ("soak", "Streaming", "ViterbiForms", "Resets"),
}
_BY_THE_MACHINE = ("hang: no ", "the simulator ended", "exit code")
_PROOF = "equivalence proof"
_JOBS_BEFORE_THE_PROOF = 2

Jobs = Callable[[Campaign], Iterable[Job]]


def _name(job: Job) -> str:
    return f"{job.name} ({job.group})"


def _in_order(jobs: Iterable[Job]) -> list[str]:
    """Bring `_FIRST` to the front, on every build."""
    jobs = list(jobs)
    first = (job for name in _FIRST for job in jobs if job.name == name)
    return list(dict.fromkeys(map(_name, [*first, *jobs])))


class Hunt:
    """Faults are numbered from 1.

    The `switched` jobs share one copy of the RTL with every fault in it. The `edited` jobs, whose
    simulator compiles quickly, get a copy for each fault, and run only if the others have passed.
    A mutant that has passed a few jobs may be no fault at all, so a proof of that is tried.
    """

    def __init__(
        self,
        rtl: Path,
        faults: Sequence[Fault],
        folder: Path,
        progress: Progress,
        switched: Jobs,
        edited: Jobs,
    ) -> None:
        self._rtl, self._folder, self._progress = rtl, folder, progress
        self._faults = dict(enumerate(faults, start=1))
        self._makers = (switched, edited)
        self._stages = [_in_order(make(Campaign(folder, rtl))) for make in self._makers]
        self._jobs = cache(self._make_jobs)
        self._hunted: Sequence[int] = ()
        self._claimed: set[tuple[int, str]] = set()
        self._prepared: set[Preparation] = set()
        self._lock, self._compiling, self._confirming = Lock(), Lock(), Lock()
        self._stop = Event()

    @property
    def job_count(self) -> int:
        """How many jobs a mutant must pass in order to survive."""
        return sum(map(len, self._stages))

    def mutant(self, number: int) -> Mutant:
        """Return what is known of one fault."""
        fault = self._faults[number]
        return self._progress.mutants.setdefault(f"{fault} at {fault.start}", Mutant())

    def edited_rtl(self, number: int) -> Path:
        """Write a copy of the RTL with one fault, and return its folder."""
        folder = self._folder / f"fault-{number}" / "rtl"
        plant_one(self._rtl, self._faults[number], folder)
        return folder

    def run(self, numbers: Sequence[int], count: int) -> None:
        """Hunt these faults with `count` workers, until all are settled or Ctrl-C."""
        plant_all(self._rtl, list(self._faults.values()), self._folder / "rtl")
        self._hunted = numbers
        with workers(count, self._stop) as pool:
            for _ in as_finished([pool.submit(self._work) for _ in range(count)], self._status):
                pass

    def _status(self) -> str:
        mutants = [self.mutant(number) for number in self._hunted]
        passed = sorted(len(mutant.passed) for mutant in mutants if not mutant.settled)
        if self._compiling.locked() or not passed:
            return "compiling"
        jobs = f"{passed[0]} to {passed[-1]} of {self.job_count} jobs"
        return f"{len(mutants) - len(passed)} settled; {len(passed)} have passed {jobs}"

    def _work(self) -> None:
        while not self._stop.is_set() and (claim := self._claim()):
            number, stage, name = claim
            if name == _PROOF:
                self._try_proof(number)
                continue
            result = self._run(number, stage, name)
            if result.verdict is Verdict.FAILED and name not in self._progress.sound:
                self._confirm_soundness(stage, name)
            if not self._stop.is_set():
                self._note(number, name, result)

    def _claim(self) -> tuple[int, int, str] | None:
        """Serve the mutant that has had least time, with the job most likely to catch it."""
        with self._lock:
            alive = (number for number in self._hunted if not self.mutant(number).settled)
            busy = {number for number, _ in self._claimed}
            for number in sorted(alive, key=lambda n: (n in busy, self.mutant(n).seconds)):
                taken = {name for other, name in self._claimed if other == number}
                mutant = self.mutant(number)
                due = mutant.unchanged is None and len(mutant.passed) >= _JOBS_BEFORE_THE_PROOF
                if due and _PROOF not in taken:
                    self._claimed.add((number, _PROOF))
                    return number, 0, _PROOF
                for stage, names in enumerate(self._stages):
                    done = {*mutant.passed, *taken}
                    if left := [name for name in names if name not in done]:
                        name = self._most_promising(left, self._faults[number], len(mutant.passed))
                        self._claimed.add((number, name))
                        return number, stage, name
        return None

    def _most_promising(self, names: Sequence[str], fault: Fault, passed: int) -> str:
        """Prefer a likely job, and else one that has caught faults near this one."""
        for test in _LIKELY.get(fault.folder, ()) if passed >= _JOBS_BEFORE_THE_PROOF else ():
            if likely := [name for name in names if name.startswith(f"{test} (")]:
                return likely[-1]  # `small` comes after `default`, and is quicker
        catches = Counter[str]()
        for number, other in self._faults.items():
            nearness = 1 + 2 * (other.folder == fault.folder) + 8 * (other.file == fault.file)
            catches[self.mutant(number).caught_by] += nearness
        return max(names, key=catches.__getitem__)

    def _make_jobs(self, number: int, stage: int) -> dict[str, Job]:
        rtl = self._folder / "rtl"
        if stage:
            rtl = self._rtl if number == _NO_FAULT else self.edited_rtl(number)
        jobs = list(self._makers[stage](Campaign(self._folder / f"fault-{number}", rtl)))
        for job in jobs:
            job.environment[SWITCH] = str(number)
        return {_name(job): job for job in jobs}

    def _run(self, number: int, stage: int, name: str) -> Result:
        with self._lock:
            job = self._jobs(number, stage)[name]
        # A fault that stops the compiler has not been caught by any test.
        if job.preparation and job.preparation not in self._prepared:
            with self._compiling:
                try:
                    job.preparation.action()
                except JobError as error:
                    raise UdecError(f"for {name}, {error}") from None
                self._prepared.add(job.preparation)
        result = run_alone(job, self._stop, prepare=tuple)
        # A busy or starved machine can cause these too, so they must happen twice.
        if result.reason.startswith(_BY_THE_MACHINE):
            result = run_alone(job, self._stop, prepare=tuple)
        if result.verdict is Verdict.FAILED and not result.pointers:
            raise UdecError(f"{name} could not be run: {result.reason}")
        return result

    def _try_proof(self, number: int) -> None:
        with self._lock:
            edited = self.edited_rtl(number)
        proof = EquivalenceProof(self._rtl, edited, list(map(load_build, BUILDS)), edited.parent)
        unchanged = proof.scopes(self._faults[number])
        with self._lock:
            if not self._stop.is_set():
                self.mutant(number).unchanged = unchanged
            self._claimed.discard((number, _PROOF))
            self._progress.save(self._folder / PROGRESS_FILE)

    def _confirm_soundness(self, stage: int, name: str) -> None:
        with self._confirming:
            if name not in self._progress.sound:
                result = self._run(_NO_FAULT, stage, name)
                if result.verdict is Verdict.FAILED:
                    raise UdecError(f"{name} fails even with no fault: {explain(result)}")
                if result.verdict is Verdict.PASSED:
                    self._progress.sound.append(name)

    def _note(self, number: int, name: str, result: Result) -> None:
        with self._lock:
            mutant = self.mutant(number)
            mutant.seconds += result.seconds
            if result.verdict is not Verdict.FAILED:
                mutant.passed.append(name)
            elif not mutant.caught_by:
                mutant.caught_by, mutant.finding = name, result.reason.partition("\n")[0]
                say(f"fault {number} is caught by {name}: {self._faults[number]}")
            self._claimed.discard((number, name))
            self._progress.save(self._folder / PROGRESS_FILE)
