"""Layered decoding of 64 frames at once: `layered.sweep_checks`, with a vector for each value."""

from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from udec.builds import Build
from udec.codes import ParityCheckCode
from udec.codes.parity_check import NO_BIT
from udec.decoders.arithmetic import CORRECTION_STEPS, HEAVY_DEGREE
from udec.decoders.simd import ports
from udec.decoders.simd.vector import (
    Vector,
    cast,
    filled,
    negated_where,
    rows,
    saturating_add,
    saturating_subtract,
    where,
    zeros,
)
from udec.options import CheckNode, LdpcSettings
from udec.support.arrays import Flags, Integers, Quantised
from udec.support.jit import jit

_LANES = 64
_Indices = NDArray[np.uint32]


class _Checks(NamedTuple):
    """The matrix, check by check. Check i has the edges from `starts[i]` to `starts[i + 1]`.

    A block with several diagonals gives a layer *shared* edges, whose bits other edges touch too.
    Each of those works on a copy of the posterior, and its change is added when the layer ends.

    bits: of each edge.
    places: the row of the posteriors that each edge works on: its bit, or a copy after the bits.
    shared: the shared edges, in the order in which their changes are added.
    layers: [layer, (its first check, its first of `shared`)], and then the ends. If no edge is
        shared, all the checks count as one layer.
    """

    starts: _Indices
    bits: _Indices
    places: _Indices
    shared: _Indices
    layers: _Indices


@lru_cache(maxsize=8)
def _checks_of(code: ParityCheckCode) -> _Checks:
    layer_of = np.repeat(np.arange(code.layers), code.row_degrees)
    edges, t = np.nonzero(code.edge_bits != NO_BIT)
    bits, checks = code.edge_bits[edges, t], layer_of[edges] * code.z + t
    order, count = np.argsort(checks, kind="stable"), code.layers * code.z
    places, shared, layers = bits.copy(), order[:0], np.array([[0, 0], [count, 0]])
    if code.most_diagonals > 1:
        _, which, times = np.unique(
            layer_of[edges] * code.mother_n + bits, return_inverse=True, return_counts=True
        )
        shared, each = np.flatnonzero(times[which] > 1), np.arange(code.layers + 1)
        firsts = np.searchsorted(layer_of[edges[shared]], each)
        places[shared] = code.mother_n + np.arange(len(shared)) - firsts[layer_of[edges[shared]]]
        shared, layers = np.argsort(order)[shared], np.column_stack([each * code.z, firsts])
    starts = np.searchsorted(checks[order], np.arange(count + 1))
    fields = (starts, bits[order], places[order], shared, layers)
    return _Checks(*(field.astype(np.uint32) for field in fields))


class LdpcLanes:
    """The `Lanes` of an LDPC code."""

    def __init__(
        self, code: ParityCheckCode, settings: LdpcSettings, build: Build, _: bool
    ) -> None:
        # A lane must hold a posterior, and the difference of two messages.
        dtype = np.int8 if max(build.posterior_bits, build.message_bits + 1) <= 8 else np.int16
        self._checks = _checks_of(code)
        three_min, largest = settings.check_node is CheckNode.THREE_MIN, build.message_max
        self._rule = (three_min, settings.scale, settings.rounding, largest, build.posterior_max)
        copies = int(np.diff(self._checks.layers[:, 1]).max())
        self._old_messages = zeros((copies, _LANES), dtype)
        self._messages = zeros((code.edge_bits.size, _LANES), dtype)
        self._failed = zeros((_LANES,), dtype)
        self.llrs = zeros((code.mother_n + copies, _LANES), dtype)
        self.information = np.array(code.information_positions)

    @staticmethod
    def fits(_code: ParityCheckCode, _build: Build) -> bool:
        """Every sum saturates, so none can overflow a lane."""
        return True

    def start(self, frames: Quantised, lanes: Integers) -> None:
        ports.load(frames, lanes, self.llrs)
        ports.clear(self._messages, lanes)

    def iterate(self, decides: bool) -> None:  # noqa: ARG002
        _iterate(self._checks, self._rule, self.llrs, self._messages, self._old_messages)

    def satisfies_every_check(self) -> Flags:
        _add_up_checks(self._checks.starts, self._checks.bits, self.llrs, self._failed)
        return self._failed >= 0


