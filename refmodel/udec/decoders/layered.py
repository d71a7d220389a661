"""The fixed-point LDPC decoder: the bit-exact model, which the RTL equals.

It knows nothing of cycles or of where a column is kept. `sweep_checks` is min-sum, check by check.
`_update_layers` gives the same values a layer at a time, and also has the three-min check node and
the blocks with several diagonals. `iteration` has the stop rule.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from udec.builds import DEFAULT_BUILD, Build
from udec.codes import LdpcCode, ParityCheckCode, SparseCode
from udec.codes.parity_check import NO_BIT
from udec.decoders import Decoded
from udec.decoders.arithmetic import (
    CORRECTION_STEPS,
    HEAVY_DEGREE,
    as_traced_frame,
    channel_values,
    output_bytes,
    scale_magnitudes,
)
from udec.decoders.iteration import FrameResult, frame_result, iterate_ldpc, report
from udec.options import CheckNode, LdpcSettings, Options, as_decoded, resolve
from udec.support.arrays import Bits, Integers, Quantised
from udec.support.jit import jit


@dataclass(frozen=True, eq=False)
class LayeredTrace(FrameResult):
    """Everything that the hardware computes for one LDPC frame.

    messages: each new message, [iteration, edge, check t of the layer]; positive means 0.
    posteriors: the posterior written with it, which is that of bit `code.edge_bits[edge, t]`.
        The code is that of `as_decoded`. Both are 0 where an edge is masked.
    word: the decisions of all columns, shape (mother_n,), of the same iteration as `bits`.
    """

    messages: Integers
    posteriors: Integers
    word: Bits


def decode_batch(
    code: ParityCheckCode, port_llrs: Quantised, settings: LdpcSettings, build: Build
) -> Decoded:
    """Decode quantised LLRs of shape (frames, mother_n), for `fixed.decode_plainly`."""
    channel, clipped = channel_values(port_llrs, settings, build)
    outcome = iterate_ldpc(code, channel, settings, Iteration(code, settings, build))
    to_bytes = partial(output_bytes, settings=settings) if settings.soft else None
    return report(outcome, settings.stop, clipped, to_bytes)


def trace_frame(
    code: LdpcCode | SparseCode,
    port_llrs: ArrayLike,
    options: Options = Options(),
    build: Build = DEFAULT_BUILD,
) -> LayeredTrace:
    """Decode one frame, shape (mother_n,), as `fixed.decode` does, and keep every value."""
    settings, code = resolve(code, options, build), as_decoded(code, options, build)
    channel, clipped = channel_values(as_traced_frame(code, port_llrs), settings, build)
    iterate = Iteration(code, settings, build)
    outcome = iterate_ldpc(code, channel, settings, iterate)

    posteriors, messages = channel[0].copy(), np.zeros_like(code.edge_bits)
    all_messages, all_posteriors, words = [], [], []
    for _ in range(min(outcome.iterations[0] + 1, settings.iterations)):
        iterate(posteriors, messages)
        all_messages.append(messages.copy())
        all_posteriors.append(iterate.written.copy())
        words.append((posteriors < 0).view(np.uint8))
    return LayeredTrace(
        **vars(frame_result(outcome, settings, clipped)),
        messages=np.array(all_messages),
        posteriors=np.array(all_posteriors),
        word=words[outcome.iterations[0] - 1],
    )


def scaled_messages(settings: LdpcSettings, build: Build) -> Integers:
    """Return a message's magnitude for each least input, up to the largest message."""
    return scale_magnitudes(np.arange(build.message_max + 1), settings, build.message_max)


class Iteration:
    """Runs iterations of one code. `written` holds the last one's posteriors, [edge, check]."""

    def __init__(self, code: ParityCheckCode, settings: LdpcSettings, build: Build) -> None:
        scaled = scaled_messages(settings, build)
        constants = (code.layer_starts, code.edge_bits, scaled, build.posterior_max)
        three_min = settings.check_node is CheckNode.THREE_MIN
        self._update = partial(_update_layers, *constants, three_min)
        if code.z == 1 and not three_min:
            self._update = partial(sweep_checks, *constants)
        self.written = np.zeros_like(code.edge_bits)

    def __call__(self, posteriors: Integers, messages: Integers) -> None:
        self._update(posteriors, messages, self.written)


