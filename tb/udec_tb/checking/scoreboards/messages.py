"""Compares every LDPC check message, and every posterior that it gives."""

import numpy as np
from pyuvm import uvm_scoreboard

from udec.support.arrays import Integers
from udec_tb.agents.buffers import Records
from udec_tb.base.mismatch import Mismatch
from udec_tb.checking.matching import Difference, Fault, Items, Matching
from udec_tb.checking.observation import Ending, Observation


class MessageScoreboard(uvm_scoreboard):
    """Keyed by frame, iteration, layer, check and column."""

    def judge(self, seen: Observation, ending: Ending, cycle: int) -> Mismatch | None:
        """Return the first difference in a frame that ended in `cycle`."""
        predicted = seen.prediction
        updates = getattr(seen, predicted.probes[0])
        addresses = predicted.addresses(updates)
        seen.config.outcome.messages += len(updates)
        values = np.column_stack([updates["message"], updates["posterior"]])
        matching = Matching(predicted.updates, Items(addresses, values), updates["cycle"])

        due = seen.due(matching, ending, cycle)
        if difference := matching.first_difference(due):
            return _describe(seen, updates, matching, difference)
        return None


def _describe(
    seen: Observation, updates: Records, matching: Matching, difference: Difference
) -> Mismatch:
    def show(values: Integers) -> str:
        return "message {}, posterior {}".format(*values)

    what, details, expected = "check message", dict[str, object](), None
    if difference.item is not None:
        details |= seen.prediction.describe_update(difference.iteration, difference.item)
        if difference.iteration < len(matching.records):
            expected = matching.predicted.values[difference.iteration, difference.item]
            details["expected"] = show(expected)
    if difference.record is not None:
        update, values = updates[difference.record], matching.seen.values[difference.record]
        details["seen"] = show(values)
        details = seen.prediction.describe_record(update) | details
        details["instruction"] = seen.frame.instruction_at(int(update["pc"]))
        if difference.fault is Fault.WRONG and expected is not None and expected[0] == values[0]:
            what = "posterior"
    both = matching.values("message,posterior")
    return Mismatch(f"{difference.fault} {what}", difference.cycle, details, both)