@jit
def _iterate(
    checks: _Checks,
    rule: tuple[bool, int, int, int, int],
    posterior_array: NDArray[Any],
    message_array: NDArray[Any],
    old_array: NDArray[Any],
) -> None:
    """Update every layer once."""
    starts, bits, places, shared, layers = checks
    posteriors, messages = rows(posterior_array, _LANES), rows(message_array, _LANES)
    old_messages, largest = rows(old_array, _LANES), rule[4]
    for layer in range(len(layers) - 1):
        edges = shared[layers[layer, 1] : layers[layer + 1, 1]]
        for index, edge in enumerate(edges):
            posteriors[places[edge]] = posteriors[bits[edge]]
            old_messages[index] = messages[edge]
        own_starts = starts[layers[layer, 0] : layers[layer + 1, 0] + 1]
        _update_checks(own_starts, places, *rule, posterior_array, message_array)
        for index, edge in enumerate(edges):
            posterior = saturating_add(posteriors[bits[edge]], messages[edge] - old_messages[index])
            posteriors[bits[edge]] = max(min(posterior, largest), -largest)


@jit
def _update_checks(
    check_starts: _Indices,
    edge_bits: _Indices,
    three_min: bool,
    scale: int,
    rounding: int,
    message_max: int,
    posterior_max: int,
    posterior_array: NDArray[Any],
    message_array: NDArray[Any],
) -> None:
    """Update these checks in turn.

    A check's input may need a bit more than a lane has. Saturated, it still has the right sign, and
    is still above message_max. The posterior is made without it, from the change in the message.
    """
    posteriors, messages = rows(posterior_array, _LANES), rows(message_array, _LANES)
    dtype = message_array.dtype
    zero = filled(messages[0], 0)
    for check in range(len(check_starts) - 1):
        first, end = check_starts[check], check_starts[check + 1]
        least = second = third = abs(zero + message_max)
        signs = zero
        for edge in range(first, end):
            own = saturating_subtract(posteriors[edge_bits[edge]], messages[edge])
            if three_min:
                third = min(third, max(second, abs(own)))
            second = min(second, max(least, abs(own)))
            least = min(least, abs(own))
            signs = signs ^ own

        if three_min:
            if_least = _combined(cast(second, dtype), cast(third, dtype))
            otherwise = _combined(cast(least, dtype), if_least)
            if end - first >= HEAVY_DEGREE:
                if_least = if_least - (if_least >> 4)
            # If all the inputs are above message_max, none equals `least`, yet all are the least.
            otherwise = where(least == message_max, if_least, otherwise)
        elif scale == 16:  # an offset needs no product, and so no wider lanes
            if_least = max(cast(second, dtype) + (rounding >> 4), 0)
            otherwise = max(cast(least, dtype) + (rounding >> 4), 0)
        else:
            if_least = cast(max((cast(second, np.int16) * scale + rounding) >> 4, 0), dtype)
            otherwise = cast(max((cast(least, np.int16) * scale + rounding) >> 4, 0), dtype)

        for edge in range(first, end):
            bit, old = edge_bits[edge], messages[edge]
            own = saturating_subtract(posteriors[bit], old)
            magnitude = where(abs(own) == least, if_least, otherwise)
            message = negated_where((signs ^ own) < 0, magnitude)
            posterior = saturating_add(posteriors[bit], message - old)
            posteriors[bit] = max(min(posterior, posterior_max), -posterior_max)
            messages[edge] = message


@partial(jit, inline="always")
def _combined(a: Vector, b: Vector) -> Vector:
    magnitude, gap = min(a, b), max(a, b) - min(a, b)
    for step in CORRECTION_STEPS:
        magnitude = where(gap < step, magnitude - 1, magnitude)
    return max(magnitude, 0)


@jit
def _add_up_checks(
    check_starts: _Indices, edge_bits: _Indices, posterior_array: NDArray[Any], failed: NDArray[Any]
) -> None:
    """Make `failed` negative in each lane whose signs fail some check."""
    posteriors = rows(posterior_array, _LANES)
    any_odd = zero = filled(posteriors[0], 0)
    for check in range(len(check_starts) - 1):
        odd = zero
        for edge in range(check_starts[check], check_starts[check + 1]):
            odd = odd ^ posteriors[edge_bits[edge]]
        any_odd = any_odd | odd
    rows(failed, _LANES)[0] = any_odd
