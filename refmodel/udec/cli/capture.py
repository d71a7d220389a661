"""Takes a capture through the decoder: frame by frame, or as one convolutional stream."""

from argparse import Namespace
from collections.abc import Iterable, Iterator
from itertools import chain, groupby
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from udec import streams
from udec.channel import to_port
from udec.cli.advice import Outcome
from udec.cli.choices import chosen_decoder, warn_of_flags
from udec.cli.output import warn
from udec.codes import Code, ConvolutionalCode, Termination
from udec.decoder import Decoder
from udec.decoders import Decoded
from udec.decoders.arithmetic import channel_values
from udec.diagnosis import doubts
from udec.options import Start, resolve
from udec.support.arrays import Integers, Reals

# Bits of odds. Joining frames that are not whole periods moves every later line, so it needs more.
_LIKELY, _VERY_LIKELY, _SURE = 4, 12, 24
_STEPS_THAT_SHOW_THE_PHASE = 2048
_FEWEST_VALUES_OF_A_STREAM = 64


def decoded_capture(
    code: Code, batches: Iterator[Reals], arguments: Namespace
) -> Iterator[Decoded]:
    """Yield the lines to print, and then warn if none of them seems right."""
    outcome = Outcome(arguments.negate)
    if arguments.stream:
        code = streams.checked_stream_code(code)
        any_window = streams.piece(code, _STEPS_THAT_SHOW_THE_PHASE)
        warn_of_flags([chosen_decoder(any_window, arguments)], arguments)
        yield from _as_stream(code, _aligned(code, batches), arguments, outcome)
    else:
        yield from _as_frames(code, batches, arguments, outcome)
    outcome.close()


def holds_data(code: Code, arguments: Namespace, frames: Reals) -> bool:
    """Return whether a batch decodes to data, at some level and with some sign."""
    if arguments.stream:
        code = streams.checked_stream_code(code)
        values = frames.ravel()[-streams.piece(code, _STEPS_THAT_SHOW_THE_PHASE).n :]
        if len(values) < _FEWEST_VALUES_OF_A_STREAM:
            return False
        values = values[streams.values_before_a_period(code, values) :]
        code = streams.piece(code, streams.steps_in(code, len(values)) - 1)
        frames = values[None, : code.n]
    return doubts.holds_data(chosen_decoder(code, arguments).judge(), frames)


class _Batch(NamedTuple):
    """Frames, the frame before them if there is one, and how many values came before that."""

    llrs: Reals
    before: Reals
    offset: int
    is_joined: bool


def _as_frames(
    code: Code, batches: Iterator[Reals], arguments: Namespace, outcome: Outcome
) -> Iterator[Decoded]:
    """Frames of a continuous code are joined, for as long as their seams show one stream."""
    decoder, done = chosen_decoder(code, arguments), 0
    judge = decoder.judge()
    warn_of_flags([decoder], arguments)

    def apart(frames: Iterable[Reals]) -> Iterator[Decoded]:
        nonlocal done
        for llrs in frames:
            decoded = decoder.decode_mother(code.depuncture(llrs), done)
            done += len(llrs)
            yield decoded
            outcome.add(judge, llrs, decoded)

    if not (endless := _if_continuous(code, arguments)):
        yield from apart(batches)
        return
    printed = 0
    for is_joined, run in groupby(_judged(endless, batches), attrgetter("is_joined")):
        if is_joined:
            lines = _joined(endless, run, printed, arguments, outcome)
        else:
            lines = apart(batch.llrs for batch in run)
        for decoded in lines:
            printed += decoded.bits.size
            yield decoded


def _if_continuous(code: Code, arguments: Namespace) -> ConvolutionalCode | None:
    if not isinstance(code, ConvolutionalCode) or arguments.start == Start.ZERO:
        return None
    return code if code.termination is Termination.CONTINUOUS else None


