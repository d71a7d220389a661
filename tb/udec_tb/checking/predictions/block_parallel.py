"""What each ASIP's lanes compute for an LDPC frame on the block-parallel engine."""

from typing import Any

import numpy as np

from udec.builds import BANKS
from udec.builds.bank_assignment import places_in_turn
from udec.codes.parity_check import NO_BIT
from udec.decoders.layered import LayeredTrace, trace_frame
from udec.support.arrays import Integers, Quantised
from udec_tb.checking.matching import Items
from udec_tb.checking.predictions.prediction import Prediction


class BlockParallelPrediction(Prediction):
    """`updates` has each check's message along each edge, and its posterior."""

    probes = ("updates",)
    scoreboards = ("messages",)

    def _decode(self, llrs: Quantised) -> LayeredTrace:
        code, build = self._code, self._build
        trace = trace_frame(code, llrs, self._frame.options, build)

        layer, column, shift = code.edges.T
        places = self._frame.placement or places_in_turn(code.columns, build)
        node, bank, slot = np.array(places)[column].T
        edges = {"layer": layer, "column_slot": (slot * BANKS + bank) * build.asips + node}
        addresses = self.addresses({**edges, "shift": shift, "check": np.arange(code.z)[:, None]}).T
        self._present = np.argwhere(present := code.edge_bits != NO_BIT)
        values = np.stack([trace.messages, trace.posteriors], axis=-1)
        self.updates = Items(addresses[present], values[:, present])
        return trace

    @staticmethod
    def addresses(updates: Any) -> Integers:
        """Give each edge of each check a number of its own."""
        names = ("layer", "column_slot", "shift", "check")
        layer, row, shift, check = (updates[name].astype(np.int64) for name in names)
        return np.asarray(layer << 40 | row << 32 | shift << 16 | check)

    @staticmethod
    def describe_record(update: np.void) -> dict[str, object]:
        """Say where the probe saw an update."""
        place = f"layer {update['layer']}, check {update['check']}"
        return {"position": f"{place}, row {update['column_slot']}", "ASIP": update["slot"]}

    def describe_update(self, iteration: int, item: int) -> dict[str, object]:
        """Say where an item lies in the matrix and in the hardware."""
        edge, check = self._present[item]
        layer, column, shift = self._code.edges[edge]
        position = f"iteration {iteration}, layer {layer}, check {check}"
        return self._describe(f"{position}, column {column}, shift {shift}", check)

    def describe_information_bit(self, bit: int) -> dict[str, object]:
        code = self._code
        ((column, place),) = np.argwhere(code.column_bits == code.information_positions[bit])
        return self._describe(f"bit {place} of column {column}", place)

    def _describe(self, position: str, lane: int) -> dict[str, object]:
        asip, own = divmod(lane, self._build.engine_lanes)
        return {"position": position, "ASIP": f"{asip}, in lane {own}"}
