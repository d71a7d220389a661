"""The fixed-point decoder: the specification that the RTL equals bit for bit.

`decode_plainly` hands an LDPC code to `layered`, and a convolutional one to `viterbi`. The turbo
decoder, here, is max-log-MAP over windows, and knows nothing of cycles. Before the soft output,
values saturate in two places only, `channel_values` and `scale_extrinsics`. `schedule` says which
window is decoded when, `_WindowedDecoder` which state metrics it starts from, and `iteration` when
a frame ends.

`decode` gives the same results, and for a batch gets them faster from `lanes`.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from udec.arrays import Bits, Integers, Reals
from udec.builds import Build, load_build
from udec.codes import Code, ConvolutionalCode, ParityCheckCode, TurboCode
from udec.decoders import Decoded, lanes, layered, viterbi
from udec.decoders.arithmetic import (
    as_port_bytes,
    as_traced_frame,
    channel_values,
    output_bytes,
    scale_magnitudes,
    soft_values,
)
from udec.decoders.component import ComponentDecoder, batches, couple_llrs, label_metrics
from udec.decoders.iteration import iterate_turbo, report
from udec.decoders.schedule import Window, slots
from udec.decoders.tracing import FrameResult, frame_result
from udec.options import Options, Settings, resolve

_DEFAULT_OPTIONS = Options()
_DEFAULT_BUILD = load_build("default")


@dataclass(frozen=True, eq=False)
class Trace(FrameResult):
    """Everything that the hardware computes for one turbo frame.

    extrinsics: as sent, [iteration, decoder, symbol, lane], in that decoder's own order. A binary
        code's two lanes are the LLRs of the symbol's bits; positive means 0. A double-binary
        code's three are log P(u) / P(0) for u = 2A + B = 1, 2, 3, in that decoder's own labelling.
        With bit-level exchange they are the LLRs of its A and B, and then 0.
    decisions: decoder 1's, [iteration, symbol, bit], in its order, with couples un-swapped.
    posteriors: its soft values, indexed alike, in channel steps from -127 to 127.

    If k is odd the last symbol has one bit, and its second lane is 0 in all three.
    """

    extrinsics: Integers
    decisions: Bits
    posteriors: Integers


def decode(
    code: Code,
    port_llrs: ArrayLike,
    options: Options = _DEFAULT_OPTIONS,
    build: Build = _DEFAULT_BUILD,
    *,
    exchange: bool = True,
) -> Decoded:
    """Decode port bytes in mother order, shape (frames, mother_n); positive means 0.

    `exchange=False` predicts a turbo program that passes no state metrics round the ring.
    """
    frames = np.atleast_2d(as_port_bytes(code, port_llrs))
    if len(frames) >= lanes.FEWEST_FRAMES and lanes.covers(code, build):
        return lanes.decode(code, frames, options, build, exchange)
    return decode_plainly(code, frames, options, build, exchange=exchange)


def decode_plainly(
    code: Code,
    port_llrs: ArrayLike,
    options: Options = _DEFAULT_OPTIONS,
    build: Build = _DEFAULT_BUILD,
    *,
    exchange: bool = True,
) -> Decoded:
    """Do as `decode`, by the specification itself, however many frames there are."""
    frames = batches(as_port_bytes(code, port_llrs))
    if isinstance(code, ParityCheckCode):
        ldpc = resolve(code, options, build)
        return Decoded.join([layered.decode_batch(code, batch, ldpc, build) for batch in frames])
    if isinstance(code, ConvolutionalCode):
        cut = resolve(code, options, build)
        return Decoded.join([viterbi.decode_batch(code, batch, cut, build) for batch in frames])

    settings = resolve(code, options, build)
    to_bytes = partial(output_bytes, settings=settings) if settings.soft else None
    results = []
    for batch in frames:
        channel, clipped = channel_values(batch, settings, build)
        seconds = (second for _, second in _iterate(code, channel, settings, build, exchange))
        outcome = iterate_turbo(code, channel, settings.stop, settings.iterations, seconds)
        results.append(report(code, outcome, settings.stop, clipped, to_bytes))
    return Decoded.join(results)


def trace_frame(
    code: TurboCode,
    port_llrs: ArrayLike,
    options: Options = _DEFAULT_OPTIONS,
    build: Build = _DEFAULT_BUILD,
    *,
    exchange: bool = True,
) -> Trace:
    """Decode one turbo frame, shape (mother_n,), as `decode` does, and keep every extrinsic."""
    settings = resolve(code, options, build)
    channel, clipped = channel_values(as_traced_frame(code, port_llrs), settings, build)

    extrinsics, posteriors = [], []

    def recorded() -> Iterator[ComponentDecoder]:
        for first, second in _iterate(code, channel, settings, build, exchange):
            extrinsics.append([_lanes(code, settings, decoder.sent) for decoder in (first, second)])
            posteriors.append(_by_symbol(soft_values(second.bit_llrs())))
            yield second

    iterations = recorded()
    outcome = iterate_turbo(code, channel, settings.stop, settings.iterations, iterations)
    next(iterations, None)  # the discarded one, unless the limit was reached
    return Trace(
        **vars(frame_result(code, outcome, settings, clipped)),
        extrinsics=np.array(extrinsics),
        decisions=(np.array(posteriors) < 0).view(np.uint8),
        posteriors=np.array(posteriors),
    )


def scale_extrinsics(extrinsics: Integers, settings: Settings, build: Build) -> Integers:
    """Scale, round and saturate each magnitude, so that the result is symmetric about zero."""
    magnitudes = scale_magnitudes(np.abs(extrinsics), settings, build.extrinsic_max)
    return np.asarray(np.sign(extrinsics) * magnitudes)


class _WindowedDecoder(ComponentDecoder):
    """A component decoder that starts each window from the metrics that its neighbours left.

    Alpha runs on within a sub-block. At a sub-block's start, and for beta at every window's end,
    the neighbour has not run yet, so its value from the previous iteration stands in.
    """

    def __init__(self, code: TurboCode, index: int, channel: Integers, exchange: bool) -> None:
        super().__init__(code, index, channel.astype(np.float64))
        self._exchange = exchange
        self.sent = np.zeros((code.steps, 1 << code.trellis.input_bits, len(channel)))
        # State metrics by the step they stand before, modulo the length: the trellis may be a ring.
        self._alphas: dict[int, Reals] = {}
        self._betas: dict[int, Reals] = {}
        self.begin_iteration()

    def begin_iteration(self) -> None:
        """Make the metrics left so far the previous iteration's."""
        self._previous_alphas, self._alphas = self._alphas, {}
        self._previous_betas, self._betas = self._betas, {}

    def decode_window(self, window: Window, settings: Settings, build: Build) -> None:
        """Put the window's scaled extrinsics into `sent`, as metrics [step, input, frame]."""
        sweep = self.sweep(window.steps, self._first_alpha(window), self._last_beta(window))
        self._alphas[window.stop % self.code.steps] = sweep.last_alpha
        self._betas[window.start] = sweep.first_beta
        exact = self.bit_extrinsics(window.steps) if settings.bit_level else sweep.extrinsic
        scaled = scale_extrinsics(exact.astype(np.int64), settings, build).astype(np.float64)
        self.sent[window.steps] = label_metrics(scaled) if settings.bit_level else scaled

    def _first_alpha(self, window: Window) -> Reals:
        if not window.opens_sub_block:
            return self._alphas[window.start]
        if self.code.terminated and window.start == 0:
            return self.state_zero
        if not self._exchange:
            return self.any_state
        return self._previous_alphas.get(window.start, self.any_state)

    def _last_beta(self, window: Window) -> Reals:
        if self.code.terminated and window.stop == self.code.steps:
            return self.beta_before_tail()
        if window.closes_sub_block and not self._exchange:
            return self.any_state
        return self._previous_betas.get(window.stop % self.code.steps, self.any_state)


