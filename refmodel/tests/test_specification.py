"""The fixed-point decoder against a second reading of its rules, which enumerates paths.

The oracle has no forward or backward recursion and no trellis table. It runs the shift-register
equations over every path through a sub-block, in Python integers, so its frames must be tiny.
"""

from dataclasses import replace
from functools import cache, partial
from itertools import product
from math import ceil, inf

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from udec.builds import load_build
from udec.codes import TurboCode
from udec.decoders.fixed import trace_frame
from udec.options import Options


def step(trellis, state, bits):
    """Return an encoder's next state, and the bits it sends: systematic, then parity."""
    cells = [cost(state, trellis.feedback[1:]) % 2, *state[:-1]]
    for bit, taps in zip(bits, trellis.input_taps, strict=True):
        cells = [cell ^ bit & tap for cell, tap in zip(cells, taps, strict=True)]
    parities = [cost((cells[0], *state), taps) % 2 for taps in trellis.parities]
    return tuple(cells), (*bits, *parities)


def cost(bits, llrs):
    return sum(llr for bit, llr in zip(bits, llrs, strict=True) if bit)


def best_by(pairs):
    best = {}
    for key, metric in pairs:
        best[key] = max(best.get(key, -inf), metric)
    return best


def sign(value):
    return (value > 0) - (value < 0)


def soft_value(posterior, position, decision):
    best = best_by((bits[position], metric) for bits, metric in posterior.items())
    return max(-127, min(127, best[0] - best[1])) or -decision


