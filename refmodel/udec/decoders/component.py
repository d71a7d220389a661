"""One of a turbo decoder's two halves, whatever the schedule and the number format."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from udec.codes import TurboCode
from udec.codes.trellis import label_bits, pack_labels
from udec.decoders.bcjr import forward_backward
from udec.support.arrays import Integers, Reals

_FRAMES_AT_ONCE = 32  # enough to fill the vector units, few enough to stay in the cache
_JUST_BELOW_ZERO = -np.finfo(np.float64).tiny


def batches(frames: NDArray[Any]) -> list[NDArray[Any]]:
    """Cut one frame, or (frames, n), into batches of the size that decodes fastest."""
    rows = np.atleast_2d(frames)
    return np.split(rows, range(_FRAMES_AT_ONCE, len(rows), _FRAMES_AT_ONCE))


class Sweep(NamedTuple):
    """What `forward_backward` found over a run of steps."""

    extrinsic: Reals
    last_alpha: Reals
    first_beta: Reals


class ComponentDecoder:
    """The soft-in soft-out decoder of encoder `index`, for a batch of frames.

    Everything is in that encoder's own order and labelling. Soft values are metrics,
    log P(input) / P(0), indexed by [step, input, frame]. State metrics are [state, frame].
    """

    def __init__(self, code: TurboCode, index: int, llrs: Reals, *, log_map: bool = False) -> None:
        """llrs: channel values in mother order, shape (frames, mother_n); positive means 0."""
        self.code = code
        self._log_map = log_map
        positions = code.positions(index)
        padded = np.pad(llrs.T, ((0, 1), (0, 0)))  # an erasure, for the bits that are left out
        self._systematic = label_metrics(padded[positions.systematic])
        self._parity = label_metrics(padded[positions.parity])
        self.apriori = np.zeros_like(self._systematic)
        self._aposteriori = np.zeros_like(self._systematic)
        self._other_step, self._other_input = _view_from_other_decoder(code, index)

        self.any_state = np.zeros((code.trellis.states, len(llrs)))
        self.state_zero = np.full_like(self.any_state, -np.inf)
        self.state_zero[0] = 0

    def sweep(self, steps: slice, first_alpha: Reals, last_beta: Reals) -> Sweep:
        """Decode a run of steps with the a-priori values as they stand."""
        trellis = self.code.trellis
        input_metric = self.apriori[steps] + self._systematic[steps]
        metrics = (input_metric, self._parity[steps], first_alpha, last_beta)
        sweep = Sweep(
            *forward_backward(trellis.next_state, trellis.parity, *metrics, self._log_map)
        )
        self._aposteriori[steps] = input_metric + sweep.extrinsic
        return sweep

    def beta_before_tail(self) -> Reals:
        """Return beta after the last information step of a terminated trellis."""
        return self.sweep(slice(self.code.steps, None), self.any_state, self.state_zero).first_beta

    def bit_extrinsics(self, steps: slice) -> Reals:
        """Return the extrinsic LLRs of A and B, [step, bit, frame], from these steps' last sweep.

        Each is the bit's a-posteriori LLR less its own a-priori and systematic LLRs. What is known
        of the couple's other bit stays in. The a-priori values must be `label_metrics` of LLRs.
        """
        either = np.logaddexp if self._log_map else np.maximum
        m00, m01, m10, m11 = self._aposteriori[steps].swapaxes(0, 1)
        a, b = either(m00, m01) - either(m10, m11), either(m00, m10) - either(m01, m11)
        own = couple_llrs(self.apriori[steps] + self._systematic[steps])
        return np.asarray(np.stack([a, b], axis=1) - own)

    def send(self, steps: slice, extrinsic: Reals, other: "ComponentDecoder") -> None:
        """Make the extrinsics of these steps the other decoder's a-priori values."""
        other.apriori[self._other_step[steps, None], self._other_input[steps]] = extrinsic

    def bit_llrs(self) -> Reals:
        """Return decoder 1's a-posteriori LLRs, [step, bit, frame], with couples un-swapped.

        Steps stay in interleaved order. An LLR is the best input with that bit 0 less the best with
        it 1. Its sign is the decision, and a tie goes to the lowest input in natural labelling.
        """
        metrics = self._aposteriori[np.arange(self.code.steps)[:, None], self._other_input]
        if not self.code.double_binary:
            return metrics[:, :1] - metrics[:, 1:]
        m00, m01, m10, m11 = metrics.swapaxes(0, 1)
        a = np.maximum(m00, m01) - np.maximum(m10, m11)
        b = np.maximum(m00, m10) - np.maximum(m01, m11)
        # Only when 01 ties with 10 does the lowest input have a 1 where its rival has a 0.
        b[(b == 0) & (a == 0) & (m01 > m00)] = _JUST_BELOW_ZERO
        return np.stack([a, b], axis=1)

    def information_llrs(self) -> Reals:
        """Return those LLRs in natural order, shape (frames, k)."""
        natural = self.bit_llrs()[np.argsort(self._other_step)]
        return natural.reshape(self.code.k, natural.shape[-1]).T


def label_metrics(llrs: Reals) -> Reals:
    """Turn LLRs [step, bit, frame] into metrics [step, label, frame]: each 1 costs its LLR."""
    return -label_bits(llrs.shape[1]).astype(np.float64) @ llrs


def couple_llrs(metrics: Reals) -> Reals:
    """Undo `label_metrics` for couples: the LLRs of A and B are the costs of labels 10 and 01."""
    return -metrics[:, [0b10, 0b01]]


def _view_from_other_decoder(code: TurboCode, index: int) -> tuple[Integers, Integers]:
    """Return the other decoder's step for each of ours, and its label for each [step, input]."""
    other_step = code.permutation if index == 1 else np.argsort(code.permutation)
    swapped = code.swap if index == 1 else code.swap[other_step]
    bits = label_bits(code.trellis.input_bits)
    return other_step, np.where(swapped[:, None], pack_labels(bits[:, ::-1]), pack_labels(bits))
