"""A convolutional stream of any length, decoded in windows that overlap on the host.

A window is an ordinary frame to the decoder. Its margins are decoded too, but the bits there are
taken from the windows beside it, so no bit is decided near a cut.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from math import ceil
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from udec.codes import Code, ConvolutionalCode, Termination, checked_code
from udec.decoder import Decoder, chosen_option, decode
from udec.diagnosis import fit
from udec.errors import UdecError
from udec.options import Options, Start
from udec.support.arrays import Bits, Reals, as_llrs, as_numbers

# Steps. The margin is beyond the longest warm-up and depth.
_BODY, _MARGIN = 4096, 256
_WINDOWS_AT_ONCE = 32
_CHANCE = 2  # bits by which the fits of noise may differ, over the root of its length


class Windows(NamedTuple):
    """A batch of frames of `code`, (frames, n). The stream has the `kept` bits of each in turn."""

    code: ConvolutionalCode
    llrs: Reals
    start: Start
    kept: slice


def decode_stream(code: Code, llrs: Iterable[ArrayLike], **choices: Any) -> Iterator[Bits]:
    """Yield the bits of a stream, a piece at a time, with the keywords of `udec.decode`.

    code: gives the generators and the rate. Its length does not matter, and no tail is removed.
    llrs: an array, or pieces of any sizes, from the start of a puncturing period on. Each step
        with at least one value gives a bit.
    """
    for batch in windows(code, llrs, chosen_option("start", choices)):
        own = choices | {"start": batch.start}
        yield decode(batch.code, batch.llrs, **own).bits[:, batch.kept].ravel()


def windows(code: Code, llrs: Iterable[ArrayLike], start: Start | str | None) -> Iterator[Windows]:
    """Cut a stream at the same places, however its pieces fall. `start` is that option."""
    code = checked_stream_code(code)
    state = Start(Options(start=start).start or Start.UNKNOWN)  # a capture begins anywhere
    period = len(code.patterns[0])
    body, margin = (ceil(steps / period) * period for steps in (_BODY, _MARGIN))
    whole, stride = piece(code, body + 2 * margin), piece(code, body).n
    held, first = np.empty(0), 0
    for given in [llrs] if isinstance(llrs, np.ndarray) else llrs:
        if not (values := as_numbers(given, "LLRs").ravel()).size:
            continue
        held = np.concatenate([held, as_llrs(values, None)])
        while len(held) >= whole.n:
            # The first window has no margin before it, and may have a known start.
            batch = sliding_window_view(held, whole.n)[::stride][: _WINDOWS_AT_ONCE if first else 1]
            yield Windows(whole, batch, state, slice(first, margin + body))
            held, first, state = held[len(batch) * stride :], margin, Start.UNKNOWN
    if held.size:
        last = piece(code, steps_in(code, len(held)))
        yield Windows(last, np.pad(held, (0, last.n - len(held)))[None], state, slice(first, None))


def checked_stream_code(code: Code) -> ConvolutionalCode:
    """Return the code, if it is of the kind that can run without end."""
    code = checked_code(code)
    if not isinstance(code, ConvolutionalCode):
        raise UdecError(f"only a convolutional code makes a stream, and {code.name} has frames")
    return code


def piece(code: ConvolutionalCode, steps: int) -> ConvolutionalCode:
    """Return the code of so many steps of the stream, from the start of a puncturing period."""
    name = f"a {steps}-bit stream of {code.name}"
    return replace(code, name=name, k=steps, termination=Termination.CONTINUOUS)


def steps_in(code: ConvolutionalCode, values: int) -> int:
    """Return how many steps the stream's first values belong to. The last may be incomplete."""
    sent = piece(code, len(code.patterns[0])).sent().sum(axis=1).cumsum()
    periods, rest = divmod(values - 1, int(sent[-1]))
    return periods * len(sent) + int(np.searchsorted(sent, rest, side="right")) + 1


def values_before_a_period(code: ConvolutionalCode, llrs: Reals) -> int:
    """Return how many values to skip, if a stream clearly fits only from a later one on."""
    period = piece(code, len(code.patterns[0])).n
    length = min(len(llrs) - period, piece(code, _BODY).n)
    if length < _MARGIN:
        return 0
    parts = (llrs[skipped : skipped + length] for skipped in range(period))
    fits = [fit.information(part, _likeliest(code, part)[0]) for part in parts]
    return int(np.argmax(fits)) if max(fits) - fits[0] > _CHANCE * np.sqrt(length) else 0


def odds_of_a_stream(code: ConvolutionalCode, frames: Reals, offset: int) -> float:
    """Return, in bits, how much likelier it is that frames, (frames, n), continue each other.

    Frames that are apart start in state 0, or else have to be told their first state. Noise and
    idle frames fit both ways alike, and are left out. `offset` values of the stream came before.
    """

    def fits(words: Bits) -> Reals:
        return np.fromiter(map(fit.information, frames, words[:, -code.n :]), float) - code.k

    lead = offset % piece(code, len(code.patterns[0])).n
    word, idle = _likeliest(code, np.pad(frames.ravel(), (lead, 0)))[:, lead:]
    joined = fits(word.reshape(frames.shape))

    from_zero = Decoder(code, backend="float", start=Start.ZERO)(frames).bits
    padded = np.pad(frames, ((0, 0), (_gap(code), 0)))
    longer = piece(code, steps_in(code, _gap(code)) + code.k)
    from_any = fits(longer.encode(Decoder(longer, backend="float")(padded).bits))
    from_any[1:] -= code.constraint_length - 1  # a stream has to be told its first state too
    apart = np.maximum(fits(code.encode(from_zero)), from_any)

    best = np.maximum(joined, apart)
    is_clear = (np.minimum(best[:-1], best[1:]) > 0) & (best[:-1] + best[1:] > fit.LUCK)
    at_a_clear_seam = np.pad(is_clear, (1, 0)) | np.pad(is_clear, (0, 1))
    is_busy = (word != idle).reshape(frames.shape).any(axis=1)
    return float((joined - apart)[at_a_clear_seam & is_busy].sum())


def _likeliest(code: ConvolutionalCode, llrs: Reals) -> Bits:
    """Return the word of the likeliest path from any state, and below it an idle encoder's."""
    # `encode` starts in state 0, and over a gap a path gets from there to any state.
    received = np.pad(llrs, (_gap(code), 0))
    bits = [
        Decoder(each.code, backend="float")(each.llrs).bits[:, each.kept].ravel()
        for each in windows(code, received, Start.UNKNOWN)
    ]
    path = np.concatenate(bits)
    return piece(code, len(path)).encode([path, 0 * path])[:, _gap(code) : len(received)]


def _gap(code: ConvolutionalCode) -> int:
    """Return how many erasures, in whole periods, make the decoder forget its state."""
    period = len(code.patterns[0])
    return piece(code, ceil((code.constraint_length - 1) / period) * period).n