def _judged(code: ConvolutionalCode, batches: Iterator[Reals]) -> Iterator[_Batch]:
    """Judge every batch. The earlier ones count for little, so that no choice is final."""
    enough = _VERY_LIKELY if code.k % len(code.patterns[0]) else _LIKELY
    before, offset, odds, is_joined = np.empty((0, code.n)), 0, 0.0, False
    for llrs in batches:
        if len(frames := np.vstack([before, llrs])) > 1:
            odds = min(max(odds, 0), _SURE) + streams.odds_of_a_stream(code, frames, offset)
        is_joined = odds > (0 if is_joined else enough)
        yield _Batch(llrs, before, offset, is_joined)
        before, offset = frames[-1:], offset + frames[:-1].size


def _joined(
    code: ConvolutionalCode,
    run: Iterator[_Batch],
    printed: int,
    arguments: Namespace,
    outcome: Outcome,
) -> Iterator[Decoded]:
    """Take up the stream after the `printed` bits. Erasures lead in from the start of a period."""
    first, period = next(run), streams.piece(code, len(code.patterns[0]))
    periods = min(printed // period.k, first.offset // period.n)
    lead_in = np.pad(first.before.ravel(), (first.offset - periods * period.n, 0))
    pieces = chain([lead_in, first.llrs], (batch.llrs for batch in run))
    return _as_stream(code, pieces, arguments, outcome, printed - periods * period.k)


def _aligned(code: ConvolutionalCode, batches: Iterator[Reals]) -> Iterator[Reals]:
    """A receiver starts where it likes, but the decoder at the start of a puncturing period."""
    first, enough = np.empty(0), streams.piece(code, _STEPS_THAT_SHOW_THE_PHASE).n
    while len(first) < enough and (llrs := next(batches, None)) is not None:
        first = np.append(first, llrs)
    if skipped := streams.values_before_a_period(code, first[:enough]):
        values = f"{skipped} values" if skipped > 1 else "value"
        warn(f"the stream starts inside a step or a puncturing period: skipping its first {values}")
    return chain([first[skipped:]], batches)


def _as_stream(
    code: ConvolutionalCode,
    pieces: Iterable[Reals],
    arguments: Namespace,
    outcome: Outcome,
    skipped: int = 0,
) -> Iterator[Decoded]:
    """Yield lines of k bits, after `skipped` bits, and then a shorter one with the rest."""
    held = np.empty((2, 0), np.uint8)
    for steps in _decoded_steps(code, pieces, arguments, outcome):
        held, skipped = np.hstack([held, steps[:, skipped:]]), max(skipped - steps.shape[1], 0)
        whole, held = np.hsplit(held, [held.shape[1] // code.k * code.k])
        bits, clipped = whole.reshape(2, -1, code.k)
        yield Decoded.in_one_pass(bits, clipped.sum(axis=1))
    if held.size:
        yield Decoded.in_one_pass(held[:1], held[1:].sum(axis=1))


def _decoded_steps(
    code: ConvolutionalCode, pieces: Iterable[Reals], arguments: Namespace, outcome: Outcome
) -> Iterator[np.typing.NDArray[np.uint8]]:
    """Yield each step's bit, and below it how many of the step's values were clipped."""
    done = 0
    for window, llrs, start, kept in streams.windows(code, pieces, arguments.start):
        decoder, mother = chosen_decoder(window, arguments, start=start), window.depuncture(llrs)
        decoded = decoder.decode_mother(mother, done)
        done += len(llrs)
        clipped = _clipped(decoder, mother.reshape(len(llrs), window.steps, window.outputs))
        yield np.array([decoded.bits[:, kept].ravel(), clipped[:, kept].ravel()], np.uint8)
        outcome.add(decoder.judge(), llrs, decoded)


def _clipped(decoder: Decoder, steps: Reals) -> Integers:
    """The decoder's own counts would have the margins in them twice."""
    if not (build := decoder.build):
        return np.zeros(steps.shape[:-1], np.int64)
    return channel_values(to_port(steps), resolve(decoder.code, decoder.options, build), build)[1]