class Oracle:
    def __init__(self, code, port, options, build, exchange):
        self.code, self.options, self.build, self.exchange = code, options, build, exchange
        limit = min(2 ** (build.channel_bits - 1) - 1, options.input_limit or 127)
        self.clipped = sum(abs(x) >> options.input_shift > limit for x in port)
        llrs = [sign(x) * min(limit, abs(x) >> options.input_shift) for x in port]

        self.step = cache(partial(step, code.trellis))
        self.states = list(product((0, 1), repeat=len(code.trellis.feedback) - 1))
        self.zero, self.unknown = self.states[0], dict.fromkeys(self.states, 0)
        width = 2 if code.double_binary else 1
        self.inputs = list(product((0, 1), repeat=width))
        self.bit_level = options.bit_level and code.double_binary
        self.order = code.permutation.tolist()
        self.steps = len(self.order)
        self.llrs = self.couples(llrs) if code.double_binary else self.bits(iter(llrs))
        self.apriori = [[dict.fromkeys(self.inputs, 0) for _ in self.order] for _ in range(2)]

    def couples(self, llrs):
        """Return each encoder's LLRs, step by step."""
        rows = np.reshape(llrs, (self.steps, -1)).tolist()
        second = [self.swapped(j, rows[i][:2]) + rows[j][3::2] for j, i in enumerate(self.order)]
        return [row[:2] + row[2::2] for row in rows], second

    def bits(self, llrs):
        """Return each encoder's LLRs, step by step, and then its tail's."""
        code, tail, first, second = self.code, len(self.zero), [], []
        parities = range(len(code.trellis.parities))
        for _ in range(self.steps + tail * code.joint_tail):
            first.append([next(llrs), *(next(llrs) for _ in parities)])
            second.append([0, *(next(llrs) if p in code.second_parities else 0 for p in parities)])
        for j, i in enumerate(self.order):
            second[j][0] = first[i][0]
        for rows in () if code.joint_tail else (first, second):
            rows.extend([next(llrs) for _ in rows[0]] for _ in range(tail))
        assert next(llrs, None) is None
        return first, second

    def swapped(self, j, couple):
        return couple[::-1] if self.code.swap[j] else couple

    def paths(self, decoder, start, stop):
        """Yield (first state, inputs, last state, metric) for every path over these steps."""
        for first, inputs in product(self.states, product(self.inputs, repeat=stop - start)):
            state, metric = first, 0
            for t, bits in enumerate(inputs, start):
                state, sent = self.step(state, bits)
                metric += self.read[decoder, t][bits] - cost(sent, self.llrs[decoder][t])
            yield first, inputs, state, metric

    def tail_beta(self, decoder):
        beta = {}
        for first, inputs in product(self.states, product((0, 1), repeat=len(self.zero))):
            state, metric = first, 0
            for bit, llrs in zip(inputs, self.llrs[decoder][self.steps :], strict=True):
                state, sent = self.step(state, (bit,))
                metric -= cost(sent, llrs)
            if state == self.zero:
                beta[first] = metric
        return beta

    def edges(self, decoder, first, end, stop, previous):
        """Return alpha at the sub-block's start, and beta at the window's end."""
        alpha = previous.get(("alpha", decoder, first or self.steps), self.unknown)
        beta = previous.get(("beta", decoder, stop % self.steps), self.unknown)
        if not self.exchange:
            alpha, beta = self.unknown, self.unknown if stop == end else beta
        if self.code.terminated and first == 0:
            alpha = {self.zero: 0}
        if self.code.terminated and stop == self.steps:
            beta = self.tail_beta(decoder)
        return alpha, beta

    def window(self, decoder, first, end, start, stop, previous):
        """Yield each step's a-posteriori metrics, from whole paths since the sub-block's start."""
        self.read |= {(decoder, t): dict(self.apriori[decoder][t]) for t in range(start, stop)}
        alpha, beta = self.edges(decoder, first, end, stop, previous)
        paths = [
            (inputs, last, alpha.get(state, -inf) + metric)
            for state, inputs, last, metric in self.paths(decoder, first, stop)
        ]
        self.left["alpha", decoder, stop] = best_by((last, metric) for _, last, metric in paths)
        self.left["beta", decoder, start] = best_by(
            (state, metric + beta[last])
            for state, _, last, metric in self.paths(decoder, start, stop)
        )
        for t in range(start, stop):
            yield t, best_by((u[t - first], metric + beta[last]) for u, last, metric in paths)

    def slots(self):
        per_symbol = 2 // len(self.inputs[0])
        length = ceil(ceil(self.steps / per_symbol) / self.options.asips) * per_symbol
        window = self.options.window * per_symbol
        slots = {}
        for decoder, first in product((0, 1), range(0, self.steps, length)):
            end = min(first + length, self.steps)
            for number, start in enumerate(range(first, end, window)):
                slot = decoder if self.options.schedule == "serial" else number
                slots.setdefault(slot, []).append(
                    (decoder, first, end, start, min(start + window, end))
                )
        return [slots[slot] for slot in sorted(slots)]

    def scaled(self, e):
        limit = 2 ** (self.build.extrinsic_bits - 1) - 1
        magnitude = (self.options.scale * abs(e) + self.options.rounding) // 16
        return sign(e) * min(limit, max(0, magnitude))

    def extrinsic(self, decoder, t, posterior):
        """Return what is sent: as each input's a-priori metric, and as a trace's lanes."""
        systematic, apriori = self.llrs[decoder][t][: len(self.inputs[0])], self.read[decoder, t]
        if self.bit_level:
            llrs = []
            for position, alone in enumerate([(1, 0), (0, 1)]):
                best = best_by((u[position], metric) for u, metric in posterior.items())
                llrs.append(self.scaled(best[0] - best[1] + apriori[alone] - systematic[position]))
            return {u: -cost(u, llrs) for u in self.inputs}, [*llrs, 0]
        zero = posterior[self.inputs[0]]
        sent = {
            u: self.scaled(posterior[u] - zero + cost(u, systematic) - apriori[u])
            for u in self.inputs
        }
        values = [sent[u] for u in self.inputs[1:]]
        return sent, values if self.code.double_binary else [-values[0]]

    def iteration(self, previous):
        self.read, self.left = {}, {}
        lanes, decisions, soft = {}, {}, {}
        for slot in self.slots():
            done = [(w[0], *found) for w in slot for found in self.window(*w, previous)]
            for decoder, t, posterior in done:
                sent, lanes[decoder, t] = self.extrinsic(decoder, t, posterior)
                j = t if decoder else self.order.index(t)
                self.apriori[1 - decoder][self.order[t] if decoder else j] = {
                    self.swapped(j, u): value for u, value in sent.items()
                }
                if decoder:
                    natural = {self.swapped(t, u): metric for u, metric in posterior.items()}
                    decisions[t] = min((-metric, u) for u, metric in natural.items())[1]
                    soft[t] = [soft_value(natural, *bit) for bit in enumerate(decisions[t])]
        return [[found[key] for key in sorted(found)] for found in (lanes, decisions, soft)]

    def run(self):
        self.left = {}
        results = [self.iteration(self.left) for _ in range(self.options.iterations)]
        return zip(*results, strict=True)


