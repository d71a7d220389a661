"""The fast path of `fixed.decode`: many frames at once, one in each lane of a vector.

It is not the bit-exact model, but every field of its result equals that of `fixed.decode_plainly`.
"""

from typing import Any

import numpy as np

from udec.builds import Build
from udec.codes import Code, Kind
from udec.decoders import Decoded
from udec.decoders.arithmetic import largest_channel_value, output_bytes
from udec.decoders.iteration import iterate_together, report
from udec.decoders.simd import ports
from udec.decoders.simd.ldpc import LdpcLanes
from udec.decoders.simd.turbo import TurboLanes
from udec.decoders.simd.viterbi import ViterbiLanes
from udec.options import Options, as_decoded, resolve
from udec.support.arrays import Quantised

FEWEST_FRAMES = 8
"""A smaller batch gains too little to be worth loading or compiling the kernels."""

_EVERY_BYTE = np.arange(256).astype(np.int8).astype(np.int64)  # looking up is faster than computing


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
    shift, largest = settings.input_shift, largest_channel_value(settings, build)
    soft, lanes, groups = output_bytes(_EVERY_BYTE, settings), decoder.channel.shape[1], []

    def to_bytes(llrs: Quantised) -> Quantised:
        return soft.take(llrs.view(np.uint8))

    for group in np.split(frames, range(lanes, len(frames), lanes)):
        clipped, is_heard = ports.load(group, shift, largest, decoder.channel)
        outcome = iterate_together(decoder.run(), is_heard, settings.stop, settings.iterations)
        groups.append(report(outcome, settings.stop, clipped, to_bytes if settings.soft else None))
    return Decoded.join(groups)
