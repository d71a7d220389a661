"""The end of a run: its page, and its scores on the terminal."""

from pathlib import Path

from udec.errors import UdecError
from udec_sim.coverage.page import write_page
from udec_sim.coverage.plan import read_plan
from udec_sim.coverage.review import Review
from udec_sim.coverage.waivers import read_waivers
from udec_sim.jobs.record import Record
from udec_sim.jobs.report import shown


def summarise(record: Record, folder: Path) -> bool:
    """Write `index.html` into `folder`, and tell whether the run is signed off."""
    review, page = Review(record, read_plan(), read_waivers()), folder / "index.html"
    try:
        write_page(review, page)
    except OSError as error:
        raise UdecError(f"cannot write to {folder}: {error.strerror}") from None
    print(f"\n{review.table()}\n\nreport: {shown(page)}")
    problems = list(review.problems())
    for problem in problems:
        print(f"FAILED: {problem}")
    return not problems
