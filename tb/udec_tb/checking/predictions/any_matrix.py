"""What each ASIP computes for a frame in any-matrix mode."""

import numpy as np

from udec.builds import Build
from udec.builds.partition import fitted_partition
from udec.codes import SparseCode
from udec.decoders.layered import trace_frame
from udec.options import Options
from udec.support.arrays import Integers, PortBytes
from udec_tb.checking.matching import Items


def edge_address(asip: Integers, step: Integers) -> Integers:
    """Give each step of each ASIP's sweep a number of its own."""
    return step.astype(np.int64) << 8 | asip


class AnyMatrixPrediction:
    """One frame through the reference decoder.

    Attributes:
        updates: Item e is the message along the code's edge e, and the posterior that it gives.
    """

    def __init__(self, code: SparseCode, llrs: PortBytes, options: Options, build: Build) -> None:
        self._code = code
        self._dealt = dealt = fitted_partition(code, build)
        self.trace = trace_frame(code, llrs, options, build)
        self.asips = set(range(build.asips))

        values = np.concatenate([self.trace.messages, self.trace.posteriors], axis=-1)
        self.updates = Items(edge_address(dealt.node, dealt.step)[: code.edge_count], values)

    def describe_update(self, iteration: int, item: int) -> dict[str, object]:
        """Say where an item lies in the matrix and in the hardware."""
        check = np.searchsorted(self._code.layer_starts, item, side="right") - 1
        return self._describe_stop(item, f"iteration {iteration}, check {check} in order, ")

    def describe_information_bit(self, bit: int) -> dict[str, object]:
        """Say where an information bit lies in the matrix and in the hardware."""
        return self._describe_stop(int(np.flatnonzero(self._dealt.reports == bit)[0]), "")

    def _describe_stop(self, stop: int, prefix: str) -> dict[str, object]:
        dealt = self._dealt
        return {
            "position": f"{prefix}column {dealt.bit[stop]}",
            "ASIP": f"{dealt.node[stop]}, at step {dealt.step[stop]} of its sweep",
        }
