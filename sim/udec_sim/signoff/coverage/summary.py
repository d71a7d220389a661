"""The end of a run: its page, and its scores on the terminal."""

from pathlib import Path

from udec.support.writing import check_ours
from udec_sim.jobs.record import Record
from udec_sim.jobs.report import shown
from udec_sim.signoff.coverage.page import write_page
from udec_sim.signoff.coverage.plan import read_plan
from udec_sim.signoff.coverage.review import Review
from udec_sim.signoff.coverage.waivers import read_waivers

_PAGE = "index.html"


def check_page(folder: Path) -> None:
    """Raise `UdecError` if the page would replace a file of the user's."""
    check_ours(folder / _PAGE, r"\s*<!DOCTYPE html>.*<title>UDec coverage: ")


def summarise(record: Record, folder: Path) -> bool:
    """Write `index.html` into `folder`, and tell whether the run is signed off."""
    check_page(folder)
    review, page = Review(record, read_plan(), read_waivers()), folder / _PAGE
    write_page(review, page)
    print(f"\n{review.table()}\n\nreport: {shown(page)}")
    problems = list(review.problems())
    for problem in problems:
        print(f"FAILED: {problem}")
    return not problems
