"""Compares every survivor decision of the Viterbi algorithm."""

import numpy as np
from pyuvm import uvm_scoreboard

from udec_tb.base.mismatch import Mismatch
from udec_tb.checking.matching import Fault, Items, Matching
from udec_tb.checking.observation import Ending, Observation
from udec_tb.checking.predictions.viterbi import beat_address
from udec_tb.stimulus.convolutions import BEAT_STATES


class SurvivorScoreboard(uvm_scoreboard):
    """Keyed by frame, block, step and state."""

    def judge(self, seen: Observation, ending: Ending, cycle: int) -> Mismatch | None:
        """Return the first difference in a frame that ended in `cycle`."""
        records, predicted = seen.survivors, seen.prediction
        seen.config.outcome.survivors += 2 * BEAT_STATES * len(records)
        block = seen.part_of(records["cycle"]) * seen.build.asips + records["slot"]
        addresses = beat_address(block, records["symbol"], records["beat"])
        words = records["survivors"].astype(np.int64)
        matching = Matching(predicted.beats, Items(addresses, words[:, None]), records["cycle"])
        difference = matching.first_difference(seen.due(matching, ending, cycle))
        if difference is None:
            return None

        details: dict[str, object] = {}
        item, record = difference.item, difference.record
        if item is not None and record is not None and difference.fault is Fault.WRONG:
            both = np.array([predicted.beats.values[0, item, 0], words[record]])
            pairs = both[:, None] >> 2 * np.arange(BEAT_STATES) & 3
            place = int(np.argmax(pairs[0] != pairs[1]))
            details |= predicted.describe_beat(item, place)
            for name, pair in zip(("expected", "seen"), pairs[:, place], strict=True):
                details[name] = f"decisions [{pair & 1}, {pair >> 1}]"
        elif item is not None:
            details |= predicted.describe_beat(item, None)
        if record is not None:
            beat = records[record]
            details.setdefault("ASIP", f"{beat['slot']}, at symbol {beat['symbol']} of its block")
            details["instruction"] = seen.frame.instruction_at(int(beat["pc"]))
        values = matching.values("decisions")
        return Mismatch(f"{difference.fault} survivor decision", difference.cycle, details, values)
