"""`make baseline` records cycle counts, and with `CHECK=1` compares the RTL with the record."""

import json
import shlex
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from udec.builds import Build, build_names, load_build
from udec.cli.arguments import parse
from udec.cli.cycles import timed_frames
from udec.codes import Code
from udec.errors import UdecError
from udec.options import Options
from udec.support.writing import write_file
from udec_sim.backend import measure_cycles
from udec_sim.rtl.copies import RTL, check_build, rtl_folder
from udec_sim.support.command import Option, command, switch
from udec_sim.support.entries import read_entries
from udec_sim.support.folders import PROJECT_ROOT, shown

BASELINE_FILE = PROJECT_ROOT / "tb" / "baseline.toml"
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

    def __post_init__(self) -> None:
        load_build(self.build)  # or `BUILD=` would pass over a case whose build is misspelt

    def timed_frames(self) -> tuple[list[Code], Options, Build]:
        """Return what `udec cycles` makes of the case."""
        return timed_frames(parse(["cycles", *shlex.split(self.frames), "--build", self.build]))

    def measured(self, rtl: Path) -> "Case":
        """Return the case with the counts of this RTL."""
        timings = measure_cycles(*self.timed_frames(), rtl)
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


@command(
    "make baseline",
    BUILD=Option("only these builds", choices=build_names(), is_list=True),
    CHECK=Option("1 only compares, and fails if a count has risen", "0", switch),
    RTL=RTL,
)
def baseline(build: list[str], check: bool, rtl: str) -> bool:
    """Measure the cases of the chosen builds."""
    cases, folder = read_baseline(BASELINE_FILE), rtl_folder(rtl)
    chosen = [case for case in cases if not build or case.build in build]
    if not chosen:
        raise UdecError(f"{shown(BASELINE_FILE)} has no case for {', '.join(build) or 'any build'}")
    for name in {case.build for case in chosen}:
        check_build(folder, load_build(name))

    measured, found = {case: case.measured(folder) for case in chosen}, []
    for before, now in measured.items():
        for slower, change in changes(before, now):
            found.append(slower)
            print(f"{'FAILED: ' * (check and slower)}{'slower' if slower else 'faster'}: {change}")
    print(f"{len(chosen)} cases: {sum(found)} counts have risen, and {found.count(False)} fallen")
    if not check:
        write_file(BASELINE_FILE, _text([measured.get(case, case) for case in cases]))
        print(f"recorded in {shown(BASELINE_FILE)}")
    elif found:
        print("If that is meant, run `make baseline` and commit the result.")
    return not (check and any(found))