def polynomials(rng, double_binary):
    """Any trellis, but that the feedback is primitive, so that short circular frames exist."""
    feedback = [(1, 1, 1), (1, 0, 1, 1), (1, 0, 0, 1, 1)][rng.integers(3)]
    cells, count = len(feedback) - 1, rng.integers(1, 3 if double_binary else 4)
    parities = [[*rng.integers(0, 2, cells), 1] for _ in range(count)]
    b_taps = [*rng.integers(0, 2, cells - 1), 1] if double_binary else None
    return {"feedback": feedback, "parities": parities, "b_taps": b_taps}


@st.composite
def tiny_frames(draw):
    """Any trellis with a short random interleaver, and any options and word widths."""
    double_binary = draw(st.booleans())
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    given = polynomials(rng, double_binary) if rng.random() < 0.5 else {}
    steps = int(rng.integers(2, 7 if double_binary else 15))
    if double_binary and given and steps % 3 == 0:
        steps -= 1
    swap = str(rng.choice(["none", "even", "odd", "all"])) if double_binary else "none"
    code = TurboCode.from_permutation(
        "tiny", rng.permutation(steps), double_binary=double_binary, swap=swap, **given
    )
    if given and not double_binary and rng.random() < 0.5:
        sent = tuple(parity for parity in code.second_parities if rng.random() < 0.6)
        code = replace(code, joint_tail=True, second_parities=sent)
    symbols = code.symbols

    options = Options(
        iterations=3,
        schedule=draw(st.sampled_from(["serial", "shuffled"])),
        asips=int(rng.integers(ceil(symbols / 3), 8)) if rng.random() < 0.4 else ceil(symbols / 3),
        window=int(rng.integers(1, 4)),
        scale=int(rng.choice([12, 16, rng.integers(1, 17)])),
        rounding=int(rng.choice([8, 15, rng.integers(-128, 16)])),
        input_shift=int(rng.choice([0, 0, rng.integers(0, 8)])),
        bit_level=rng.random() < 0.4,
        input_limit=int(rng.choice([0, 0, rng.integers(1, 64)])),
    )
    channel_bits, extrinsic_bits = draw(st.sampled_from([(8, 10), (6, 8), (4, 6), (7, 7)]))
    build = replace(
        load_build("default"),
        asips=16,
        acs_network="full",
        channel_bits=channel_bits,
        extrinsic_bits=extrinsic_bits,
    )
    # Small values make ties, and the extremes make saturation.
    values = draw(st.sampled_from([range(-1, 2), range(-20, 21), range(-128, 128), (-128, 127)]))
    return code, rng.choice(values, code.mother_n), options, build, draw(st.booleans())


def by_symbol(code, by_step):
    """Regroup [..., step, value] as [..., symbol, lane]. An odd frame's missing step is 0."""
    values = np.array(by_step)
    if code.k % 2:
        values = np.insert(values, code.k, 0, axis=-2)
    return values.reshape(*values.shape[:-2], code.symbols, -1).tolist()


@pytest.mark.long
@settings(max_examples=250, derandomize=True, deadline=None, database=None)
@given(tiny_frames())
def test_the_trace_equals_the_best_of_all_paths(frame):
    code, port, options, build, exchange = frame
    oracle = Oracle(code, port.tolist(), options, build, exchange)
    extrinsics, decisions, soft = oracle.run()
    natural_order = np.argsort(oracle.order)
    port_bytes = (np.array(soft[-1])[natural_order] * 2**options.input_shift).clip(-127, 127)

    trace = trace_frame(code, port, options, build, exchange=exchange)
    assert trace.extrinsics.tolist() == by_symbol(
        code, np.reshape(extrinsics, (3, 2, code.steps, -1))
    )
    assert trace.decisions.tolist() == by_symbol(code, decisions)
    assert trace.posteriors.tolist() == by_symbol(code, soft)
    assert trace.bits.tolist() == np.array(decisions[-1])[natural_order].ravel().tolist()
    assert trace.soft.tolist() == port_bytes.ravel().tolist()
    assert (trace.iterations, trace.clipped) == (3, oracle.clipped)
