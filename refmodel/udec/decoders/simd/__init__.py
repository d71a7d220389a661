"""The fast path of `fixed.decode`: many frames at once, one in each lane of a vector.

It is not the bit-exact model, but every field of its result equals that of `fixed.decode_plainly`.
"""

from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from udec.builds import Build
from udec.channel import PORT_MAX
from udec.codes import Code, Kind
from udec.decoders import Decoded
from udec.decoders.arithmetic import largest_channel_value, output_bytes
from udec.decoders.iteration import Outcome, report, rule_holds
from udec.decoders.simd import ports
from udec.decoders.simd.ldpc import LdpcLanes
from udec.decoders.simd.turbo import TurboLanes
from udec.decoders.simd.vector import numbers, skip
from udec.decoders.simd.viterbi import ViterbiLanes
from udec.options import Options, Settings, StopRule, as_decoded, resolve
from udec.support.arrays import Flags, Integers, Quantised
from udec.support.jit import jit

FEWEST_FRAMES = 8
"""A smaller batch gains too little to be worth loading or compiling the kernels."""

_EVERY_BYTE = np.arange(256).astype(np.int8).astype(np.int64)  # looking up is faster than computing
_FREE_SHARE = 1 / 4
_NO_FRAME = -1


class Lanes(Protocol):
    """A decoder with a frame in each lane.

    llrs: a-posteriori, [row, lane]. Those of Viterbi are -1 for a 1, and otherwise 0.
    information: the row of each information bit.
    """

    llrs: NDArray[Any]
    information: Integers

    def start(self, frames: Quantised, lanes: Integers) -> None:
        """Begin on channel values, [frame, bit], in these rising lanes. The others go on."""

    def iterate(self, decides: bool) -> None:
        """Run one iteration. Only one that `decides` need change `llrs`."""

    def satisfies_every_check(self) -> Flags:
        """LDPC: judge the decisions in each lane."""


_LANES: dict[Kind, Any] = {
    Kind.TURBO: TurboLanes,
    Kind.LDPC: LdpcLanes,
    Kind.CONVOLUTIONAL: ViterbiLanes,
}


def covers(code: Code, build: Build) -> bool:
    """Return whether `decode` can take this code, at this build's word widths."""
    return bool(_LANES[code.kind].fits(code, build))


def decode(
    code: Code, frames: Quantised, options: Options, build: Build, exchange: bool
) -> Decoded:
    """Decode quantised LLRs, (frames, mother_n), of a code that this path `covers`."""
    settings = resolve(code, options, build)
    decoder = _LANES[code.kind](as_decoded(code, options, build), settings, build, exchange)
    largest = largest_channel_value(settings, build)
    values, clipped, is_heard = ports.channel_values(frames, settings.input_shift, largest)
    soft = output_bytes(_EVERY_BYTE, settings)

    def to_bytes(llrs: Quantised) -> Quantised:
        return soft.take(llrs.view(np.uint8))

    outcome = _iterate_refilling(decoder, values, is_heard, settings)
    return report(outcome, settings.stop, clipped, to_bytes if settings.soft else None)


def _iterate_refilling(
    decoder: Lanes, values: Quantised, is_heard: Flags, settings: Settings
) -> Outcome:
    """Do as `iterate_together`, but give the lane of a frame that has ended to the next frame."""
    stop, limit, count = settings.stop, settings.iterations, len(values)
    outcome, started, previous = Outcome.blank(count, len(decoder.information), np.int8), 0, None
    lanes = decoder.llrs.shape[1]
    frame_in, free, holds = np.full(lanes, _NO_FRAME), np.arange(lanes), np.zeros(lanes, bool)
    ages = np.zeros(lanes, np.int64)
    while started < count or len(free) < lanes:
        # A start costs a pass over all the state, so it waits until it can fill several lanes.
        if started < count and len(free) >= _FREE_SHARE * lanes:
            fresh = free[: count - started]
            decoder.start(values[started : started + len(fresh)], fresh)
            frame_in[fresh], ages[fresh] = np.arange(started, started + len(fresh)), 0
            started += len(fresh)
        decoder.iterate(decides=stop is not StopRule.NONE or ages[0] + 1 == limit)
        if stop is StopRule.PARITY:
            holds = decoder.satisfies_every_check()
        elif stop is not StopRule.NONE:
            bits = ports.decisions(decoder.llrs, decoder.information)
            holds, previous = rule_holds(stop, bits, previous) & (stop.is_crc | (ages > 0)), bits
        results = (decoder.llrs, decoder.information, *outcome)
        free = _end_frames(frame_in, ages, holds, is_heard, limit, *results)
    return outcome


@jit
def _end_frames(
    frame_in: Integers,
    ages: Integers,
    holds: Flags,
    is_heard: Flags,
    limit: int,
    lane_llrs: NDArray[Any],
    information: Integers,
    llrs: Quantised,
    iterations: Integers,
    stopped: Flags,
) -> Integers:
    """Count an iteration, record the `Outcome` of each frame that it ends, and list the free lanes.

    NumPy would take as long over this as a short LDPC code over the iteration.
    """
    free, count = np.empty(len(frame_in), np.int64), 0
    for lane in range(len(frame_in)):
        frame = frame_in[lane]
        ages[lane] += 1
        if frame != _NO_FRAME:
            stopped[frame] = holds[lane] and is_heard[frame]
            if not stopped[frame] and ages[lane] < limit:
                continue
            iterations[frame], frame_in[lane] = ages[lane], _NO_FRAME
            column, soft = skip(numbers(lane_llrs), lane), numbers(llrs[frame])
            for i in range(len(information)):
                soft[i] = max(min(column[information[i] * len(frame_in)], PORT_MAX), -PORT_MAX)
        free[count], count = lane, count + 1
    return free[:count]
