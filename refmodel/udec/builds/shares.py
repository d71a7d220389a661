"""Evens out the ASIPs' shares of a matrix, since the largest sets the length of its table."""

from bisect import insort
from collections import defaultdict

import numpy as np

from udec.support.arrays import Integers


def evened(nodes: list[int], loads: Integers, asips: int) -> list[int]:
    """Move or exchange a few checks, while that brings the shares closer to equal.

    nodes: each check's ASIP, in the order in which the checks run.
    loads: [check, (its edges, the information bits that it decides)].
    """
    kinds, kind_of = np.unique(np.vstack([[0, 0], loads]), axis=0, return_inverse=True)
    held: dict[tuple[int, int], list[int]] = defaultdict(list)
    for check, place in enumerate(zip(nodes, kind_of.ravel()[1:].tolist(), strict=True)):
        held[place].append(check)
    counts = np.zeros((asips, len(kinds)), np.int64)
    for place, checks in held.items():
        counts[place] = len(checks)
    counts[:, 0] = 1  # Kind 0 is no check at all, so that a move is an exchange too.

    nodes = list(nodes)
    while exchange := _best_exchange(counts, kinds):
        giver, given, taker, taken = exchange
        ours, theirs = np.array(held[giver, given]), np.array(held[taker, taken] or [len(nodes)])
        # Checks that run at about the same time can change places with the least upset.
        nearest = theirs[np.minimum(np.searchsorted(theirs, ours), len(theirs) - 1)]
        at = len(ours) - 1 - int(np.argmin(np.abs(nearest - ours)[::-1]))
        for check, kind, old, new in (
            (int(ours[at]), given, giver, taker),
            (int(nearest[at]), taken, taker, giver),
        ):
            if kind:
                held[old, kind].remove(check)
                insort(held[new, kind], check)
                counts[[old, new], kind] += -1, 1
                nodes[check] = new
    return nodes


def _best_exchange(counts: Integers, kinds: Integers) -> tuple[int, int, int, int] | None:
    """Return an ASIP with too much and the kind that it gives, then another and what it returns."""
    shares = counts @ kinds
    excess = shares - -(-shares.sum(axis=0) // len(shares))
    takers, taken = np.nonzero(counts)
    for giver in np.argsort(-excess.max(axis=1), kind="stable").tolist():
        if excess[giver].max() <= 0:
            break
        given = np.flatnonzero(counts[giver])[1:]
        change = kinds[given, None] - kinds[taken]
        gain = _cost(excess[giver]) + _cost(excess[takers])
        gain = gain - _cost(excess[giver] - change) - _cost(excess[takers] + change)
        gain[:, takers == giver] = 0
        row, column = np.unravel_index(gain.argmax(), gain.shape)
        if gain[row, column] > 0:
            return giver, int(given[row]), int(takers[column]), int(taken[column])
    return None


def _cost(excess: Integers) -> Integers:
    """Edges weigh more, as two limits count them. The last term spreads what room there is."""
    return np.asarray((np.maximum(excess, 0) ** 2 * [4096, 1024] + excess**2).sum(axis=-1))
