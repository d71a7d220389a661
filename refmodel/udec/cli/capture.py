"""Takes a capture through the decoder: frame by frame, or as one convolutional stream."""

from argparse import Namespace
from collections.abc import Iterable, Iterator
from itertools import chain

import numpy as np

from udec import streams
from udec.arrays import Integers, Reals
from udec.channel import to_port
from udec.cli.advice import Outcome
from udec.cli.decoder import chosen_curve, chosen_decoder, chosen_judge, warn_of_flags
from udec.cli.output import warn
from udec.codes import Code, ConvolutionalCode, Termination
from udec.decoders import Decoded
from udec.decoders.arithmetic import channel_values
from udec.options import Start, resolve
from udec.sweeps.curve import Curve, FixedPoint

_SEAMS_JUDGED = 16
_BITS_JUDGED = 1 << 17
_SURE = 24  # bits of odds
_STEPS_THAT_SHOW_THE_PHASE = 2048


def decoded_capture(
    code: Code, batches: Iterator[Reals], arguments: Namespace
) -> Iterator[Decoded]:
    """Yield the lines to print, and then warn if none of them seems right."""
    outcome = Outcome(arguments.negate)
    if arguments.stream:
        code = streams.checked_stream_code(code)
        any_window = streams.piece(code, _STEPS_THAT_SHOW_THE_PHASE)
        warn_of_flags([_curve(any_window, arguments)], arguments)
        yield from _as_stream(code, _aligned(code, batches), arguments, outcome)
    else:
        yield from _as_frames(code, batches, arguments, outcome)
    outcome.close()


def _as_frames(
    code: Code, batches: Iterator[Reals], arguments: Namespace, outcome: Outcome
) -> Iterator[Decoded]:
    """Frames of a continuous code are joined, if the first seams show that they are one stream."""
    decoder, judge = chosen_decoder(code, arguments), chosen_judge(code, arguments)
    seen = np.empty((0, code.n))
    enough = max(2, min(_SEAMS_JUDGED + 1, _BITS_JUDGED // code.k))
    for llrs in batches:
        if len(seen) < enough and (endless := _if_continuous(code, arguments)):
            printed, seen = len(seen), np.vstack([seen, llrs])
            odds = streams.odds_of_a_stream(endless, seen[:enough]) if len(seen) > 1 else 0
            if odds > 0:
                # Until that is sure, a live pipe's frames do not wait for those after them.
                is_sure = odds > _SURE or len(seen) >= enough or code.k % len(endless.patterns[0])
                rest = batches if is_sure else ()
                yield from _as_stream(endless, chain([seen], rest), arguments, outcome, printed)
                continue
        decoded = decoder(code.depuncture(llrs))
        yield decoded
        outcome.add(judge, llrs, decoded)


def _if_continuous(code: Code, arguments: Namespace) -> ConvolutionalCode | None:
    if not isinstance(code, ConvolutionalCode) or arguments.start == Start.ZERO:
        return None
    return code if code.termination is Termination.CONTINUOUS else None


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
    printed: int = 0,
) -> Iterator[Decoded]:
    """Yield lines of k bits, after the first `printed`, and then a shorter one with the rest."""
    held = np.empty((2, 0), np.uint8)
    skipped = printed * code.k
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
        own = Namespace(**vars(arguments) | {"start": start})
        curve, mother = _curve(window, own), window.depuncture(llrs)
        decoded = curve.decoder(done)(mother)
        done += len(llrs)
        clipped = _clipped(curve, mother.reshape(len(llrs), window.steps, window.outputs))
        yield np.array([decoded.bits[:, kept].ravel(), clipped[:, kept].ravel()], np.uint8)
        outcome.add(chosen_judge(window, own), llrs, decoded)


def _curve(window: ConvolutionalCode, arguments: Namespace) -> Curve:
    return chosen_curve(window, arguments.backend, arguments.algorithm, arguments)


def _clipped(curve: Curve, steps: Reals) -> Integers:
    """The decoder's own counts would have the margins in them twice."""
    if not isinstance(curve, FixedPoint):
        return np.zeros(steps.shape[:-1], np.int64)
    build = curve.chosen_build
    return channel_values(to_port(steps), resolve(curve.code, curve.options, build), build)[1]
