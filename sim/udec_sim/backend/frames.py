"""Decodes frames on the RTL, and measures how many cycles they take."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from udec.builds import Build
from udec.codes import Code
from udec.decoders import Decoded
from udec.errors import UdecError
from udec.host import Error, control_words, unpack_decisions
from udec.options import Options
from udec_sim.backend.harness import Reply, Request, run_frames

# The core holds four frames, so by then the slowest stage sets the pace. Two rounds are measured,
# one in each buffer.
_WARM_UP_FRAMES = 4
_MEASURED_ROUNDS = 2


def decode(code: Code, port_llrs: NDArray[np.int8], options: Options, build: Build) -> Decoded:
    """Decode port bytes of shape (frames, mother_n), in which positive means 0."""
    control = control_words(code, options, build)
    replies = _decode_all([Request(control, frame.tobytes()) for frame in port_llrs], build)
    bits = [unpack_decisions(reply.decisions, code.k) for reply in replies]
    return Decoded(
        bits=np.array(bits, dtype=np.uint8).reshape(-1, code.k),
        iterations=np.array([reply.status.iterations for reply in replies], dtype=np.int64),
        clipped=np.array([reply.status.clipped for reply in replies], dtype=np.int64),
        checked=np.array([reply.status.checked for reply in replies], dtype=np.bool_),
        passed=np.array([reply.status.passed for reply in replies], dtype=np.bool_),
    )


def measure_cycles(codes: Sequence[Code], options: Options, build: Build) -> list[float]:
    """Send the codes in rotation, and give each one's cycles from the status before to its own."""
    rng = np.random.default_rng(0)
    one_round = [
        Request(control_words(code, options, build), rng.bytes(code.mother_n)) for code in codes
    ]
    rounds = -(-_WARM_UP_FRAMES // len(codes)) + _MEASURED_ROUNDS
    replies = _decode_all(one_round * rounds, build)
    gaps = [later.cycle - earlier.cycle for earlier, later in pairwise(replies)]
    measured = np.reshape(gaps[-_MEASURED_ROUNDS * len(codes) :], (_MEASURED_ROUNDS, len(codes)))
    return [float(cycles) for cycles in measured.mean(axis=0)]


def _decode_all(requests: Sequence[Request], build: Build) -> list[Reply]:
    replies = run_frames(requests, build)
    for number, reply in enumerate(replies, start=1):
        if reply.status.error is not Error.NONE:
            raise UdecError(f"the RTL gave error {reply.status.error.name} for frame {number}")
    return replies
