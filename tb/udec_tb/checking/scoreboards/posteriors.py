"""Checks that each packet of an any-matrix frame is delivered: once, unchanged, to its address.

That the right ones were sent shows in the messages and the decisions that they lead to.
"""

import numpy as np
from pyuvm import uvm_scoreboard

from udec.support.arrays import Integers
from udec_tb.agents.buffers import Records
from udec_tb.agents.probe import PLANES
from udec_tb.base.mismatch import Mismatch
from udec_tb.checking.matching import earlier_equals
from udec_tb.checking.observation import Ending, Observation, address, columns
from udec_tb.checking.predictions.turbo import Place
from udec_tb.checking.scoreboards.packets import sender_of


def _keys(records: Records, node: Integers) -> Integers:
    """Number each packet by its address, and by how many went there before it."""
    place = Place(node, records["decoder"], records["offset"])
    addresses = address(place, records["slot"] % PLANES)
    return np.asarray(addresses << 16 | earlier_equals(addresses))


def _mismatch(summary: str, record: np.void, sent: Records, **more: object) -> Mismatch:
    what = "posterior" if record["decoder"] else "decision"
    slot = PLANES * int(record["offset"]) + record["slot"] % PLANES
    details = {
        "sender": sender_of(record, sent),
        "receiver": f"node {record['node']}, {what} {slot}",
    }
    return Mismatch(f"{summary} packet out of the network", int(record["cycle"]), details | more)


class PosteriorScoreboard(uvm_scoreboard):
    """Pairs what left the network with what entered it."""

    def judge(self, seen: Observation, ending: Ending, _cycle: int) -> Mismatch | None:
        """Return the first difference in a frame."""
        sent, delivered = seen.sent, seen.delivered
        seen.config.outcome.packets += len(delivered)
        keys = _keys(sent, sent["node"]), _keys(delivered, delivered["slot"] // PLANES)
        _, into, out = np.intersect1d(*keys, return_indices=True)

        mismatches = [
            _mismatch("surplus", record, sent) for record in np.delete(delivered, out)[:1]
        ]
        if ending is not Ending.CUT_SHORT:
            mismatches += [
                _mismatch("missing", record, sent) for record in np.delete(sent, into)[:1]
            ]
        expected, got = (
            columns(side["extrinsics"], side["decisions"]) for side in (sent[into], delivered[out])
        )
        if len(wrong := np.flatnonzero((expected != got).any(axis=1))):
            first = wrong[np.argmin(out[wrong])]
            values = {"expected": expected[first].tolist(), "seen": got[first].tolist()}
            mismatches.append(_mismatch("wrong", delivered[out[first]], sent, **values))
        return min(mismatches, key=lambda mismatch: mismatch.cycle, default=None)
