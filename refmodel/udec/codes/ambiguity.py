"""Convolutional frames that cannot be decoded even without noise: too few of their bits are sent.

The codes are linear, so two messages are sent alike exactly if some path with a 1 in it is silent.
"""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from udec.codes.convolutional import ConvolutionalCode, Termination
from udec.codes.generators import has_silent_cycle, silent_branches
from udec.support.arrays import Flags


@lru_cache(maxsize=256)
def is_ambiguous(code: ConvolutionalCode, *, known_start: bool) -> bool:
    """Return whether two messages can give the same codeword."""
    every, first = np.ones((1, code.states), bool), np.eye(1, code.states, dtype=bool)
    if code.termination is Termination.TAIL_BITING:
        if not is_ambiguous_if_wrapped(code):
            return False
        reached = ends = np.eye(code.states, dtype=bool)
    else:
        reached = first if known_start else every
        ends = first if code.termination is Termination.ZERO_TAIL else every
    branches = np.arange(2 * code.states)
    source, is_one = branches % code.states, branches >= code.states
    with_a_one = np.zeros_like(reached)
    for silent in _silent(code):
        taken = np.stack([reached, with_a_one])[..., source] & silent
        taken[1] |= taken[0] & is_one
        reached, with_a_one = taken[..., ::2] | taken[..., 1::2]
    return bool((with_a_one & ends).any())


@lru_cache(maxsize=256)
def is_ambiguous_if_wrapped(code: ConvolutionalCode) -> bool:
    """Return whether a tail-biting frame, repeated without end, fits paths that do not bite."""
    return code.termination is Termination.TAIL_BITING and has_silent_cycle(_silent(code))


def _silent(code: ConvolutionalCode) -> Flags:
    """A silent path dies within a period for each cell, so a long frame's middle is left out."""
    period = len(code.patterns[0])
    enough = 2 * code.constraint_length * period
    short = replace(code, k=min(code.k, enough + code.k % period))
    return silent_branches(code.generators, code.constraint_length, short.sent())
