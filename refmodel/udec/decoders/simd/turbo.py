"""The turbo decoder in lanes: its tables, its memory and its schedule. `windows` does the sums."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from udec.builds import Build
from udec.codes import TurboCode
from udec.codes.trellis import Trellis, label_bits
from udec.decoders.schedule import slots
from udec.decoders.simd import ports
from udec.decoders.simd.vector import zeros
from udec.decoders.simd.windows import (
    CHANNEL,
    LANES,
    NATURAL,
    NORMALISE_EVERY,
    Metrics,
    Places,
    Rule,
    branch_labels,
    kernel,
)
from udec.options import Schedule, TurboSettings
from udec.support.arrays import Flags, Integers, Quantised
from udec.support.jit import jit


def _widest_branch(trellis: Trellis, build: Build) -> int:
    """Bound a branch's metric, and the difference of two in one step."""
    channel = (trellis.input_bits + trellis.parity_bits) * build.channel_max
    return trellis.input_bits * build.extrinsic_max + channel


def _head_start(code: TurboCode, build: Build) -> int:
    """State 0's lead, for minus infinity: more than alpha and beta together can make up."""
    return 2 * code.trellis.memory * _widest_branch(code.trellis, build) if code.terminated else 0


class _Turn(NamedTuple):
    """One decoder's part of a slot: its windows, for the kernel, and the rows that it sends."""

    decoder: int
    windows: Integers
    sent_rows: Integers


class _Plan(NamedTuple):
    """What depends only on the code and the settings. Both decoders have the same windows."""

    places: list[Places]
    slots: list[list[_Turn]]
    opens_sub_block: Flags
    longest_window: int
    tail_rows: Places  # of `channel`: [step, decoder, bit]
    branch_bits: Integers  # the value of each of those on a branch: [state, input, bit]


