"""The fixed-point LDPC decoder: the bit-exact model, which the RTL equals.

It is min-sum, check by check, and knows nothing of cycles or of where a column is kept.
`sweep_checks` has all the arithmetic after the input stage, and `iteration` the stop rule.
`_update_layers` gives the same values, and is faster where a layer has many checks.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from udec.builds import DEFAULT_BUILD, Build
from udec.codes import LdpcCode, ParityCheckCode, SparseCode
from udec.decoders import Decoded
from udec.decoders.arithmetic import as_traced_frame, channel_values, output_bytes, scale_magnitudes
from udec.decoders.iteration import FrameResult, frame_result, iterate_ldpc, report
from udec.options import LdpcSettings, Options, resolve
from udec.support.arrays import Bits, Integers, Quantised
from udec.support.jit import jit


@dataclass(frozen=True, eq=False)
class LayeredTrace(FrameResult):
    """Everything that the hardware computes for one LDPC frame.

    messages: each new message, [iteration, edge, check t of the layer]; positive means 0.
    posteriors: the posterior written with it, which is that of bit `code.edge_bits[edge, t]`.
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
    outcome = iterate_ldpc(code, channel, settings, _Iteration(code, settings, build))
    to_bytes = partial(output_bytes, settings=settings) if settings.soft else None
    return report(outcome, settings.stop, clipped, to_bytes)


def trace_frame(
    code: LdpcCode | SparseCode,
    port_llrs: ArrayLike,
    options: Options = Options(),
    build: Build = DEFAULT_BUILD,
) -> LayeredTrace:
    """Decode one frame, shape (mother_n,), as `fixed.decode` does, and keep every value."""
    settings = resolve(code, options, build)
    channel, clipped = channel_values(as_traced_frame(code, port_llrs), settings, build)
    iterate = _Iteration(code, settings, build)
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


class _Iteration:
    """Runs iterations of one code. `written` holds the last one's posteriors, [edge, check]."""

    def __init__(self, code: ParityCheckCode, settings: LdpcSettings, build: Build) -> None:
        scaled = scaled_messages(settings, build)
        self._constants = (code.layer_starts, code.edge_bits, scaled, build.posterior_max)
        self._update = sweep_checks if code.z == 1 else _update_layers
        self.written = np.zeros_like(code.edge_bits)

    def __call__(self, posteriors: Integers, messages: Integers) -> None:
        self._update(*self._constants, posteriors, messages, self.written)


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
    posteriors: Integers,
    messages: Integers,
    written: Integers,
) -> None:
    """Do the same for layers whose checks t share no bit: together, an edge at a time."""
    message_max = len(scaled) - 1
    z = edge_bits.shape[1]
    for layer in range(len(layer_starts) - 1):
        first, end = layer_starts[layer], layer_starts[layer + 1]
        incoming = np.empty((end - first, z), dtype=np.int64)
        least, second = np.full(z, message_max), np.full(z, message_max)
        sign = np.ones(z, dtype=np.int64)
        for edge in range(first, end):
            own = incoming[edge - first]
            for t in range(z):
                own[t] = posteriors[edge_bits[edge, t]] - messages[edge, t]
            for t in range(z):
                magnitude = min(abs(own[t]), message_max)
                second[t] = min(second[t], max(least[t], magnitude))
                least[t] = min(least[t], magnitude)
                sign[t] = -sign[t] if own[t] < 0 else sign[t]

        scaled_least, scaled_second = scaled[least], scaled[second]
        for edge in range(first, end):
            own = incoming[edge - first]
            for t in range(z):
                # Reading both before the choice lets the compiler take several t at once.
                if_least, otherwise = scaled_second[t], scaled_least[t]
                magnitude = if_least if abs(own[t]) == least[t] else otherwise
                sign_of_others = -sign[t] if own[t] < 0 else sign[t]
                messages[edge, t] = sign_of_others * magnitude
            for t in range(z):
                posterior = own[t] + messages[edge, t]
                written[edge, t] = max(-posterior_max, min(posterior, posterior_max))
            for t in range(z):
                posteriors[edge_bits[edge, t]] = written[edge, t]
