"""One iteration of each floating-point LDPC decoder.

Both update the posteriors, [bit], and the messages, [edge, check], in place.
"""

import math

import numpy as np

from udec.support.arrays import Integers, Reals
from udec.support.jit import jit

# The largest product whose inverse hyperbolic tangent is finite. It holds messages below 38.
_NEARLY_ONE = math.nextafter(1.0, 0.0)
# Min-sum's messages grow by a factor in each iteration after a frame has converged.
_HUGE = 1e12


@jit
def min_sum(
    layer_starts: Integers,
    edge_bits: Integers,
    factor: float,
    offset: float,
    posteriors: Reals,
    messages: Reals,
) -> None:
    """Send max(0, factor * m - offset), with m the least magnitude among the other edges."""
    for layer in range(len(layer_starts) - 1):
        edges = range(layer_starts[layer], layer_starts[layer + 1])
        for t in range(edge_bits.shape[1]):
            least = second = np.inf
            sign = 1.0
            for edge in edges:
                posteriors[edge_bits[edge, t]] -= messages[edge, t]
                incoming = posteriors[edge_bits[edge, t]]
                second = min(second, max(least, abs(incoming)))
                least = min(least, abs(incoming))
                sign *= math.copysign(1.0, incoming)
            for edge in edges:
                incoming = posteriors[edge_bits[edge, t]]
                m = second if abs(incoming) == least else least
                magnitude = min(max(0.0, factor * m - offset), _HUGE)
                messages[edge, t] = sign * math.copysign(magnitude, incoming)
                posteriors[edge_bits[edge, t]] += messages[edge, t]


@jit
def sum_product(
    layer_starts: Integers, edge_bits: Integers, posteriors: Reals, messages: Reals
) -> None:
    """Send the exact LLR of the sum of the other edges' bits, by the tanh rule."""
    own = np.empty(len(edge_bits))
    before = np.empty(len(edge_bits))
    for layer in range(len(layer_starts) - 1):
        first, end = layer_starts[layer], layer_starts[layer + 1]
        for t in range(edge_bits.shape[1]):
            product = 1.0
            for edge in range(first, end):
                posteriors[edge_bits[edge, t]] -= messages[edge, t]
                own[edge] = math.tanh(posteriors[edge_bits[edge, t]] / 2)
                before[edge] = product
                product *= own[edge]
            after = _NEARLY_ONE
            for edge in range(end - 1, first - 1, -1):
                messages[edge, t] = 2 * math.atanh(before[edge] * after)
                posteriors[edge_bits[edge, t]] += messages[edge, t]
                after *= own[edge]
