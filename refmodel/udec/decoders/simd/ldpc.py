"""Layered min-sum for 64 frames at once: `layered.sweep_checks`, with a vector for each value."""

from collections.abc import Iterator
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from udec.builds import Build
from udec.codes import ParityCheckCode
from udec.decoders.simd.ports import by_frame
from udec.decoders.simd.vector import (
    cast,
    filled,
    negated_where,
    rows,
    saturating_add,
    saturating_subtract,
    where,
    zeros,
)
from udec.options import LdpcSettings
from udec.support.arrays import Flags, Quantised
from udec.support.jit import jit

_LANES = 64
_Indices = NDArray[np.uint32]


class LdpcLanes:
    """Decodes one group of frames after another. `channel` takes their values, [bit, lane]."""

    def __init__(
        self, code: ParityCheckCode, settings: LdpcSettings, build: Build, _: bool
    ) -> None:
        # A lane must hold a posterior, and the difference of two messages.
        dtype = np.int8 if max(build.posterior_bits, build.message_bits + 1) <= 8 else np.int16
        checks = code.with_table()
        self._checks = (
            checks.layer_starts.astype(np.uint32),
            checks.edge_bits[:, 0].astype(np.uint32),
        )
        self._rule = (settings.scale, settings.rounding, build.message_max, build.posterior_max)
        self._messages = zeros((code.edge_bits.size, _LANES), dtype)
        self._failed = zeros((_LANES,), dtype)
        self._posteriors = zeros((code.mother_n, _LANES), dtype)
        self._information = code.information_positions
        self.channel = zeros((code.mother_n, _LANES), np.int8)

    @staticmethod
    def fits(_code: ParityCheckCode, _build: Build) -> bool:
        """Every sum saturates, so none can overflow a lane."""
        return True

    def run(self) -> Iterator[Self]:
        """Start on the frames in `channel`, and pause after each iteration."""
        self._posteriors[:] = self.channel
        self._messages.fill(0)
        while True:
            _iterate(*self._checks, *self._rule, self._posteriors, self._messages)
            yield self

    def information_llrs(self) -> Quantised:
        """Return the posteriors of the information bits, [lane, bit]."""
        return by_frame(self._posteriors.take(self._information, axis=0))

    def satisfies_every_check(self) -> Flags:
        """Judge the decisions in each lane."""
        _add_up_checks(*self._checks, self._posteriors, self._failed)
        return self._failed >= 0


@jit
def _iterate(
    check_starts: _Indices,
    edge_bits: _Indices,
    scale: int,
    rounding: int,
    message_max: int,
    posterior_max: int,
    posterior_array: NDArray[Any],
    message_array: NDArray[Any],
) -> None:
    """Update every check once.

    A check's input may need a bit more than a lane has. Saturated, it still has the right sign, and
    is still above message_max. The posterior is made without it, from the change in the message.
    """
    posteriors, messages = rows(posterior_array, _LANES), rows(message_array, _LANES)
    dtype = message_array.dtype
    zero = filled(messages[0], 0)
    for check in range(len(check_starts) - 1):
        first, end = check_starts[check], check_starts[check + 1]
        least = second = abs(zero + message_max)
        signs = zero
        for edge in range(first, end):
            own = saturating_subtract(posteriors[edge_bits[edge]], messages[edge])
            second = min(second, max(least, abs(own)))
            least = min(least, abs(own))
            signs = signs ^ own

        if scale == 16:  # an offset needs no product, and so no wider lanes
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
