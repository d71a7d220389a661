"""The subscriber that fills cocotb-coverage's database, and writes it when the test ends."""

from typing import NamedTuple

from cocotb_coverage.coverage import CoverPoint, coverage_db
from pyuvm import uvm_component

from udec.host import Error
from udec_tb.agents.registers import Transfer
from udec_tb.base.context import context
from udec_tb.base.uvm import Inbox
from udec_tb.checking.events import Event, EventMonitor
from udec_tb.checking.observation import Observation
from udec_tb.checking.scoreboards.control import Causes, Moment
from udec_tb.checking.scoreboards.outputs import read_status
from udec_tb.coverage import classes, collisions, sampling
from udec_tb.coverage.classes import Bin
from udec_tb.coverage.model import coverage_points
from udec_tb.coverage.modes import COVERAGE
from udec_tb.coverage.request import Request
from udec_tb.stimulus.modes import BY_NAME

DATABASE_FILE = "functional.xml"


def label(values: Bin) -> str:
    """Name a bin as the database and the report do."""
    return " × ".join(values)


class Hole(NamedTuple):
    """A bin that has not been hit."""

    point: str
    values: Bin


class _Previous(NamedTuple):
    error: Error
    family: str | None
    left: int


class CoverageCollector(uvm_component):
    """A frame counts only after the scoreboards have passed it."""

    event_monitor: EventMonitor

    def build_phase(self) -> None:
        self.frames = Inbox("frames", self, self._frame)
        self.events = Inbox("events", self, self._event)
        self.moments = Inbox("moments", self, self._moment)
        self.causes = Inbox("causes", self, self._causes)
        self.transfers = Inbox("transfers", self, self._transfer)
        self.resets = Inbox("resets", self, self._reset)
        self._previous: _Previous | None = None
        self._previous_moment: Moment | None = None

        self._points = [point for point in coverage_points(context().settings) if point.bins]
        self._database = {
            point.name: CoverPoint(f"udec.{point.name}", bins=list(map(label, point.bins)))
            for point in self._points
        }
        self._samplers = {name: point(lambda _: None) for name, point in self._database.items()}

    def holes(self) -> list[Hole]:
        """Return the bins that are still empty, in the order of the points."""
        self.event_monitor.flush()
        return [
            Hole(point.name, values)
            for point in self._points
            for values in point.bins
            if not self._database[point.name].detailed_coverage[label(values)]
        ]

    def report_phase(self) -> None:
        coverage_db.export_to_xml(DATABASE_FILE)

    def _sample(self, point: str, values: tuple[object, ...]) -> None:
        if point in self._samplers:
            self._samplers[point](label(tuple(map(str, values))))

    def _event(self, event: Event) -> None:
        self._sample(*event)

    def _moment(self, moment: Moment) -> None:
        for sample in collisions.of_a_moment(moment, self._previous_moment):
            self._sample(*sample)
        self._previous_moment = moment

    def _causes(self, causes: Causes) -> None:
        for sample in sampling.of_the_interrupt(causes):
            self._sample(*sample)

    def _transfer(self, transfer: Transfer) -> None:
        self._sample(*sampling.of_a_register_access(transfer))

    def _reset(self, _: object) -> None:
        self._previous = None

    def _frame(self, seen: Observation) -> None:
        if not (seen.control and seen.llrs and seen.status):
            return
        status, previous, family = read_status(seen.status.data), self._previous, None
        if status.error is Error.NONE:
            request = Request.read(seen.control_words)
            codes = classes.standard_codes(context().settings.build_source)
            classified = COVERAGE[BY_NAME[request.mode]].classify(request, codes, seen.build)
            family = classified[0] if classified else None
            for sample in sampling.of_a_decoded_frame(seen, request, status, classified):
                self._sample(*sample)
            if previous:
                self._sample("errors", (previous.error.name,))
            if previous and seen.llrs.cycle < previous.left:
                self._sample("family_pairs", (previous.family, family))
        self._previous = _Previous(status.error, family, seen.status.cycle)
