"""Max-log-MAP over a turbo decoder's windows, for 16 or 32 frames at once in 16-bit lanes.

A kernel is compiled for each trellis, so that its state metrics stay in registers. Metrics are as
in `component`. What the decoders exchange is in natural order and labelling, with a row for each
input but 0.
"""

import json
from collections.abc import Callable
from functools import cache
from hashlib import sha256
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from udec.channel import PORT_MAX
from udec.codes.trellis import Trellis, label_bits
from udec.decoders.simd.vector import (
    REGISTER_BITS,
    Pointer,
    Vector,
    Vectors,
    blocks,
    cast,
    filled,
    max_plus,
    negated_where,
    numbers,
    prefetch,
    relative_to_first,
    rows,
    skip,
    where,
)
from udec.support.arrays import Integers
from udec.support.jit import inlined, jit

LANES = REGISTER_BITS // 16
"""With two registers for each metric, most of them would have to live in memory."""
NORMALISE_EVERY = 4
"""State metrics are made relative to state 0's after this many steps, so that they never wrap."""

Metrics = NDArray[np.int16]
Places = NDArray[np.uint32]
"""For each of a decoder's steps: its natural step, whether its couple is swapped, and the rows of
the channel values of its systematic bits and then of its parity bits."""
NATURAL, SWAPPED, CHANNEL = range(3)

_INPUT_TERMS = 4  # of `_terms`; the parity bits follow them


class Rule(NamedTuple):
    """How extrinsics are sent. Any magnitude from `saturating` up gives `largest`."""

    scale: int
    rounding: int
    saturating: int
    largest: int
    bit_level: bool


def branch_labels(trellis: Trellis) -> Integers:
    """Return the label of each branch, [state, input]: its input bits, and then its parity bits."""
    return (np.arange(1 << trellis.input_bits) << trellis.parity_bits) + trellis.parity


def _formulas(trellis: Trellis) -> list[str]:
    """Write out a step for `max_plus`: gamma, beta, alpha and the a-posteriori metrics."""
    states, inputs = trellis.next_state.shape
    gamma = [
        [[(0, u), *((0, _INPUT_TERMS + bit) for bit in np.flatnonzero(parity).tolist())]]
        for u in range(inputs)
        for parity in label_bits(trellis.parity_bits)
    ]
    beta, alpha, aposteriori = ([[] for _ in range(n)] for n in (states, states, inputs))  # type: ignore[var-annotated]
    for state, u in np.ndindex(states, inputs):
        to, label = int(trellis.next_state[state, u]), int(branch_labels(trellis)[state, u])
        beta[state].append([(0, label), (1, to)])
        alpha[to].append([(0, state), (1, label)])
        aposteriori[u].append([(0, state), (1, label), (2, to)])
    return [json.dumps(formula) for formula in (gamma, beta, alpha, aposteriori)]


@cache
def kernel(trellis: Trellis) -> Callable[..., None]:
    """Return `decode_windows` for this trellis."""
    formulas = _formulas(trellis)
    to_gamma, to_beta, to_alpha, to_aposteriori = formulas
    states, input_bits = trellis.states, trellis.input_bits
    columns = CHANNEL + input_bits + trellis.parity_bits

    def decode_windows(
        windows: Integers,
        place_array: Places,
        rule: Rule,
        channel_array: NDArray[np.int8],
        apriori_array: Metrics,
        sent_array: Metrics,
        llr_array: NDArray[np.int8],
        previous: Metrics,
        current: Metrics,
        scratch: Metrics,
    ) -> None:
        """Decode windows, [window, (its number, start, stop, whether it opens a sub-block)].

        sent_array: takes the extrinsics. It may be `apriori_array` itself.
        llr_array: takes the soft values, [bit, lane], unless it is empty.
        previous, current: the state metrics that the last iteration left, and this one leaves,
            before each window: [window, alpha or beta, state, lane]. The windows form a ring.
        scratch: room for one window's betas.
        """
        places, channel = numbers(place_array), rows(channel_array, LANES)
        apriori, sent = rows(apriori_array, LANES), rows(sent_array, LANES)
        llrs, decides = rows(llr_array, LANES), len(llr_array) > 0
        old, new = blocks(previous, states, LANES), blocks(current, states, LANES)
        betas, last_step = blocks(scratch, states, LANES), len(place_array) - 1

        for row in range(len(windows)):
            number, start, stop = windows[row, 0], windows[row, 1], windows[row, 2]
            here, after = 2 * number, 2 * ((number + 1) % len(current))
            length = stop - start

            beta = old[after + 1]
            for done in range(length):
                if done % NORMALISE_EVERY == 0:
                    beta = relative_to_first(beta)
                betas[length - 1 - done] = beta
                place = skip(places, (stop - 1 - done) * columns)
                terms = _terms(place, input_bits, columns, rule.bit_level, channel, apriori)
                beta = max_plus(to_beta, (max_plus(to_gamma, (terms,)), beta))
            new[here + 1] = beta

            alpha = (old if windows[row, 3] else new)[here]
            for t in range(length):
                if t % NORMALISE_EVERY == 0:
                    alpha = relative_to_first(alpha)
                _fetch(
                    skip(places, min(stop + t, last_step) * columns), input_bits, channel, apriori
                )
                place = skip(places, (start + t) * columns)
                terms = _terms(place, input_bits, columns, rule.bit_level, channel, apriori)
                gamma = max_plus(to_gamma, (terms,))
                aposteriori = max_plus(to_aposteriori, (alpha, gamma, betas[t]))
                alpha = max_plus(to_alpha, (alpha, gamma))
                if input_bits == 1:
                    _send_bit(place, aposteriori, terms, rule, sent, decides, llrs)
                else:
                    _send_couple(place, aposteriori, terms, rule, sent, decides, llrs)
            new[after] = alpha

    # Numba names both the compiled symbol and its cache file after this.
    decode_windows.__qualname__ += "_" + sha256(repr((formulas, LANES)).encode()).hexdigest()[:16]
    return jit(decode_windows)


