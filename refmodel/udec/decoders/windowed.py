"""The fixed-point turbo decoder: the model that the RTL equals bit for bit.

It is max-log-MAP over windows, and knows nothing of cycles. Before the soft output, values saturate
in two places only, `channel_values` and `to_send`. `schedule` says which window is decoded
when, `_WindowedDecoder` which state metrics it starts from, and `iteration` when a frame ends.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from udec.builds import Build
from udec.codes import TurboCode
from udec.decoders import Decoded
from udec.decoders.arithmetic import (
    as_traced_frame,
    channel_values,
    output_bytes,
    scale_magnitudes,
    soft_values,
)
from udec.decoders.component import ComponentDecoder, Sweep, couple_llrs, label_metrics
from udec.decoders.iteration import FrameResult, frame_result, iterate_together, report
from udec.decoders.schedule import Window, slots
from udec.options import Options, TurboSettings, resolve
from udec.support.arrays import Bits, Integers, Quantised, Reals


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


def decode_batch(
    code: TurboCode, port_llrs: Quantised, settings: TurboSettings, build: Build, *, exchange: bool
) -> Decoded:
    """Decode quantised LLRs of shape (frames, mother_n)."""
    channel, clipped = channel_values(port_llrs, settings, build)
    seconds = (second for _, second in _iterate(code, channel, settings, build, exchange))
    outcome = iterate_together(seconds, channel.any(axis=1), settings.stop, settings.iterations)
    to_bytes = partial(output_bytes, settings=settings) if settings.soft else None
    return report(outcome, settings.stop, clipped, to_bytes)


def trace_frame(
    code: TurboCode, port_llrs: ArrayLike, options: Options, build: Build, *, exchange: bool
) -> Trace:
    """Decode one turbo frame, shape (mother_n,), and keep every extrinsic."""
    settings = resolve(code, options, build)
    channel, clipped = channel_values(as_traced_frame(code, port_llrs), settings, build)

    extrinsics, posteriors = [], []

    def recorded() -> Iterator[ComponentDecoder]:
        for first, second in _iterate(code, channel, settings, build, exchange):
            extrinsics.append([_lanes(code, settings, decoder.sent) for decoder in (first, second)])
            posteriors.append(_by_symbol(soft_values(second.bit_llrs())))
            yield second

    iterations = recorded()
    outcome = iterate_together(iterations, channel.any(axis=1), settings.stop, settings.iterations)
    next(iterations, None)  # the discarded one, unless the limit was reached
    return Trace(
        **vars(frame_result(outcome, settings, clipped)),
        extrinsics=np.array(extrinsics),
        decisions=(np.array(posteriors) < 0).view(np.uint8),
        posteriors=np.array(posteriors),
    )


def to_send(
    decoder: ComponentDecoder, steps: slice, sweep: Sweep, settings: TurboSettings, build: Build
) -> Reals:
    """Scale, round and saturate each extrinsic's magnitude, and return [step, input, frame]."""
    exact = decoder.bit_extrinsics(steps) if settings.bit_level else sweep.extrinsic
    magnitudes = scale_magnitudes(np.abs(exact).astype(np.int64), settings, build.extrinsic_max)
    scaled: Reals = np.sign(exact) * magnitudes
    return label_metrics(scaled) if settings.bit_level else scaled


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

    def decode_window(self, window: Window, settings: TurboSettings, build: Build) -> None:
        """Put the window's scaled extrinsics into `sent`, as metrics [step, input, frame]."""
        sweep = self.sweep(window.steps, self._first_alpha(window), self._last_beta(window))
        self._alphas[window.stop % self.code.steps] = sweep.last_alpha
        self._betas[window.start] = sweep.first_beta
        self.sent[window.steps] = to_send(self, window.steps, sweep, settings, build)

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
    code: TurboCode, channel: Integers, settings: TurboSettings, build: Build, exchange: bool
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


def _lanes(code: TurboCode, settings: TurboSettings, sent: Reals) -> Integers:
    """Turn one frame's metrics, [step, input, 1], into a trace's [symbol, lane]."""
    if settings.bit_level:
        return np.pad(couple_llrs(sent)[..., 0], ((0, 0), (0, 1))).astype(np.int64)
    metrics = sent[:, 1:, 0].astype(np.int64)
    return metrics if code.double_binary else _by_symbol(-metrics)


def _by_symbol(values: Integers) -> Integers:
    """Turn one frame's k values into [symbol, bit], with a 0 after them if k is odd."""
    return np.pad(values.ravel(), (0, values.size % 2)).reshape(-1, 2)
