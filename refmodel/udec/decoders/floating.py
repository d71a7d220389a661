"""Floating-point decoders: the references for the fixed-point loss."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from udec.channel import PORT_STEPS_PER_UNIT, to_port
from udec.codes import Code, ConvolutionalCode, Kind, ParityCheckCode, Termination, TurboCode
from udec.codes.parity_check import NO_BIT
from udec.decoders import Algorithm, Decoded, checked_algorithm, paths
from udec.decoders.component import ComponentDecoder, batches, label_metrics
from udec.decoders.iteration import Outcome, iterate_ldpc, iterate_together, report
from udec.options import RULES, LdpcSettings, Options, Start, refuse_an_outer_code
from udec.support.arrays import Integers, Quantised, Reals, as_frames
from udec.support.jit import jit

_Settings = dict[str, Any]

# Stands in for an infinite LLR: beyond all doubt, yet it can be subtracted from itself.
_CERTAIN = 1e6
# Steps round a circular trellis after which the state metrics have forgotten their start.
_LEAD_IN = 96

# The largest product whose inverse hyperbolic tangent is finite. It holds messages below 38.
_NEARLY_ONE = math.nextafter(1.0, 0.0)
# Min-sum's messages grow by a factor in each iteration after a frame has converged.
_HUGE = 1e12


def decode(
    code: Code,
    llrs: ArrayLike,
    options: Options = Options(),
    algorithm: Algorithm | str | None = None,
) -> Decoded:
    """Decode natural-log LLRs in mother order, shape (frames, mother_n); positive means 0.

    The default algorithm is the cheaper one. A turbo code is decoded serially, over the whole
    block, and an LDPC code layer by layer. The options `iterations`, `stop`, `soft` and
    `bit_level` always apply. Max-log and min-sum also multiply by scale / 16. For min-sum a
    negative `rounding` is an offset of rounding / 16 steps of the channel value, whose step is
    2**input_shift / 4. A convolutional code gets its most likely codeword, and heeds only `start`.
    """
    refuse_an_outer_code(code)
    algorithm = checked_algorithm(code, algorithm)
    frames = as_frames(llrs, code.mother_n, "LLRs in mother order")
    settings, decode_batch = RULES[code.kind].floating_settings(code, options), _BY_KIND[code.kind]
    channels = (b.astype(np.float64, order="C").clip(-_CERTAIN, _CERTAIN) for b in batches(frames))
    return Decoded.join([decode_batch(code, each, settings, algorithm) for each in channels])


def _reported(outcome: Outcome, settings: _Settings) -> Decoded:
    clipped = np.zeros(len(outcome.llrs), np.int64)
    return report(outcome, settings["stop"], clipped, _to_bytes if settings["soft"] else None)


def _to_bytes(llrs: Reals) -> Quantised:
    """Round as the input is rounded, but keep the sign of a faint 1."""
    rounded = to_port(llrs)
    rounded[(rounded == 0) & (llrs < 0)] = -1
    return rounded


def _most_likely(
    code: ConvolutionalCode, llrs: Reals, settings: _Settings, _: Algorithm
) -> Decoded:
    start = 0 if settings["start"] is Start.ZERO else paths.ANY_STATE
    bits = np.empty((len(llrs), code.k), dtype=np.uint8)
    for frame, channel in enumerate(llrs.reshape(-1, code.steps, code.outputs)):
        if code.termination is Termination.TAIL_BITING:
            start = paths.best_circular_start(code.branch_labels, channel)
        survivors, metrics = paths.extend(code.branch_labels, channel, start)
        ends = {Termination.ZERO_TAIL: 0, Termination.TAIL_BITING: start}
        end = ends.get(code.termination, int(metrics.argmax()))
        bits[frame] = paths.trace_back(survivors, end)[: code.k]
    return Decoded.in_one_pass(bits, np.zeros(len(bits), np.int64))


def _decode_ldpc(
    code: ParityCheckCode, llrs: Reals, given: _Settings, algorithm: Algorithm
) -> Decoded:
    settings = LdpcSettings(**given)
    if algorithm is Algorithm.SUM_PRODUCT:
        iterate = partial(sum_product, code.layer_starts, code.edge_bits)
    else:
        step = (1 << settings.input_shift) / PORT_STEPS_PER_UNIT
        offset = max(0, -settings.rounding) / 16 * step
        iterate = partial(min_sum, code.layer_starts, code.edge_bits, settings.scale / 16, offset)
    return _reported(iterate_ldpc(code, llrs, settings, iterate), given)


@jit
def min_sum(
    layer_starts: Integers,
    edge_bits: Integers,
    factor: float,
    offset: float,
    posteriors: Reals,
    messages: Reals,
) -> None:
    """Send max(0, factor * m - offset), with m the least magnitude among the other edges.

    This is one iteration. It updates posteriors, [bit], and messages, [edge, check], in place.
    """
    inputs = np.empty(edge_bits.shape)
    for layer in range(len(layer_starts) - 1):
        first, end = layer_starts[layer], layer_starts[layer + 1]
        _read(first, end, edge_bits, posteriors, messages, inputs)
        for t in range(edge_bits.shape[1]):
            least = second = np.inf
            sign = 1.0
            for edge in range(first, end):
                incoming = inputs[edge - first, t]
                second = min(second, max(least, abs(incoming)))
                least = min(least, abs(incoming))
                sign *= math.copysign(1.0, incoming)
            for edge in range(first, end):
                incoming = inputs[edge - first, t]
                m = second if abs(incoming) == least else least
                magnitude = min(max(0.0, factor * m - offset), _HUGE)
                _send(
                    sign * math.copysign(magnitude, incoming),
                    edge,
                    t,
                    edge_bits,
                    posteriors,
                    messages,
                )


@jit
def sum_product(
    layer_starts: Integers, edge_bits: Integers, posteriors: Reals, messages: Reals
) -> None:
    """Likewise send the exact LLR of the sum of the other edges' bits, by the tanh rule."""
    own = np.empty(len(edge_bits))
    before = np.empty(len(edge_bits))
    inputs = np.empty(edge_bits.shape)
    for layer in range(len(layer_starts) - 1):
        first, end = layer_starts[layer], layer_starts[layer + 1]
        _read(first, end, edge_bits, posteriors, messages, inputs)
        for t in range(edge_bits.shape[1]):
            product = 1.0
            for edge in range(first, end):
                own[edge] = math.tanh(inputs[edge - first, t] / 2)
                before[edge] = product
                product *= own[edge]
            after = _NEARLY_ONE
            for edge in range(end - 1, first - 1, -1):
                _send(
                    2 * math.atanh(before[edge] * after), edge, t, edge_bits, posteriors, messages
                )
                after *= own[edge]