@inlined
def _fetch(place: Pointer, input_bits: int, channel: Pointer, apriori: Pointer) -> None:
    """Bring a step of the next window into the cache. No processor foresees the interleaver."""
    prefetch(skip(apriori, place[NATURAL] * (2 * input_bits - 1)))
    prefetch(skip(channel, place[CHANNEL]))
    prefetch(skip(channel, place[CHANNEL + input_bits]))


@inlined
def _terms(
    place: Pointer,
    input_bits: int,
    columns: int,
    bit_level: bool,
    channel: Pointer,
    apriori: Pointer,
) -> Vectors:
    """Return the metrics of four inputs, and of a 1 in three parity bits. Any surplus is unused."""
    a = cast(channel[place[CHANNEL]], np.int16)
    zero = filled(a, 0)
    if input_bits == 1:
        m01 = m10 = m11 = apriori[place[NATURAL]] - a
    else:
        b = cast(channel[place[CHANNEL + 1]], np.int16)
        own, swapped = skip(apriori, 3 * place[NATURAL]), place[SWAPPED]
        m01, m10 = own[swapped] - b, own[1 - swapped] - a
        m11 = m01 + m10 if bit_level else own[2] - a - b
    first = CHANNEL + input_bits
    p0 = zero - cast(channel[place[first]], np.int16)
    p1 = zero - cast(channel[place[min(first + 1, columns - 1)]], np.int16)
    p2 = zero - cast(channel[place[columns - 1]], np.int16)
    return zero, m01, m10, m11, p0, p1, p2


@inlined
def _send_bit(
    place: Pointer,
    aposteriori: Vectors,
    terms: Vectors,
    rule: Rule,
    sent: Pointer,
    decides: bool,
    llrs: Pointer,
) -> None:
    m0, m1 = aposteriori
    sent[place[NATURAL]] = _scaled(m1 - m0 - terms[1], rule)
    if decides:
        llrs[place[NATURAL]] = _byte(m0 - m1)


@inlined
def _send_couple(
    place: Pointer,
    aposteriori: Vectors,
    terms: Vectors,
    rule: Rule,
    sent: Pointer,
    decides: bool,
    llrs: Pointer,
) -> None:
    m00, m01, m10, m11 = aposteriori
    zero, own01, own10, own11 = terms[0], terms[1], terms[2], terms[3]
    if place[SWAPPED]:
        m01, m10, own01, own10 = m10, m01, own10, own01
    a, b = max(m00, m01) - max(m10, m11), max(m00, m10) - max(m01, m11)
    step = place[NATURAL]
    sent[3 * step] = _scaled((zero - b if rule.bit_level else m01 - m00) - own01, rule)
    sent[3 * step + 1] = _scaled((zero - a if rule.bit_level else m10 - m00) - own10, rule)
    sent[3 * step + 2] = _scaled(m11 - m00 - own11, rule)
    if decides:
        llrs[2 * step] = _byte(a)
        llrs[2 * step + 1] = _byte(where((a == 0) & (b == 0) & (m01 > m00), b - 1, b))


@inlined
def _scaled(extrinsic: Vector, rule: Rule) -> Vector:
    magnitude = cast(min(abs(extrinsic), rule.saturating), np.int16)
    scaled = min(max((magnitude * rule.scale + rule.rounding) >> 4, 0), rule.largest)
    return negated_where(extrinsic < 0, scaled)


@inlined
def _byte(llr: Vector) -> Vector:
    return cast(max(min(llr, PORT_MAX), -PORT_MAX), np.int8)
