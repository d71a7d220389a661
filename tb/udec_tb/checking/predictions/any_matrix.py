"""What each ASIP computes for a frame in any-matrix mode."""

from typing import Any

import numpy as np

from udec.builds.partition import fitted_partition
from udec.decoders.layered import LayeredTrace, trace_frame
from udec.support.arrays import Integers, Quantised
from udec_tb.checking.matching import Items
from udec_tb.checking.predictions.prediction import Prediction


class AnyMatrixPrediction(Prediction):
    """Item e of `updates` is the message along the code's edge e, and the posterior it gives."""

    probes = ("edges", "sent", "delivered")
    scoreboards = ("messages", "posteriors")

    def _decode(self, llrs: Quantised) -> LayeredTrace:
        self._partition = self._frame.placement or fitted_partition(self._code, self._build)
        trace = trace_frame(self._code, llrs, self._frame.options, self._build)
        addresses = self.addresses({"slot": self._partition.node, "step": self._partition.step})
        values = np.concatenate([trace.messages, trace.posteriors], axis=-1)
        self.updates = Items(addresses[: self._code.edge_count], values)
        return trace

    @staticmethod
    def addresses(edges: Any) -> Integers:
        """Give each step of each ASIP's iteration a number of its own."""
        return np.asarray(edges["step"].astype(np.int64) << 8 | edges["slot"])

    @staticmethod
    def describe_record(edge: np.void) -> dict[str, object]:
        """Say where the probe saw an update."""
        return {"ASIP": f"{edge['slot']}, at step {edge['step']} of its iteration"}

    def describe_update(self, iteration: int, item: int) -> dict[str, object]:
        """Say where an item lies in the matrix and in the hardware."""
        check = np.searchsorted(self._code.layer_starts, item, side="right") - 1
        return self._describe_edge(item, f"iteration {iteration}, check {check} in order, ")

    def describe_information_bit(self, bit: int) -> dict[str, object]:
        return self._describe_edge(int(np.flatnonzero(self._partition.reports == bit)[0]), "")

    def _describe_edge(self, edge: int, prefix: str) -> dict[str, object]:
        partition = self._partition
        return {
            "position": f"{prefix}column {partition.bit[edge]}",
            "ASIP": f"{partition.node[edge]}, at step {partition.step[edge]} of its iteration",
        }