def _iterate(
    code: TurboCode, channel: Integers, settings: Settings, build: Build, exchange: bool
) -> Iterator[list[_WindowedDecoder]]:
    """Decode a batch, and yield the two component decoders after each iteration."""
    decoders = [_WindowedDecoder(code, index, channel, exchange) for index in (0, 1)]
    iteration = slots(code, settings)
    for _ in range(settings.iterations):
        for slot in iteration:
            for window in slot:
                decoders[window.decoder].decode_window(window, settings, build)
            for window in slot:
                decoder, other = decoders[window.decoder], decoders[1 - window.decoder]
                decoder.send(window.steps, decoder.sent[window.steps], other)
        yield decoders
        for decoder in decoders:
            decoder.begin_iteration()


def _lanes(code: TurboCode, settings: Settings, sent: Reals) -> Integers:
    """Turn one frame's metrics, [step, input, 1], into a trace's [symbol, lane]."""
    if settings.bit_level:
        return np.pad(couple_llrs(sent)[..., 0], ((0, 0), (0, 1))).astype(np.int64)
    metrics = sent[:, 1:, 0].astype(np.int64)
    return metrics if code.double_binary else _by_symbol(-metrics)


def _by_symbol(values: Integers) -> Integers:
    """Turn one frame's k values into [symbol, bit], with a 0 after them if k is odd."""
    return np.pad(values.ravel(), (0, values.size % 2)).reshape(-1, 2)