class TurboLanes:
    """The `Lanes` of a turbo code."""

    def __init__(
        self, code: TurboCode, settings: TurboSettings, build: Build, exchange: bool
    ) -> None:
        self._code, self._settings, self._exchange = code, settings, exchange
        self._plan = plan = _plan(code, settings)
        self._head_start = _head_start(code, build)
        scale, rounding, largest = settings.scale, settings.rounding, build.extrinsic_max
        saturating = -((rounding - 16 * largest) // scale)
        self._rule = Rule(scale, rounding, saturating, largest, settings.bit_level)

        self._channel = zeros(
            (code.mother_n + 1, LANES), np.int8
        )  # and an erasure, for unsent bits
        self.llrs, self.information = zeros((code.k, LANES), np.int8), np.arange(code.k)

        trellis = code.trellis
        self._shuffled = settings.schedule is Schedule.SHUFFLED
        exchanged = (code.steps * ((1 << trellis.input_bits) - 1), LANES)
        if self._shuffled:
            self._apriori, self._sent = map(list, zeros((2, 2, *exchanged), np.int16))
        else:  # Each value is read once, and then its place is free for the answer.
            self._apriori = self._sent = [zeros(exchanged, np.int16)] * 2

        # Each is [decoder, window, alpha or beta, state, lane].
        shape = (2, len(plan.opens_sub_block), 2, trellis.states, LANES)
        self._previous, self._current = zeros((2, *shape), np.int16)
        self._scratch = zeros((plan.longest_window, trellis.states, LANES), np.int16)
        self._decode_windows = kernel(trellis)
        self._betas_before_tail = zeros((2, trellis.states, LANES), np.int16)

    @staticmethod
    def fits(code: TurboCode, build: Build) -> bool:
        """Return whether no sum can overflow a lane."""
        trellis = code.trellis
        # Alpha and beta each spread over `memory` branches, and drift until next normalised.
        branches = 2 * (trellis.memory + NORMALISE_EVERY) + 1
        largest = branches * _widest_branch(trellis, build) + _head_start(code, build)
        return largest <= np.iinfo(np.int16).max

    def start(self, frames: Quantised, lanes: Integers) -> None:
        ports.load(frames, lanes, self._channel)
        for array in (*self._apriori[: 1 + self._shuffled], self._current):
            ports.clear(array, lanes)
        if self._code.terminated:
            plan, next_state = self._plan, self._code.trellis.next_state
            tables = (plan.tail_rows, plan.branch_bits, next_state)
            _decode_tails(*tables, self._channel, self._betas_before_tail)

    def iterate(self, decides: bool) -> None:
        self._previous, self._current = self._current, self._previous
        if not self._exchange:
            self._previous[:, self._plan.opens_sub_block] = 0
        if self._code.terminated:
            self._previous[:, 0, 0, 0], self._previous[:, 0, 0, 1:] = 0, -self._head_start
            self._previous[:, 0, 1] = self._betas_before_tail

        for slot in self._plan.slots:
            for decoder, windows, _ in slot:
                self._decode_windows(
                    windows,
                    self._plan.places[decoder],
                    self._rule,
                    self._channel,
                    self._apriori[decoder],
                    self._sent[decoder],
                    self.llrs if decides and decoder == 1 else self.llrs[:0],
                    self._previous[decoder],
                    self._current[decoder],
                    self._scratch,
                )
            if self._shuffled:
                for decoder, _, sent_rows in slot:
                    self._apriori[1 - decoder][sent_rows] = self._sent[decoder][sent_rows]


@jit
def _decode_tails(
    tail_rows: Places,
    branch_bits: Integers,
    next_state: Integers,
    channel: Quantised,
    betas: Metrics,
) -> None:
    """Find beta, [decoder, state, lane]. With no a-priori values, it never changes."""
    betas[:] = 0
    for decoder, first in np.ndindex(betas.shape[:2]):
        state = first  # One path leads from each state to state 0 in time.
        for step in range(len(tail_rows)):
            u = int(next_state[state, 1] < next_state[state, 0])
            for bit in range(tail_rows.shape[2]):
                row, is_one = tail_rows[step, decoder, bit], branch_bits[state, u, bit]
                for lane in range(betas.shape[2] * is_one):
                    betas[decoder, first, lane] -= channel[row, lane]
            state = next_state[state, u]


@lru_cache(maxsize=16)
def _plan(code: TurboCode, settings: TurboSettings) -> _Plan:
    places = [_places(code, decoder) for decoder in (0, 1)]
    iteration = slots(code, settings)
    windows = sorted(window for slot in iteration for window in slot if window.decoder == 0)
    numbers = {window.start: number for number, window in enumerate(windows)}
    rows_of_step = np.arange(code.steps * (3 if code.double_binary else 1)).reshape(code.steps, -1)

    turns: list[list[_Turn]] = [[] for _ in iteration]
    for slot, parts in zip(iteration, turns, strict=True):
        for decoder in sorted({window.decoder for window in slot}):
            own = [window for window in slot if window.decoder == decoder]
            table = [(numbers[w.start], w.start, w.stop, w.opens_sub_block) for w in own]
            natural = np.concatenate([places[decoder][w.steps, NATURAL] for w in own])
            parts.append(_Turn(decoder, np.array(table, np.int64), rows_of_step[natural].ravel()))

    opens = np.array([window.opens_sub_block for window in windows])
    longest = max(window.stop - window.start for window in windows)
    tail_rows = np.stack([each[code.steps :, CHANNEL:] for each in places], axis=1)
    bits = label_bits(tail_rows.shape[2])[branch_labels(code.trellis)]
    return _Plan(places, turns, opens, longest, tail_rows, bits)


def _places(code: TurboCode, decoder: int) -> Places:
    order = code.permutation if decoder == 1 else np.arange(code.steps)
    natural = np.column_stack([order, code.swap & (decoder == 1)])
    with_tail = np.pad(natural, ((0, code.tail_steps), (0, 0)))
    return np.hstack([with_tail, *code.positions(decoder)]).astype(np.uint32, order="C")
