"""What `udec.decode` can tell cheaply of values that are not the LLRs that it takes."""

import numpy as np

from udec.captures import soft_bits
from udec.captures.level import best_scale
from udec.decoders import Decoded
from udec.diagnosis import fit
from udec.support.arrays import Reals

_BITS_JUDGED = 2048


def doubt(judge: fit.Judge, received: Reals, decoded: Decoded) -> str | None:
    """Return why the decisions may be wrong though nothing shows it, judging the first frames."""
    code = judge.code
    frames = np.atleast_2d(received)[: fit.frames_to_try(code, _BITS_JUDGED)]
    if top := soft_bits.full_scale(frames):
        remedy = (
            "log((1 - p) / p)" if top == 1 else f"({top / 2} - values) * {3.5 / frames.std():.2g}"
        )
        if soft_bits.are_hard(frames):
            remedy = "4 - 8 * bits"
        return f"{soft_bits.described(frames, top)}; {remedy} makes LLRs of them"
    if (centre := soft_bits.middle(frames)) is not None and holds_data(judge, centre - frames):
        scale = best_scale(centre - frames, code.k / code.n)
        return (
            f"these values look like soft bits round {centre:.6g}, not LLRs; "
            f"({centre:.6g} - values) * {scale:g} makes LLRs of them"
        )
    # Any word fits k values. After a check, `passed` tells of a wrong sign.
    if np.count_nonzero(frames) <= len(frames) * code.k or decoded.checked.any():
        return None
    bits = np.atleast_2d(decoded.bits)[: len(frames)]
    if judge.may_be_negated(frames, bits) and judge.other_sign_fits(frames, bits):
        return (
            "the decisions, encoded again, do not fit the input, but the other sign fits: "
            "an LLR is positive for 0, so negate these"
        )
    return None


def holds_data(judge: fit.Judge, frames: Reals) -> bool:
    """Return whether the liveliest few frames decode to data, at some level and with some sign."""
    code = judge.code
    tried = frames[
        np.argsort(-np.nan_to_num(frames, posinf=0, neginf=0).std(axis=1))[
            : fit.frames_to_try(code, _BITS_JUDGED)
        ]
    ]
    return judge.finds_data(tried * best_scale(tried, code.k / code.n))
