"""When a decoder stops, and what it reports, whatever its number format."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from udec.codes import ParityCheckCode, crc
from udec.codes.parity_check import NO_BIT
from udec.decoders import Decoded
from udec.decoders.arithmetic import output_bytes
from udec.options import LdpcSettings, Settings, StopRule
from udec.support.arrays import Bits, Flags, Integers, Quantised
from udec.support.jit import jit

Iterate = Callable[[NDArray[Any], NDArray[Any]], object]
"""Runs every layer once. It updates the posteriors, [bit], and the messages, [edge, check]."""


class Outcome(NamedTuple):
    """How each frame of a batch ended.

    llrs: the a-posteriori LLRs of its information bits after its last iteration, (frames, k), in
        natural order and negative exactly where the decision is 1.
    stopped: whether the stop rule held, at the limit or before.
    """

    llrs: NDArray[Any]
    iterations: Integers
    stopped: Flags

    @classmethod
    def blank(cls, frames: int, k: int, dtype: DTypeLike = np.float64) -> "Outcome":
        """Return room for the results."""
        return cls(np.zeros((frames, k), dtype), np.zeros(frames, np.int64), np.zeros(frames, bool))


def iterate_together(
    decoders: Iterator[Any], is_heard: Flags, stop: StopRule, limit: int
) -> Outcome:
    """Draw a decoder after each iteration, until every frame of a batch has ended.

    The frames advance together, so one that has ended runs on, unheeded, beside the others.

    decoders: each has `information_llrs()`, and for the parity stop `satisfies_every_check()`.
    is_heard: False for a frame of erasures, whose zero word would satisfy every rule.
    """
    count, outcome, previous = len(is_heard), None, None
    for iteration, decoder in enumerate(islice(decoders, limit), 1):
        if iteration < limit and stop is StopRule.NONE:
            continue
        llrs = decoder.information_llrs()[:count]
        outcome = outcome or Outcome.blank(count, llrs.shape[1], llrs.dtype)
        if stop is StopRule.PARITY:
            holds = is_heard & decoder.satisfies_every_check()[:count]
        else:
            bits = (llrs < 0).view(np.uint8)
            holds, previous = is_heard & rule_holds(stop, bits, previous), bits
        ended = ~outcome.stopped & (holds | (iteration == limit))
        frames = slice(None) if ended.all() else ended  # a slice saves a copy
        outcome.llrs[frames], outcome.iterations[frames] = llrs[frames], iteration
        outcome.stopped[holds] = True
        if outcome.stopped.all():
            break
    assert outcome
    return outcome


def iterate_ldpc(
    code: ParityCheckCode, channel: NDArray[Any], settings: LdpcSettings, iterate: Iterate
) -> Outcome:
    """Decode channel values of shape (frames, mother_n), one frame after another."""
    outcome = Outcome.blank(len(channel), code.k)
    for frame, is_heard in enumerate(channel.any(axis=1)):
        posteriors, messages = channel[frame].copy(), np.zeros_like(code.edge_bits, channel.dtype)
        iterations, stopped, previous = 0, False, None
        while iterations < settings.iterations and not stopped:
            iterate(posteriors, messages)
            iterations += 1
            if settings.stop is StopRule.NONE or not is_heard:
                continue
            word = (posteriors < 0).view(np.uint8)
            if settings.stop is StopRule.PARITY:
                stopped = _satisfies_every_check(code.layer_starts, code.edge_bits, word)
            else:
                bits = word[code.information_positions]
                stopped = bool(rule_holds(settings.stop, bits, previous))
                previous = bits
        outcome.llrs[frame] = posteriors[code.information_positions]
        outcome.iterations[frame], outcome.stopped[frame] = iterations, stopped
    return outcome


def report(
    outcome: Outcome,
    stop: StopRule,
    clipped: Integers,
    to_bytes: Callable[[NDArray[Any]], Quantised] | None,
) -> Decoded:
    """Return what the ports give. `to_bytes` makes the soft output, if that is wanted."""
    llrs = outcome.llrs
    return Decoded(
        bits=(llrs < 0).view(np.uint8),
        iterations=outcome.iterations,
        clipped=clipped,
        checked=np.full(len(llrs), stop.is_check),
        passed=outcome.stopped & stop.is_check,
        soft=to_bytes(llrs) if to_bytes else np.zeros((len(llrs), 0), dtype=np.int8),
    )


def rule_holds(stop: StopRule, bits: Bits, previous: Bits | None) -> Flags:
    """Judge information bits, (k,) or (frames, k), given those of the iteration before, if any."""
    if stop.is_crc:
        return crc.passes(bits, stop)
    if stop is StopRule.UNCHANGED and previous is not None:
        return np.asarray((bits == previous).all(axis=-1))
    return np.zeros(bits.shape[:-1], dtype=bool)


@jit
def _satisfies_every_check(layer_starts: Integers, edge_bits: Integers, word: Bits) -> bool:
    for layer in range(len(layer_starts) - 1):
        for t in range(edge_bits.shape[1]):
            parity = 0
            for edge in range(layer_starts[layer], layer_starts[layer + 1]):
                if edge_bits[edge, t] != NO_BIT:
                    parity ^= word[edge_bits[edge, t]]
            if parity:
                return False
    return True


@dataclass(frozen=True, eq=False)
class FrameResult:
    """How one traced frame ended.

    The hardware judges the stop rule while the next iteration runs, and then discards that one. So
    if a frame stops before the limit, its trace's arrays hold `iterations + 1` iterations. The
    fields here are those of the iteration that stopped it.

    bits: the information bits in natural order, shape (k,).
    soft: their quantised LLRs, shape (k,), whether or not the options ask for them.
        A convolutional frame has none.
    checked: whether the stop rule was parity or a CRC.
    passed: whether that check held.
    stopped: whether any stop rule held, at the limit or before.
    clipped: how many inputs were clipped, a tail included.
    """

    bits: Bits
    soft: Quantised
    iterations: int
    checked: bool
    passed: bool
    stopped: bool
    clipped: int


def frame_result(outcome: Outcome, settings: Settings, clipped: Integers) -> FrameResult:
    """Return the result of a batch of one frame."""
    (llrs,), (iterations,), (stopped,) = outcome
    return FrameResult(
        bits=(llrs < 0).view(np.uint8),
        soft=output_bytes(llrs, settings),
        iterations=int(iterations),
        checked=settings.stop.is_check,
        passed=bool(stopped) and settings.stop.is_check,
        stopped=bool(stopped),
        clipped=int(clipped[0]),
    )
