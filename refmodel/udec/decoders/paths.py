"""The Viterbi algorithm, a step at a time: add, compare and select, and then trace back.

A state is the latest inputs, with the newest in its top bit, so the predecessors of state s are
(2s + b) mod states. As in `bcjr`, metrics are float64, in which whole numbers are exact and never
wrap, and an impossible state has minus infinity.
"""

import numpy as np

from udec.support.arrays import Bits, Integers, Reals
from udec.support.jit import jit

ANY_STATE = -1


@jit
def extend(labels: Integers, channel: Reals, start: int) -> tuple[Bits, Reals]:
    """Return the survivors' b, [step, state], and the last metrics. A tie takes b = 0.

    labels: the code's `branch_labels`.
    channel: LLRs, [step, output]. A branch's metric is minus the LLRs of its ones.
    start: the state before the first step, or `ANY_STATE` for equal metrics.
    """
    steps, outputs = channel.shape
    states = len(labels) // 2
    survivors = np.empty((steps, states), dtype=np.uint8)
    metrics, following, branch = np.zeros(states), np.empty(states), np.empty(1 << outputs)
    if start != ANY_STATE:
        metrics[:] = -np.inf
        metrics[start] = 0
    for t in range(steps):
        for label in range(1 << outputs):
            branch[label] = 0
            for output in range(outputs):
                if label >> (outputs - 1 - output) & 1:
                    branch[label] -= channel[t, output]
        for s in range(states):
            lower = 2 * s & (states - 1)
            by_0 = metrics[lower] + branch[labels[2 * s]]
            by_1 = metrics[lower + 1] + branch[labels[2 * s + 1]]
            survivors[t, s] = by_1 > by_0
            following[s] = max(by_0, by_1)
        metrics, following = following, metrics
    return survivors, metrics


@jit
def trace_back(survivors: Bits, end: int) -> Bits:
    """Return the input of each step, on the path that survives into state `end`."""
    steps, states = survivors.shape
    inputs = np.empty(steps, dtype=np.uint8)
    state = end
    for t in range(steps - 1, -1, -1):
        inputs[t] = 2 * state >= states
        state = (2 * state + survivors[t, state]) % states
    return inputs


def best_circular_start(labels: Integers, channel: Reals) -> int:
    """Try every state, and return the one with the best path back to itself."""
    return max(range(len(labels) // 2), key=lambda start: extend(labels, channel, start)[1][start])
