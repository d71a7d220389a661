"""Compares every LDPC check message, and every posterior that it gives."""

import numpy as np
from pyuvm import uvm_scoreboard

from udec.builds.bank_assignment import BANKS
from udec.host.isa import INSTRUCTION, Opcode
from udec.support.arrays import Integers
from udec_tb.agents.buffers import Records
from udec_tb.base.context import context
from udec_tb.base.finding import Finding
from udec_tb.checking.matching import Difference, Fault, Items, Matching
from udec_tb.checking.observation import Ending, Observation
from udec_tb.checking.predictions.any_matrix import AnyMatrixPrediction, edge_address
from udec_tb.checking.predictions.ldpc import LdpcPrediction, update_address

_Prediction = LdpcPrediction | AnyMatrixPrediction


class MessageScoreboard(uvm_scoreboard):
    """Keyed by frame, iteration, layer, check and column."""

    def judge(
        self, seen: Observation, predicted: _Prediction, ending: Ending, cycle: int
    ) -> Finding | None:
        """Return the first difference in a frame that ended in `cycle`."""
        if isinstance(predicted, AnyMatrixPrediction):
            updates = seen.edges
            addresses = edge_address(updates["slot"], updates["step"])
        else:
            updates = seen.updates
            addresses = update_address(
                updates["layer"], updates["slot"], updates["column_slot"], updates["check"]
            )
        context().outcome.messages += len(updates)
        values = np.column_stack([updates["message"], updates["posterior"]])
        matching = Matching(predicted.updates, Items(addresses, values), updates["cycle"])

        due = seen.due(matching, ending, cycle)
        if difference := matching.first_difference(due):
            return _describe(seen, updates, predicted, matching, difference)
        return _from_another_program(seen, updates)


def _describe(
    seen: Observation,
    updates: Records,
    predicted: _Prediction,
    matching: Matching,
    difference: Difference,
) -> Finding:
    def show(values: Integers) -> str:
        return "message {}, posterior {}".format(*values)

    what, details, expected = "check message", dict[str, object](), None
    if difference.item is not None:
        details |= predicted.describe_update(difference.iteration, difference.item)
        if difference.iteration < len(matching.records):
            expected = matching.predicted.values[difference.iteration, difference.item]
            details["expected"] = show(expected)
    if difference.record is not None:
        update, values = updates[difference.record], matching.seen.values[difference.record]
        details["seen"] = show(values)
        if isinstance(predicted, AnyMatrixPrediction):
            details.setdefault("ASIP", f"{update['slot']}, at step {update['step']} of its sweep")
        else:
            details.setdefault("position", f"layer {update['layer']}, check {update['check']}")
            details.setdefault("ASIP", "{}, in bank {}".format(*divmod(update["slot"], BANKS)))
        details["instruction"] = seen.frame.instruction_at(int(update["pc"]))
        if difference.fault is Fault.WRONG and expected is not None and expected[0] == values[0]:
            what = "posterior"
    return Finding(f"{difference.fault} {what}", difference.cycle, details)


def _from_another_program(seen: Observation, updates: Records) -> Finding | None:
    """Programs may differ in speed alone, so the values do not show which one ran."""
    words = np.array(seen.frame.running_program.words)
    (beats,) = np.nonzero(words == INSTRUCTION.pack(opcode=Opcode.BEAT))
    strays = updates[~np.isin(updates["pc"], beats)]
    if not len(strays):
        return None
    details = {"instruction": seen.frame.instruction_at(int(strays["pc"][0]))}
    return Finding("a check message came from no `beat`", int(strays["cycle"][0]), details)
