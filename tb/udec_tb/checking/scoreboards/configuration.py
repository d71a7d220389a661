"""Checks what each ASIP's configuration memory received, and that only the right ASIPs ran."""

from itertools import chain, zip_longest

from pyuvm import uvm_scoreboard

from udec_tb.base.mismatch import Mismatch
from udec_tb.checking.observation import Ending, Observation
from udec_tb.checking.predictions.prediction import COMMON_WORDS


class ConfigurationScoreboard(uvm_scoreboard):
    """Predicts from the control words that crossed the port: this checks their delivery."""

    def judge(self, seen: Observation, ending: Ending) -> Mismatch | None:
        """Return the first difference in a frame that the ASIPs have started on."""
        words = seen.control_words
        for asip in range(seen.build.asips):
            due = chain(enumerate(words[:COMMON_WORDS]), seen.prediction.configuration(words, asip))
            received = seen.configs[seen.configs["slot"] == asip]
            got = zip(received["address"].tolist(), received["word"].tolist(), strict=True)
            for number, pair in enumerate(zip_longest(due, got)):
                seen.config.outcome.other += 1
                if pair[0] != pair[1]:
                    expected, actual = (
                        "{1:#010x} at {0}".format(*w) if w else "none" for w in pair
                    )
                    cycle = received["cycle"][number] if pair[1] else seen.started
                    details = {"ASIP": asip, "expected": expected, "seen": actual}
                    return Mismatch("wrong configuration word", int(cycle or 0), details)

        busy = seen.prediction.asips
        ran = {asip for asip in range(seen.build.asips) if seen.ran >> asip & 1}
        if ran - busy or (ending is Ending.COMPLETE and ran != busy):
            details = {"expected": sorted(busy), "seen": sorted(ran)}
            return Mismatch("the wrong ASIPs ran", seen.started or 0, details)
        return None
