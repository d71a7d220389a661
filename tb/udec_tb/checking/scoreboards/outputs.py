"""Compares what leaves at the ports: each frame's decision packet and status packet."""

from collections.abc import Mapping
from dataclasses import asdict, replace

import numpy as np
from pyuvm import uvm_scoreboard

from udec.errors import UdecError
from udec.host import Error, Status, Stop, unpack_decisions, unpack_soft, unpack_status
from udec.host.formats import STATUS_PACKET
from udec.vectors.ports import decision_packet, stop_reason
from udec_tb.base.mismatch import Mismatch, Values
from udec_tb.checking.observation import Observation, Tracked
from udec_tb.checking.predictions import predictor

OF_A_FAILURE = {"iterations": 0, "stop": Stop.ERROR, "checked": False, "passed": False}


class DecisionScoreboard(uvm_scoreboard):
    """Every decision, the packet's length and padding, and its TID."""

    def judge(self, seen: Observation) -> Mismatch | None:
        """Return the first difference in the frame's decision packet, if that has come."""
        frame, packet = seen.frame, seen.bits
        if packet is None:
            return None

        def mismatch(summary: str, expected: object, got: object, **more: object) -> Mismatch:
            return Mismatch(summary, packet.cycle, {**more, "expected": expected, "seen": got})

        if packet.tid != frame.frame_id:
            return mismatch("wrong TID", f"{frame.frame_id:#06x}", f"{packet.tid:#06x}")
        if frame.error is not Error.NONE:
            allowed = predictor(frame).failure_packets(frame, seen.build)
            if packet.data not in allowed:
                shown = (data.hex() for data in (allowed[0], packet.data))
                return mismatch("wrong packet for a failed frame", *shown)
            return None

        trace, soft = seen.prediction.result, frame.options.soft
        predicted = decision_packet(trace, soft=soft)
        if len(packet.data) != len(predicted):
            return mismatch("wrong number of decision bytes", len(predicted), len(packet.data))
        values = (unpack_soft if soft else unpack_decisions)(packet.data, frame.code.k)
        seen.config.outcome.decisions += len(values)
        comparisons = [
            ("wrong decision", trace.soft if soft else trace.bits, values),
            ("not the information sent", frame.information, values < 0 if soft else values),
        ]
        for summary, reference, bits in comparisons:
            if reference is not None and len(wrong := np.flatnonzero(bits != reference)):
                bit = int(wrong[0])
                which = f"{bit}, the first of {len(wrong)} that differ"
                origin = seen.prediction.describe_information_bit(bit)
                found = mismatch(summary, reference[bit], bits[bit], bit=which, **origin)
                rows = (np.array([*enumerate(side)], np.int64) for side in (reference, bits))
                return replace(found, values=Values("bit,decision", *rows))
        if packet.data != predicted:
            return mismatch("padding after the last decision", predicted[-1], packet.data[-1])
        return None


def read_status(data: bytes) -> Status:
    """Unpack a status packet. Raise `UdecError` if it is malformed in any way."""
    words = np.frombuffer(data, "<u4").tolist()
    status = unpack_status(words)
    for layout, word in zip(STATUS_PACKET, words, strict=True):
        if layout.pack(**layout.unpack(word)) != word:
            raise UdecError(f"reserved bits are set in the {layout.name} word, {word:#010x}")
    return status


class StatusScoreboard(uvm_scoreboard):
    """Every field. The cycle count has no prediction, but the monitors put bounds on it."""

    def judge_fate(self, seen: Observation) -> Mismatch | None:
        """Check only which frame the status is of, and whether it failed."""
        return self.compare(seen, {"frame_id": seen.frame.frame_id, "error": seen.frame.error})

    def judge(self, seen: Observation) -> Mismatch | None:
        """Return the first difference in the other fields."""
        if seen.status is None:
            return None
        expected: dict[str, object] = {**OF_A_FAILURE, "clipped": 0}
        if seen.frame.reaches_asips:
            expected["clipped"] = seen.prediction.result.clipped
        if seen.frame.error is Error.NONE:
            trace = seen.prediction.result
            expected |= {
                "iterations": trace.iterations,
                "stop": stop_reason(trace),
                "checked": trace.checked,
                "passed": trace.passed,
            }
            if seen.frame.verdict_lapses:
                expected |= {"stop": Stop.LIMIT, "passed": False}
        intended: dict[str, object] = (
            {} if seen.frame.passes is None else {"passed": seen.frame.passes}
        )
        if mismatch := self.compare(seen, expected) or self.compare(seen, intended):
            return mismatch

        least = most = 0
        if seen.config.probes is None and seen.control:
            most = seen.status.cycle - seen.control.cycle
        elif seen.started is not None:
            probes = (seen.traces, seen.updates, seen.edges, seen.survivors)
            work, ends = np.concatenate([each["cycle"] for each in probes]), np.array(seen.starts)
            np.maximum.at(ends, seen.part_of(work), work)
            least = int(ends.sum()) - sum(seen.starts)
            most = seen.status.cycle - seen.started
        if not least <= (cycles := read_status(seen.status.data).cycles) <= most:
            details = {"field": "cycles", "expected": f"{least} to {most}", "seen": cycles}
            return Mismatch("wrong status", seen.status.cycle, details)
        return None

    def compare(self, seen: Tracked, expected: Mapping[str, object]) -> Mismatch | None:
        """Return the first of these fields that differs."""
        if seen.status is None:
            return None
        try:
            fields = asdict(read_status(seen.status.data))
        except UdecError as error:
            return Mismatch("malformed status", seen.status.cycle, {"cause": error})
        for name, value in expected.items():
            seen.config.outcome.other += 1
            if fields[name] != value:
                details = {"field": name, "expected": repr(value), "seen": repr(fields[name])}
                return Mismatch("wrong status", seen.status.cycle, details)
        return None
