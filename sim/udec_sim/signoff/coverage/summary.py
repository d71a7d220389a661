"""The end of a run, and `make coverage`: its page, and its scores on the terminal."""

from pathlib import Path

from udec.errors import UdecError
from udec.support.writing import check_ours, write_file
from udec_sim.jobs.record import RECORD_FILE, Record
from udec_sim.signoff.coverage.lcov import tracefile
from udec_sim.signoff.coverage.page import write_page
from udec_sim.signoff.coverage.review import Review
from udec_sim.signoff.coverage.testplan import read_testplan
from udec_sim.signoff.coverage.waivers import read_waivers
from udec_sim.support.command import Option, command
from udec_sim.support.folders import BUILD_FOLDER, shown

_PAGE = "index.html"
_TRACEFILE = "coverage.info"


def check_page(folder: Path) -> None:
    """Raise `UdecError` if the report would replace a file of the user's."""
    check_ours(folder / _PAGE, r"\s*<!DOCTYPE html>.*<title>UDec coverage: ")
    check_ours(folder / _TRACEFILE, "TN:udec_")


def summarise(record: Record, folder: Path) -> bool:
    """Write `index.html` and lcov's file into `folder`, and tell whether the run is signed off."""
    check_page(folder)
    review, page = Review(record, read_testplan(), read_waivers()), folder / _PAGE
    write_page(review, page)
    write_file(folder / _TRACEFILE, tracefile(review))
    print(f"\n{review.table()}\n\nfor lcov: {shown(folder / _TRACEFILE)}\nreport: {shown(page)}")
    problems = list(review.problems())
    for problem in problems:
        print(f"FAILED: {problem}")
    return not problems


@command(
    "make coverage",
    FROM=Option("the folder of a run (the default is that of `make regress`, or else of the gate)"),
    OUT=Option("a folder for index.html and coverage.info (the default is build/coverage)"),
)
def coverage(out: str, **given: str) -> bool:
    """Report on a run that has already been made."""
    usual = (BUILD_FOLDER / target for target in ("regress", "gate"))
    source = given["from"] or next((f for f in usual if (f / RECORD_FILE).exists()), None)
    if source is None:
        raise UdecError("there is nothing to report on yet: run `make regress` or `make gate`")
    record = Record.open(Path(source).resolve())
    print(f"make {record.target}: {record.title}")
    return summarise(record, Path(out or BUILD_FOLDER / "coverage").resolve())