@partial(jit, inline="always")
def _read(
    first: int, end: int, edge_bits: Integers, posteriors: Reals, messages: Reals, inputs: Reals
) -> None:
    """A layer's edges all read before any writes, so two that share a bit see one posterior."""
    for edge in range(first, end):
        for t in range(edge_bits.shape[1]):
            bit = edge_bits[edge, t]
            inputs[edge - first, t] = (
                np.inf if bit == NO_BIT else posteriors[bit] - messages[edge, t]
            )


@partial(jit, inline="always")
def _send(
    message: float, edge: int, t: int, edge_bits: Integers, posteriors: Reals, messages: Reals
) -> None:
    bit = edge_bits[edge, t]
    if bit != NO_BIT:
        posteriors[bit] = posteriors[bit] - messages[edge, t] + message
        messages[edge, t] = message


def _decode_turbo(
    code: TurboCode, llrs: Reals, settings: _Settings, algorithm: Algorithm
) -> Decoded:
    log_map = algorithm is Algorithm.LOG_MAP
    factor = 1.0 if log_map else settings["scale"] / 16
    block = slice(0, code.steps)
    first, second = (ComponentDecoder(code, i, llrs, log_map=log_map) for i in (0, 1))

    def iterations() -> Iterator[ComponentDecoder]:
        while True:
            for decoder, other in ((first, second), (second, first)):
                extrinsic = decoder.sweep(block, *_ends(decoder)).extrinsic
                if settings["bit_level"]:
                    extrinsic = label_metrics(decoder.bit_extrinsics(block))
                decoder.send(block, factor * extrinsic, other)
            yield second

    is_heard = llrs.any(axis=1)
    outcome = iterate_together(iterations(), is_heard, settings["stop"], settings["iterations"])
    return _reported(outcome, settings)


def _ends(decoder: ComponentDecoder) -> tuple[Reals, Reals]:
    """Return alpha before the block and beta after it."""
    if decoder.code.terminated:
        return decoder.state_zero, decoder.beta_before_tail()
    unknown = decoder.any_state
    return (
        decoder.sweep(slice(-_LEAD_IN, None), unknown, unknown).last_alpha,
        decoder.sweep(slice(0, _LEAD_IN), unknown, unknown).first_beta,
    )


_BY_KIND: dict[Kind, Callable[[Any, Reals, _Settings, Algorithm], Decoded]] = {
    Kind.TURBO: _decode_turbo,
    Kind.LDPC: _decode_ldpc,
    Kind.CONVOLUTIONAL: _most_likely,
}
