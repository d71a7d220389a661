"""What each ASIP computes for an LDPC frame."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from udec.builds import BANKS
from udec.builds.bank_assignment import Place, assign_banks, head_start
from udec.decoders.layered import LayeredTrace, trace_frame
from udec.host import formats
from udec.support.arrays import Integers, Quantised
from udec_tb.checking.matching import Items
from udec_tb.checking.predictions.prediction import COMMON_WORDS, Prediction, Write

_EDGE_ADDRESS = len(formats.TURBO_PACKET)
_ROUND_ADDRESS = _EDGE_ADDRESS + 1


class QcLdpcPrediction(Prediction):
    """Item edge * z + t of `updates` is check t's message along that edge, and its posterior."""

    probes = ("updates",)
    scoreboards = ("messages",)

    def _decode(self, llrs: Quantised) -> LayeredTrace:
        code = self._code
        self._places = self._frame.placement or assign_banks(code, self._build).places
        trace = trace_frame(code, llrs, self._frame.options, self._build)

        layer, column, _ = code.edges.T
        node, bank, slot = np.array(self._places)[column].T
        edges = {"layer": layer, "slot": BANKS * node + bank, "column_slot": slot}
        addresses = self.addresses({**edges, "check": np.arange(code.z)[:, None]}).T
        values = np.stack([trace.messages, trace.posteriors], axis=-1)
        self.updates = Items(addresses.ravel(), values.reshape(len(values), -1, 2))
        return trace

    @staticmethod
    def addresses(updates: Any) -> Integers:
        """Give each edge of each check a number of its own."""
        names = ("layer", "slot", "column_slot", "check")
        layer, bank, slot, check = (updates[name].astype(np.int64) for name in names)
        return np.asarray(layer << 32 | bank << 24 | slot << 16 | check)

    def configuration(self, words: Sequence[int], asip: int) -> Iterator[Write]:
        """An ASIP gets its own edges, and a word for the end of every round."""
        rounds = layers = layer_rounds = ahead = 0
        shifts: dict[Place, int] = {}
        shifts_before: dict[Place, int] = {}
        for word in words[COMMON_WORDS + self._code.columns :]:
            edge = formats.EDGE.unpack(word)
            shifts[Place(edge["node"], edge["bank"], edge["slot"])] = edge["shift"]
            if edge["node"] == asip:
                yield _EDGE_ADDRESS, word
            if edge["ends_round"]:
                if layers and not layer_rounds:
                    ahead = head_start(shifts_before, shifts, self._code.z, self._build.ldpc_lanes)
                yield _ROUND_ADDRESS, ahead << 24 | (layer_rounds + 1) << 16 | layers << 8 | rounds
                shifts_before, shifts = shifts, {}
                rounds, layer_rounds = rounds + 1, layer_rounds + 1
            if edge["ends_layer"]:
                layers, layer_rounds = layers + 1, 0

    @staticmethod
    def describe_record(update: np.void) -> dict[str, object]:
        """Say where the probe saw an update."""
        return {
            "position": f"layer {update['layer']}, check {update['check']}",
            "ASIP": "{}, in bank {}".format(*divmod(update["slot"], BANKS)),
        }

    def describe_update(self, iteration: int, item: int) -> dict[str, object]:
        """Say where an item lies in the matrix and in the hardware."""
        edge, check = divmod(item, self._code.z)
        position = f"iteration {iteration}, layer {self._code.edges[edge, 0]}, check {check}"
        return self._describe_bit(int(self._code.edge_bits[edge, check]), f"{position}, ")

    def describe_information_bit(self, bit: int) -> dict[str, object]:
        return self._describe_bit(int(self._code.information_positions[bit]), "")

    def _describe_bit(self, bit: int, prefix: str) -> dict[str, object]:
        column, offset = divmod(bit, self._code.z)
        node, bank, slot = self._places[column]
        return {
            "position": f"{prefix}bit {offset} of column {column}",
            "ASIP": f"{node}, in slot {slot} of bank {bank}",
        }