@jit
def sweep_checks(
    check_starts: Integers,
    edge_bits: Integers,
    scaled: Integers,
    posterior_max: int,
    posteriors: Integers,
    messages: Integers,
    written: Integers,
) -> None:
    """Update every check once. `scaled` is the new magnitude for each m up to message_max."""
    message_max = len(scaled) - 1
    for check in range(len(check_starts) - 1):
        edges = range(check_starts[check], check_starts[check + 1])
        least, second, sign = message_max, message_max, 1
        for edge in edges:
            own = posteriors[edge_bits[edge, 0]] - messages[edge, 0]
            second = min(second, max(least, abs(own)))
            least = min(least, abs(own))
            sign = -sign if own < 0 else sign
        for edge in edges:
            own = posteriors[edge_bits[edge, 0]] - messages[edge, 0]
            magnitude = scaled[second if abs(own) == least else least]
            message = (-sign if own < 0 else sign) * magnitude
            posterior = max(-posterior_max, min(own + message, posterior_max))
            messages[edge, 0] = message
            posteriors[edge_bits[edge, 0]] = written[edge, 0] = posterior


@jit
def _update_layers(
    layer_starts: Integers,
    edge_bits: Integers,
    scaled: Integers,
    posterior_max: int,
    three_min: bool,
    posteriors: Integers,
    messages: Integers,
    written: Integers,
) -> None:
    """Update each layer's checks t together: all its edges read, and then each adds its change."""
    message_max = len(scaled) - 1
    z = edge_bits.shape[1]
    for layer in range(len(layer_starts) - 1):
        first, end = layer_starts[layer], layer_starts[layer + 1]
        incoming = np.empty((end - first, z), dtype=np.int64)
        least = np.full(z, message_max)
        second, third = least.copy(), least.copy()
        sign = np.ones(z, dtype=np.int64)
        for edge in range(first, end):
            own = incoming[edge - first]
            for t in range(z):
                bit = edge_bits[edge, t]
                own[t] = message_max if bit == NO_BIT else posteriors[bit] - messages[edge, t]
            for t in range(z):
                third[t] = min(third[t], max(second[t], abs(own[t])))
                second[t] = min(second[t], max(least[t], abs(own[t])))
                least[t] = min(least[t], abs(own[t]))
                sign[t] = -sign[t] if own[t] < 0 else sign[t]

        to_least, to_others = np.empty_like(least), np.empty_like(least)
        for t in range(z):
            if three_min:
                to_least[t] = _combined(second[t], third[t])
                to_others[t] = _combined(least[t], to_least[t])
                to_least[t] -= (to_least[t] >> 4) * (end - first >= HEAVY_DEGREE)
            else:
                to_least[t], to_others[t] = scaled[second[t]], scaled[least[t]]

        for edge in range(first, end):
            own = incoming[edge - first]
            for t in range(z):
                # Reading both before the choice lets the compiler take several t at once.
                if_least, otherwise = to_least[t], to_others[t]
                magnitude = if_least if min(abs(own[t]), message_max) == least[t] else otherwise
                own[t] = (-sign[t] if own[t] < 0 else sign[t]) * magnitude
            for t in range(z):
                bit = edge_bits[edge, t]
                if bit != NO_BIT:
                    posterior = posteriors[bit] + own[t] - messages[edge, t]
                    posterior = max(-posterior_max, min(posterior, posterior_max))
                    messages[edge, t] = own[t]
                    posteriors[bit] = written[edge, t] = posterior


@jit
def _combined(a: int, b: int) -> int:
    """Return the magnitude of the sum of two bits, given theirs."""
    magnitude = min(a, b)
    for step in CORRECTION_STEPS:
        magnitude -= abs(a - b) < step
    return max(magnitude, 0)
