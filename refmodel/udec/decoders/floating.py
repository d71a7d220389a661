"""Floating-point decoders: yardsticks for the fixed-point loss."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from udec.arrays import Bits, PortBytes, Reals, as_frames
from udec.channel import PORT_STEPS_PER_UNIT, to_port
from udec.codes import (
    Code,
    ConvolutionalCode,
    LdpcCode,
    ParityCheckCode,
    SparseCode,
    Termination,
    TurboCode,
)
from udec.decoders import Algorithm, Decoded, checked_algorithm, paths
from udec.decoders.component import ComponentDecoder, batches, label_metrics
from udec.decoders.floating_layers import min_sum, sum_product
from udec.decoders.iteration import Outcome, iterate_ldpc, iterate_turbo, report
from udec.options import (
    Options,
    Start,
    check_viterbi_options,
    floating_settings,
    start_state,
    stop_rule,
    turbo_numbers,
)

_DEFAULT_OPTIONS = Options()
# Stands in for an infinite LLR: beyond all doubt, yet it can be subtracted from itself.
_CERTAIN = 1e6
# Steps round a circular trellis after which the state metrics have forgotten their start.
_LEAD_IN = 96


def decode(
    code: Code,
    llrs: ArrayLike,
    options: Options = _DEFAULT_OPTIONS,
    algorithm: Algorithm | str | None = None,
) -> Decoded:
    """Decode natural-log LLRs in mother order, shape (frames, mother_n); positive means 0.

    The default algorithm is the hardware's. A turbo code is decoded serially, over the whole
    block, and an LDPC code layer by layer. The options `iterations`, `stop`, `soft` and
    `bit_level` always apply. Max-log and min-sum also multiply by scale / 16. For min-sum a
    negative `rounding` is an offset of rounding / 16 steps of the channel value, whose step is
    2**input_shift / 4. A convolutional code gets its most likely codeword, and heeds only `start`.
    """
    algorithm = checked_algorithm(code, algorithm)
    frames = as_frames(llrs, code.mother_n, "LLRs in mother order")
    stop, to_bytes = stop_rule(code, options), _to_bytes if options.soft else None
    results = []
    for batch in batches(frames):
        channel = batch.astype(np.float64, order="C").clip(-_CERTAIN, _CERTAIN)
        clipped = np.zeros(len(batch), np.int64)
        if isinstance(code, ConvolutionalCode):
            check_viterbi_options(code, options)
            results.append(Decoded.in_one_pass(_most_likely(code, channel, options), clipped))
            continue
        if isinstance(code, ParityCheckCode):
            outcome = _decode_ldpc(code, channel, options, algorithm)
        else:
            outcome = _decode_turbo(code, channel, options, algorithm)
        results.append(report(code, outcome, stop, clipped, to_bytes))
    return Decoded.join(results)


def _to_bytes(llrs: Reals) -> PortBytes:
    """Round as the input is rounded, but keep the sign of a faint 1."""
    rounded = to_port(llrs)
    rounded[(rounded == 0) & (llrs < 0)] = -1
    return rounded


def _most_likely(code: ConvolutionalCode, llrs: Reals, options: Options) -> Bits:
    start = 0 if start_state(code, options) is Start.ZERO else paths.ANY_STATE
    bits = np.empty((len(llrs), code.k), dtype=np.uint8)
    for frame, channel in enumerate(llrs.reshape(-1, code.steps, code.outputs)):
        if code.termination is Termination.TAIL_BITING:
            start = paths.best_circular_start(code.branch_labels, channel)
        survivors, metrics = paths.extend(code.branch_labels, channel, start)
        ends = {Termination.ZERO_TAIL: 0, Termination.TAIL_BITING: start}
        end = ends.get(code.termination, int(metrics.argmax()))
        bits[frame] = paths.trace_back(survivors, end)[: code.k]
    return bits


def _decode_ldpc(
    code: LdpcCode | SparseCode, llrs: Reals, options: Options, algorithm: Algorithm
) -> Outcome:
    settings = floating_settings(code, options)
    if algorithm is Algorithm.SUM_PRODUCT:
        sweep = partial(sum_product, code.layer_starts, code.edge_bits)
    else:
        step = (1 << settings.input_shift) / PORT_STEPS_PER_UNIT
        offset = max(0, -settings.rounding) / 16 * step
        sweep = partial(min_sum, code.layer_starts, code.edge_bits, settings.scale / 16, offset)
    return iterate_ldpc(code, llrs, settings, sweep)


def _decode_turbo(code: TurboCode, llrs: Reals, options: Options, algorithm: Algorithm) -> Outcome:
    numbers = turbo_numbers(options)
    log_map = algorithm is Algorithm.LOG_MAP
    factor = 1.0 if log_map else numbers["scale"] / 16
    block = slice(0, code.steps)
    first, second = (ComponentDecoder(code, i, llrs, log_map=log_map) for i in (0, 1))
    bit_level = options.bit_level and code.double_binary

    def iterations() -> Iterator[ComponentDecoder]:
        while True:
            for decoder, other in ((first, second), (second, first)):
                extrinsic = decoder.sweep(block, *_ends(decoder)).extrinsic
                if bit_level:
                    extrinsic = label_metrics(decoder.bit_extrinsics(block))
                decoder.send(block, factor * extrinsic, other)
            yield second

    return iterate_turbo(code, llrs, stop_rule(code, options), numbers["iterations"], iterations())


def _ends(decoder: ComponentDecoder) -> tuple[Reals, Reals]:
    """Return alpha before the block and beta after it."""
    if decoder.code.terminated:
        return decoder.state_zero, decoder.beta_before_tail()
    unknown = decoder.any_state
    return (
        decoder.sweep(slice(-_LEAD_IN, None), unknown, unknown).last_alpha,
        decoder.sweep(slice(0, _LEAD_IN), unknown, unknown).first_beta,
    )
