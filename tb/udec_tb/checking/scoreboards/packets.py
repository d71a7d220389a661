"""Checks that every packet is sent, and then delivered: once, unchanged, to the right address."""

import numpy as np
from pyuvm import uvm_scoreboard

from udec.support.arrays import Integers
from udec_tb.agents.buffers import Records
from udec_tb.agents.probe import PLANES
from udec_tb.base.mismatch import Mismatch
from udec_tb.checking.matching import NEVER, Difference, Items, Matching
from udec_tb.checking.observation import Ending, Observation, address, columns
from udec_tb.checking.predictions.turbo import Packets, Place
from udec_tb.checking.scoreboards.extrinsics import COLUMNS, describe_step, describe_values

_LONGEST_JOURNEY = 200
"""When the core hangs, a packet that was sent this many cycles earlier counts as lost."""


def _match(packets: Packets, nodes: Integers, records: Records) -> Matching:
    """Pair records with packets, each of which is to be seen at the port of one of `nodes`."""
    node, plane = np.divmod(records["slot"], PLANES)
    destination = Place(records["node"], records["decoder"], records["offset"])
    predicted = columns(packets.extrinsics, packets.decisions, nodes)
    seen = columns(records["extrinsics"], records["decisions"], node)
    return Matching(
        Items(address(packets.destination, packets.plane), predicted),
        Items(address(destination, plane), seen),
        records["cycle"],
    )


class PacketScoreboard(uvm_scoreboard):
    """Predicts each packet's address from the model's permutation."""

    def judge(self, seen: Observation, ending: Ending, cycle: int) -> Mismatch | None:
        """Return the first difference in a frame that ended in `cycle`."""
        packets, senders = seen.prediction.packets, seen.prediction.steps.place.asip
        sent = _match(packets, senders[packets.step], seen.sent)
        delivered = _match(packets, packets.destination.asip, seen.delivered)
        seen.config.outcome.packets += len(seen.delivered)

        nothing = np.full(sent.cycles.shape, NEVER)
        to_send = seen.steps.cycles[:, packets.step] if ending is Ending.COMPLETE else nothing
        to_deliver = {
            Ending.COMPLETE: sent.cycles,
            Ending.HUNG: np.where(sent.cycles < cycle - _LONGEST_JOURNEY, sent.cycles, NEVER),
            Ending.CUT_SHORT: nothing,
        }[ending]
        ports = (
            ("into", sent, seen.sent, to_send),
            ("out of", delivered, seen.delivered, to_deliver),
        )
        mismatches = [
            _describe(seen, difference, matching, records, side)
            for side, matching, records, due in ports
            if (difference := matching.first_difference(due))
        ]
        return min(mismatches, key=lambda mismatch: mismatch.cycle, default=None)


def _describe(
    seen: Observation, difference: Difference, matching: Matching, records: Records, side: str
) -> Mismatch:
    packets, lanes = seen.prediction.packets, 3 if seen.prediction.double_binary else 1
    iteration, packet = difference.iteration, difference.item

    def show(values: Integers) -> str:
        return f"{describe_values(values, lanes)}, at node {values[-1]}"

    details: dict[str, object] = {}
    if packet is not None:
        details |= describe_step(seen, iteration, int(packets.step[packet]))
        destination = (part[packet] for part in (*packets.destination, packets.plane))
        details["sender"] = f"ASIP {seen.prediction.steps.place.asip[packets.step[packet]]}"
        details["receiver"] = _address_text(*destination)
        if iteration < len(matching.records):
            details["expected"] = show(matching.predicted.values[iteration, packet])
    if difference.record is not None:
        record = records[difference.record]
        destination = (record[name] for name in ("node", "decoder", "offset"))
        details.setdefault("sender", sender_of(record, seen.sent))
        details["receiver"] = _address_text(*destination, record["slot"] % PLANES)
        details["seen"] = show(matching.seen.values[difference.record])
    summary, values = (
        f"{difference.fault} packet {side} the network",
        matching.values(f"{COLUMNS},node"),
    )
    return Mismatch(summary, difference.cycle, details, values)


def sender_of(record: np.void, sent: Records) -> str:
    """Name the ASIP that last sent a packet to a record's address."""
    alike = (sent["slot"] % PLANES == record["slot"] % PLANES) & (sent["cycle"] <= record["cycle"])
    for name in ("node", "decoder", "offset"):
        alike &= sent[name] == record[name]
    return f"ASIP {sent[alike]['slot'][-1] // PLANES}" if alike.any() else "none"


def _address_text(*parts: object) -> str:
    return "node {}, decoder {}, offset {}, plane {}".format(*parts)
