"""`make baseline` records cycle counts, and with `CHECK=1` compares the RTL with the record."""

import json
import shlex
import sys
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from udec.builds import build_names, load_build
from udec.cli.arguments import parse
from udec.cli.cycles import timed_frames
from udec.errors import UdecError
from udec.support.writing import write_file
from udec_sim.backend import measure_cycles
from udec_sim.jobs.report import shown
from udec_sim.rtl.copies import check_build
from udec_sim.simulate.request import given_rtl
from udec_sim.support.entries import read_entries
from udec_sim.support.folders import PROJECT_ROOT
from udec_sim.support.variables import Variables, choice, run_target, split_list

BASELINE_FILE = PROJECT_ROOT / "tb" / "baseline.toml"
VARIABLES = {
    "BUILD": "only these builds, with commas between",
    "CHECK": "1 only compares, and fails if a count has risen",
    "RTL": "a folder to take the RTL from, in place of rtl/",
}
_COUNTS = ("cycles", "switch", "latency")
_HEADER = """\
# Cycle counts that the gate holds the RTL to. `make baseline` writes them; to add a case, give it
# only a build and its `frames`, which are the arguments of `udec cycles`.
#   cycles   for one frame of each code, back to back
#   switch   the sum of their `switch_cycles`
#   latency  from the first word into an empty core until the last code's first frame has left
version = 1
"""


@dataclass(frozen=True)
class Case:
    """Some frames on one build, and what they take. A count of zero has yet to be recorded."""

    build: str
    frames: str
    cycles: float = 0
    switch: int = 0
    latency: int = 0

    def measured(self, rtl: Path) -> "Case":
        """Return the case with the counts of this RTL."""
        arguments = parse(["cycles", *shlex.split(self.frames), "--build", self.build])
        timings = measure_cycles(*timed_frames(arguments), rtl)
        cycles = sum(timing.cycles_per_frame for timing in timings)
        switch = sum(timing.switch_cycles for timing in timings)
        return replace(self, cycles=cycles, switch=switch, latency=timings[-1].latency)


def read_baseline(path: Path = BASELINE_FILE) -> list[Case]:
    """Read the cases."""
    return read_entries(path, "case", Case)


def changes(before: Case, now: Case) -> Iterator[tuple[bool, str]]:
    """Describe each count that differs, and tell whether it has risen."""
    for name in _COUNTS:
        old, new = getattr(before, name), getattr(now, name)
        if old != new:
            yield new > old, f"{now.frames} on {now.build}: {name} {old:,.10g} -> {new:,.10g}"


def _text(cases: list[Case]) -> str:
    def entry(case: Case) -> str:
        names = (f"{name} = {json.dumps(getattr(case, name))}\n" for name in ("build", "frames"))
        counts = (f"{name} = {getattr(case, name):.10g}\n" for name in _COUNTS)
        return "".join(["\n[[case]]\n", *names, *counts])

    return _HEADER + "".join(map(entry, cases))


def baseline(variables: Variables, path: Path = BASELINE_FILE) -> bool:
    """Measure the cases of the chosen builds."""
    checking = choice("CHECK", variables.get("CHECK", "0"), ["0", "1"]) == "1"
    named = [
        choice("BUILD", name, build_names()) for name in split_list(variables.get("BUILD", ""))
    ]
    cases, rtl = read_baseline(path), given_rtl(variables)
    chosen = [case for case in cases if not named or case.build in named]
    if not chosen:
        raise UdecError(f"{shown(path)} has no case for {', '.join(named) or 'any build'}")
    for name in {case.build for case in chosen}:
        check_build(rtl, load_build(name))

    measured, found = {case: case.measured(rtl) for case in chosen}, []
    for before, now in measured.items():
        for slower, change in changes(before, now):
            found.append(slower)
            print(
                f"{'FAILED: ' * (checking and slower)}{'slower' if slower else 'faster'}: {change}"
            )
    print(f"{len(chosen)} cases: {sum(found)} counts have risen, and {found.count(False)} fallen")
    if not checking:
        write_file(path, _text([measured.get(case, case) for case in cases]))
        print(f"recorded in {shown(path)}")
    elif found:
        print("If that is meant, run `make baseline` and commit the result.")
    return not (checking and any(found))


if __name__ == "__main__":
    sys.exit(run_target("baseline", VARIABLES, baseline))
