"""The Viterbi decoder in lanes: `paths`, with a vector of 16-bit metrics for each state."""

import numpy as np
from numpy.typing import NDArray

from udec.builds import Build
from udec.codes import ConvolutionalCode
from udec.decoders.simd import ports
from udec.decoders.simd.vector import cast, filled, lane_bits, numbers, rows, skip, where, zeros
from udec.decoders.viterbi import blocks
from udec.options import ViterbiSettings
from udec.support.arrays import Integers, Quantised
from udec.support.jit import jit

_LANES = 32
_NORMALISE_EVERY = 8


def _widest_branch(code: ConvolutionalCode, build: Build) -> int:
    """Bound a branch's metric, and the difference of two in one step."""
    return code.outputs * build.channel_max


class ViterbiLanes:
    """The `Lanes` of a convolutional code, whose one pass counts as an iteration."""

    def __init__(
        self, code: ConvolutionalCode, settings: ViterbiSettings, build: Build, _: bool
    ) -> None:
        self._blocks = np.array(blocks(code, settings), np.int64)
        self._labels = np.array(code.branch_labels, np.uint32)
        # State 0's lead, for minus infinity: more than any path can make up before all merge.
        self._head_start = code.constraint_length * _widest_branch(code, build)
        longest = int((self._blocks[:, 3] - self._blocks[:, 0]).max())
        self._survivors = np.zeros((longest, code.states), np.uint32)
        self._metrics = zeros((2 * code.states + (1 << code.outputs), _LANES), np.int16)
        self._ends = zeros((_LANES,), np.int16)
        self.llrs = zeros((code.k, _LANES), np.int8)
        self.information = np.arange(code.k)
        self._outputs = code.outputs
        self._channel = zeros((code.mother_n, _LANES), np.int8)

    @staticmethod
    def fits(code: ConvolutionalCode, build: Build) -> bool:
        """Return whether no sum can overflow a lane."""
        branches = 2 * code.constraint_length + _NORMALISE_EVERY + 1
        return branches * _widest_branch(code, build) <= np.iinfo(np.int16).max

    def start(self, frames: Quantised, lanes: Integers) -> None:
        ports.load(frames, lanes, self._channel)

    def iterate(self, decides: bool) -> None:  # noqa: ARG002
        constants = (self._blocks, self._labels, self._outputs, self._head_start)
        _decode(*constants, self._channel, self._metrics, self._survivors, self._ends, self.llrs)


@jit
def _decode(
    block_array: Integers,
    label_array: NDArray[np.uint32],
    outputs: int,
    head_start: int,
    channel_array: Quantised,
    metric_array: NDArray[np.int16],
    survivor_array: NDArray[np.uint32],
    end_array: NDArray[np.int16],
    llr_array: Quantised,
) -> None:
    """Run each `Block`, and trace it back. A word of the survivors has a bit for each lane.

    metric_array: room for the states' metrics twice, and then for each label's.
    """
    labels, channel = numbers(label_array), rows(channel_array, _LANES)
    survivors, ends = numbers(survivor_array), numbers(end_array)
    states, steps = survivor_array.shape[1], len(channel_array) // outputs
    old, half = rows(metric_array, _LANES), states // 2
    new, branch, zero = skip(old, states), skip(old, 2 * states), filled(old[0], 0)

    for block in range(len(block_array)):
        first, start, stop, end, known_start, known_end = block_array[block]
        for state in range(states):
            old[state] = zero - head_start * (known_start and state > 0)
        for t in range(end - first):
            # What is taken off every branch keeps the metrics near zero.
            branch[0] = zero if t % _NORMALISE_EVERY else zero - old[0]
            values = skip(channel, (first + t) % steps * outputs)
            for bit in range(outputs):
                value = cast(values[outputs - 1 - bit], np.int16)
                for label in range(1 << bit):
                    branch[label + (1 << bit)] = branch[label] - value
            chosen = skip(survivors, t * states)
            for low in range(half):
                even, odd = old[2 * low], old[2 * low + 1]
                for state in (low, low + half):
                    by_0, by_1 = (
                        even + branch[labels[2 * state]],
                        odd + branch[labels[2 * state + 1]],
                    )
                    new[state], chosen[state] = max(by_0, by_1), lane_bits(by_1 > by_0)
            old, new = new, old

        best, best_state = old[0], zero
        for state in range(1, 1 if known_end else states):
            best_state = where(old[state] > best, zero + state, best_state)
            best = max(best, old[state])
        rows(end_array, _LANES)[0] = best_state
        for t in range(end - first - 1, start - first - 1, -1):
            chosen = skip(survivors, t * states)
            if first + t < stop:
                newest = where(rows(end_array, _LANES)[0] < half, zero, zero - 1)
                rows(llr_array, _LANES)[first + t] = cast(newest, np.int8)
            for lane in range(_LANES):
                ends[lane] = (2 * ends[lane] + (chosen[ends[lane]] >> lane & 1)) & (states - 1)
