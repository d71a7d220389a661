"""What each ASIP computes for an LDPC frame."""

import numpy as np

from udec.builds import Build
from udec.builds.bank_assignment import BANKS, deal
from udec.codes import LdpcCode
from udec.decoders.layered import trace_frame
from udec.options import Options
from udec.support.arrays import Integers, PortBytes
from udec_tb.checking.matching import Items


def update_address(layer: Integers, bank: Integers, slot: Integers, check: Integers) -> Integers:
    """Give each edge of each check a number of its own. `bank` counts across all the ASIPs."""
    layer, bank, slot, check = (part.astype(np.int64) for part in (layer, bank, slot, check))
    return layer << 32 | bank << 24 | slot << 16 | check


class LdpcPrediction:
    """One frame through the reference decoder.

    Attributes:
        updates: Item edge * z + t is check t's message along that edge, and the posterior it gives.
    """

    def __init__(self, code: LdpcCode, llrs: PortBytes, options: Options, build: Build) -> None:
        self._code = code
        self._places = deal(code, build).places
        self.trace = trace_frame(code, llrs, options, build)
        self.asips = set(range(build.asips))

        layer, column, _ = code.edges.T
        node, bank, slot = np.array(self._places)[column].T
        addresses = update_address(layer, BANKS * node + bank, slot, np.arange(code.z)[:, None]).T
        values = np.stack([self.trace.messages, self.trace.posteriors], axis=-1)
        self.updates = Items(addresses.ravel(), values.reshape(len(values), -1, 2))

    def describe_update(self, iteration: int, item: int) -> dict[str, object]:
        """Say where an item lies in the matrix and in the hardware."""
        edge, check = divmod(item, self._code.z)
        position = f"iteration {iteration}, layer {self._code.edges[edge, 0]}, check {check}"
        return self._describe_bit(int(self._code.edge_bits[edge, check]), f"{position}, ")

    def describe_information_bit(self, bit: int) -> dict[str, object]:
        """Say where an information bit lies in the matrix and in the hardware."""
        return self._describe_bit(int(self._code.information_positions[bit]), "")

    def _describe_bit(self, bit: int, prefix: str) -> dict[str, object]:
        column, offset = divmod(bit, self._code.z)
        node, bank, slot = self._places[column]
        return {
            "position": f"{prefix}bit {offset} of column {column}",
            "ASIP": f"{node}, in slot {slot} of bank {bank}",
        }
