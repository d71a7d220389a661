"""The forward-backward algorithm of Bahl, Cocke, Jelinek and Raviv, in the log domain.

A metric is a log-probability up to a constant, and an impossible state has minus infinity.
Metrics are float64, which adds and compares whole numbers below 2**53 exactly. So with whole
numbers in, max-log is integer arithmetic that never wraps and needs no normalising.

The last axis of every array is the frame, which lets the compiler work on several at once.
"""

import math

import numpy as np

from udec.support.arrays import Integers, Reals
from udec.support.jit import jit


@jit
def _either(a: float, b: float, log_map: bool) -> float:
    """The metric of one path or the other: log(e**a + e**b), or its max-log approximation."""
    best = max(a, b)
    if log_map and best > -np.inf:
        return best + math.log1p(math.exp(-abs(a - b)))
    return best


@jit
def forward_backward(
    next_state: Integers,
    parity_label: Integers,
    input_metric: Reals,
    parity_metric: Reals,
    first_alpha: Reals,
    last_beta: Reals,
    log_map: bool,
) -> tuple[Reals, Reals, Reals]:
    """Decode a run of trellis steps, and return (extrinsic, last alpha, first beta).

    next_state, parity_label: the trellis, [state, input].
    input_metric: a-priori plus systematic, [step, input, frame].
    parity_metric: [step, parity label, frame].
    first_alpha, last_beta: the state metrics before and after the run, [state, frame].

    The extrinsic, [step, input, frame], is the a-posteriori metric without the step's own
    `input_metric`, relative to input 0.
    """
    steps, inputs, frames = input_metric.shape
    states = len(next_state)

    beta = np.full((steps + 1, states, frames), -np.inf)
    beta[steps] = last_beta
    for t in range(steps - 1, -1, -1):
        for s in range(states):
            for u in range(inputs):
                to, p = next_state[s, u], parity_label[s, u]
                for f in range(frames):
                    path = input_metric[t, u, f] + parity_metric[t, p, f] + beta[t + 1, to, f]
                    beta[t, s, f] = _either(beta[t, s, f], path, log_map)

    alpha = np.full((steps + 1, states, frames), -np.inf)
    alpha[0] = first_alpha
    extrinsic = np.full((steps, inputs, frames), -np.inf)
    for t in range(steps):
        for s in range(states):
            for u in range(inputs):
                to, p = next_state[s, u], parity_label[s, u]
                for f in range(frames):
                    path = alpha[t, s, f] + parity_metric[t, p, f] + input_metric[t, u, f]
                    alpha[t + 1, to, f] = _either(alpha[t + 1, to, f], path, log_map)
                for f in range(frames):
                    path = alpha[t, s, f] + parity_metric[t, p, f] + beta[t + 1, to, f]
                    extrinsic[t, u, f] = _either(extrinsic[t, u, f], path, log_map)

    return extrinsic - extrinsic[:, :1], alpha[steps].copy(), beta[0].copy()
