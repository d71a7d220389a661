"""The fast path of `fixed.decode`: many frames at once, one in each lane of a vector.

It is not the bit-exact model, but every field of its result equals that of `fixed.decode_plainly`.
"""

from typing import Any

import numpy as np

from udec.builds import Build
from udec.codes import Code, Kind
from udec.decoders import Decoded
from udec.decoders.arithmetic import largest_channel_value, output_bytes
from udec.decoders.iteration import information_rule_holds
from udec.decoders.simd import ports
from udec.decoders.simd.ldpc import LdpcLanes
from udec.decoders.simd.turbo import TurboLanes
from udec.options import Options, Settings, StopRule, resolve
from udec.support.arrays import Flags, Quantised

FEWEST_FRAMES = 8
"""A smaller batch gains too little to be worth loading or compiling the kernels."""

_EVERY_BYTE = np.arange(256).astype(np.int8).astype(np.int64)  # looking up is faster than computing


_LANES: dict[Kind, Any] = {Kind.TURBO: TurboLanes, Kind.LDPC: LdpcLanes}


def covers(code: Code, build: Build) -> bool:
    """Return whether `decode` can take this code, at this build's word widths."""
    return bool((lanes := _LANES.get(code.kind)) and lanes.fits(code, build))


def decode(
    code: Code, frames: Quantised, options: Options, build: Build, exchange: bool
) -> Decoded:
    """Decode quantised LLRs, (frames, mother_n), of a code that this path `covers`."""
    settings = resolve(code, options, build)
    decoder = _LANES[code.kind](code, settings, build, exchange)
    count, lanes = len(frames), decoder.channel.shape[1]
    result = Decoded(
        bits=np.empty((count, code.k), np.uint8),
        iterations=np.zeros(count, np.int64),
        clipped=np.zeros(count, np.int64),
        checked=np.full(count, settings.stop.is_check),
        passed=np.zeros(count, bool),
        soft=np.empty((count, code.k if settings.soft else 0), np.int8),
    )
    shift, largest = settings.input_shift, largest_channel_value(settings, build)
    for first in range(0, count, lanes):
        group = slice(first, first + lanes)
        result.clipped[group], erased = ports.load(frames[group], shift, largest, decoder.channel)
        _decode_group(decoder, settings, ~erased, Decoded._make(field[group] for field in result))
    return result


def _decode_group(decoder: Any, settings: Settings, may_stop: Flags, result: Decoded) -> None:
    """Fill in `result` as each frame ends. One that has ended runs on, unheeded, in its lane."""
    stop, count = settings.stop, len(may_stop)
    running, previous = np.ones(count, bool), None
    decoder.begin()
    for iteration in range(1, settings.iterations + 1):
        last = iteration == settings.iterations
        judged = last or stop is not StopRule.NONE
        decoder.iterate(judged)
        if not judged:
            continue
        llrs = ports.by_frame(decoder.information_llrs())[:count]
        bits = (llrs < 0).view(np.uint8)
        if stop is StopRule.PARITY:
            holds = may_stop & decoder.satisfies_every_check()[:count]
        else:
            holds = may_stop & information_rule_holds(stop, bits, previous)

        ended = running & (holds | last)
        frames = slice(None) if ended.all() else ended  # a slice saves a copy
        result.bits[frames], result.iterations[frames] = bits[frames], iteration
        result.passed[ended] = holds[ended] & stop.is_check
        if settings.soft:
            result.soft[ended] = output_bytes(_EVERY_BYTE, settings).take(
                llrs[ended].view(np.uint8)
            )
        running, previous = running & ~ended, bits
        if not running.any():
            break
