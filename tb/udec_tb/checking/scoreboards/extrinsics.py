"""Compares every extrinsic and running decision that an ASIP computes."""

from pyuvm import uvm_scoreboard

from udec.support.arrays import Integers
from udec_tb.base.mismatch import Mismatch
from udec_tb.checking.matching import NEVER
from udec_tb.checking.observation import Ending, Observation

COLUMNS = "extrinsic 0,extrinsic 1,extrinsic 2,decision 0,decision 1"


def describe_values(values: Integers, lanes: int) -> str:
    """Show the columns that `Observation` gives a step or a packet, leaving out unused lanes."""
    extrinsics, decisions = values[:3].tolist(), values[3:5].tolist()
    shown = extrinsics if any(extrinsics[lanes:]) else extrinsics[:lanes]
    return f"extrinsics {shown}, decisions {decisions}"


def describe_step(seen: Observation, iteration: int, step: int) -> dict[str, object]:
    """Say where a forward step lies in the frame, and which instruction of which ASIP ran it."""
    details: dict[str, object] = seen.prediction.describe_step(iteration, step)
    records = seen.steps.records
    if iteration < len(records) and records[iteration, step] != NEVER:
        details["instruction"] = _instruction(seen, int(records[iteration, step]))
    return details


def _instruction(seen: Observation, record: int) -> str:
    return seen.frame.instruction_at(int(seen.traces["pc"][record]))


class ExtrinsicScoreboard(uvm_scoreboard):
    """Keyed by frame, iteration, decoder and position."""

    def judge(self, seen: Observation, ending: Ending, cycle: int) -> Mismatch | None:
        """Return the first difference in a frame that ended in `cycle`."""
        steps, lanes = seen.steps, 3 if seen.prediction.double_binary else 2
        seen.config.outcome.extrinsics += len(seen.traces) * lanes
        due = seen.due(steps, ending, cycle)
        difference = steps.first_difference(due)
        if difference is None:
            return None

        details: dict[str, object] = {}
        iteration, step, record = difference.iteration, difference.item, difference.record
        if step is not None:
            details |= describe_step(seen, iteration, step)
            if iteration < len(due):
                details["expected"] = describe_values(
                    steps.predicted.values[iteration, step], lanes
                )
        if record is not None:
            trace = seen.traces[record]
            details["seen"] = describe_values(steps.seen.values[record], lanes)
            details.setdefault("position", f"decoder {trace['decoder']}, offset {trace['offset']}")
            details.setdefault("ASIP", trace["slot"])
            details["instruction"] = _instruction(seen, record)
        values = steps.values(COLUMNS)
        return Mismatch(f"{difference.fault} extrinsic", difference.cycle, details, values)
