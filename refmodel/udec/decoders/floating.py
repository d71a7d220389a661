"""Floating-point turbo decoders over the whole block: yardsticks for the fixed-point loss."""

import numpy as np
from numpy.typing import ArrayLike

from udec.arrays import Reals, as_frames
from udec.codes import TurboCode
from udec.decoders import Algorithm, Decoded
from udec.decoders.component import ComponentDecoder, batches
from udec.errors import UdecError
from udec.options import DEFAULT_TURBO_ITERATIONS, Options

_DEFAULT_OPTIONS = Options()
# Stands in for an infinite LLR: beyond all doubt, yet it can be subtracted from itself.
_CERTAIN = 1e6
# Steps round a circular trellis after which the state metrics have forgotten their start.
_LEAD_IN = 96


def decode(
    code: TurboCode,
    llrs: ArrayLike,
    options: Options = _DEFAULT_OPTIONS,
    algorithm: Algorithm | str = Algorithm.MAX_LOG,
) -> Decoded:
    """Decode natural-log LLRs in mother order, shape (frames, mother_n); positive means 0.

    The schedule is serial. Of the options only `iterations` applies, and for max-log `scale`:
    extrinsics are multiplied by scale / 16. Log-MAP needs no such correction.
    """
    if algorithm not in tuple(Algorithm):
        raise UdecError(f"algorithm must be {' or '.join(Algorithm)}, not {algorithm!r}")
    log_map = algorithm == Algorithm.LOG_MAP
    factor = 1.0 if log_map else options.scale / 16
    iterations = options.iterations or DEFAULT_TURBO_ITERATIONS
    block = slice(0, code.steps)

    results = []
    for batch in batches(as_frames(llrs, code.mother_n, "LLRs in mother order")):
        channel = batch.astype(np.float64).clip(-_CERTAIN, _CERTAIN)
        first, second = (ComponentDecoder(code, i, channel, log_map=log_map) for i in (0, 1))
        for _ in range(iterations):
            for decoder, other in ((first, second), (second, first)):
                sweep = decoder.sweep(block, *_ends(decoder))
                decoder.send(block, factor * sweep.extrinsic, other)
        counts = np.full(len(batch), iterations)
        results.append(Decoded(second.information_bits(), counts, np.zeros_like(counts)))
    return Decoded.join(results)


def _ends(decoder: ComponentDecoder) -> tuple[Reals, Reals]:
    """Return alpha before the block and beta after it."""
    if decoder.code.terminated:
        return decoder.state_zero, decoder.beta_before_tail()
    unknown = decoder.any_state
    return (
        decoder.sweep(slice(-_LEAD_IN, None), unknown, unknown).last_alpha,
        decoder.sweep(slice(0, _LEAD_IN), unknown, unknown).first_beta,
    )
