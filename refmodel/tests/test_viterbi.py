"""The Viterbi specification against a second reading of its rules, which enumerates paths.

The oracle has no recursion over metrics and no branch table. It convolves every input that a
block could have had, so its frames must be tiny.
"""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from udec.builds import load_build
from udec.channel import to_port
from udec.codes import ConvolutionalCode, Termination, all_codes, get_code
from udec.decoders import fixed, floating
from udec.decoders.viterbi import Block, blocks, survivor_decisions, trace_frame
from udec.error_rate import noisy_frames
from udec.errors import UdecError
from udec.options import Options, resolve

TINY = [(3, (0o7, 0o5)), (3, (0o4, 0o7, 0o3)), (4, (0o15, 0o17)), (4, (0o13, 0o15, 0o6, 0o17))]


def best_paths(code, channel, known_start):
    """Yield, after each step, the best metric and path into each state that can be reached.

    A path is a number whose bits are the first state and then the inputs, the newest on top. Ties
    take b = 0 at each step back, which leaves the lowest such number.
    """
    memory = code.constraint_length - 1
    paths = np.arange(1 if known_start else code.states)
    metrics = np.zeros(len(paths), dtype=int)
    for t, llrs in enumerate(channel):
        paths, metrics = np.append(paths, paths | 1 << (memory + t)), np.tile(metrics, 2)
        for generator, inverted, llr in zip(code.generators, code.inverted, llrs, strict=True):
            metrics -= llr * (np.bitwise_count(paths >> t & generator) % 2 != inverted)
        best = {}
        for state in np.unique(paths >> (t + 1)).tolist():
            into = np.flatnonzero(paths >> (t + 1) == state)
            at = into[metrics[into].argmax()]
            best[state] = metrics[at], int(paths[at])
        yield best


def oracle(code, channel, options):
    """Return the bits, and each block's survivors."""
    bits, survivors = [], []
    circular = code.termination == "tail-biting"
    reset = options.start == "zero" if options.start else code.termination != "continuous"
    reset &= not circular
    for start in range(0, code.k, options.block):
        stop = min(start + options.block, code.k)
        steps = range(start - options.warm_up, stop + options.depth)
        steps = [t for t in steps if circular or 0 <= t < len(channel)]
        values = [channel[t % len(channel)] for t in steps]
        after = list(best_paths(code, values, reset and steps[0] == 0))
        survivors.append(
            [
                [best.get(state, (0, 0))[1] >> t & 1 for state in range(code.states)]
                for t, best in enumerate(after)
            ]
        )
        last = min(after[-1], key=lambda state: (-after[-1][state][0], state))
        if code.termination == "zero-tail" and steps[-1] == len(channel) - 1:
            last = 0
        inputs = after[-1][last][1] >> (code.constraint_length - 1)
        bits += [inputs >> steps.index(t) & 1 for t in range(start, stop)]
    return bits, survivors


@st.composite
def tiny_frames(draw):
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    termination, (length, generators) = str(rng.choice(list(Termination))), TINY[rng.integers(4)]
    start, inverted = rng.choice([None, "zero", "unknown"]), rng.random(len(generators)) < 0.3
    may_be_short = termination in ("zero-tail", "unterminated") and start != "unknown"
    k = int(rng.integers(1 if may_be_short else length - 1, 22))
    code = ConvolutionalCode.from_generators(
        "tiny", k, length, generators, termination, inverted=inverted
    )
    block, warm_up, depth = [(4, 0, 8), (4, 4, 8), (8, 0, 8), (4, 0, 12)][rng.integers(4)]
    shift = int(rng.choice([0, 1, 3], p=[0.6, 0.3, 0.1]))
    options = Options(block=block, warm_up=warm_up, depth=depth, input_shift=shift, start=start)
    build = replace(load_build("default"), channel_bits=int(rng.choice([4, 6, 8])))
    # Small values make ties, and the extremes make saturation.
    values = [range(-2, 3), range(-20, 21), range(-128, 128), (-128, 127)][rng.integers(4)]
    return code, rng.choice(values, code.mother_n), options, build


@settings(max_examples=80, derandomize=True, deadline=None, database=None)
@given(tiny_frames())
def test_the_trace_equals_the_best_of_all_paths(frame):
    code, port, options, build = frame
    limit, shifted = 2 ** (build.channel_bits - 1) - 1, np.trunc(port / 2**options.input_shift)
    channel = shifted.clip(-limit, limit).astype(int).reshape(-1, code.outputs).tolist()
    bits, survivors = oracle(code, channel, options)

    trace = trace_frame(code, port, options, build)
    assert trace.channel.tolist() == channel
    assert [each.tolist() for each in trace.survivors] == survivors
    assert trace.bits.tolist() == bits == fixed.decode(code, port, options, build).bits[0].tolist()
    assert (trace.iterations, trace.checked, trace.passed) == (1, False, False)
    assert trace.clipped == (abs(shifted) > limit).sum()


@pytest.mark.parametrize("termination", Termination)
@pytest.mark.parametrize(("length", "generators"), TINY)
def test_floating_point_finds_the_most_likely_codeword(termination, length, generators):
    code = ConvolutionalCode.from_generators("tiny", 7, length, generators, termination)
    every = np.array(list(product((0, 1), repeat=code.k)))
    llrs = np.random.default_rng(1).normal(size=(50, code.n))
    codewords = code.encode(every)
    if termination == "continuous":  # any bits may have come before
        every = np.array(list(product((0, 1), repeat=code.k + length - 1)))
        codewords = replace(code, k=every.shape[1]).encode(every)[:, -code.n :]
        every = every[:, -code.k :]
    costs = llrs @ codewords.T
    assert np.array_equal(floating.decode(code, llrs).bits, every[costs.argmin(axis=1)])


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("cc-gsm-21", [(0, 0, 8, 20, 1, 0), (0, 8, 16, 25, 1, 1), (8, 16, 21, 25, 0, 1)]),
        ("cc-dvb-21", [(0, 0, 8, 20, 0, 0), (0, 8, 16, 21, 0, 0), (8, 16, 21, 21, 0, 0)]),
        ("cc-lte-9", [(-8, 0, 8, 20, 0, 0), (0, 8, 9, 21, 0, 0)]),
    ],
)
def test_how_a_frame_is_cut(name, expected):
    code = get_code(name)
    cut = blocks(code, resolve(code, Options(block=8, warm_up=8, depth=12), load_build("default")))
    assert cut == [Block(*block) for block in expected]


def test_survivors_can_be_continued_through_erasures():
    code = get_code("cc-umts-1/3-60")
    trace = trace_frame(code, to_port(noisy_frames(code, 0.0, 1, range(1))[1][0]))
    for block, survivors in zip(trace.blocks, trace.survivors, strict=True):
        padded = np.pad(trace.channel[block.first : block.end], ((0, 3), (0, 0)))
        longer = survivor_decisions(code, padded, known_start=block.known_start)
        assert np.array_equal(longer[:-3], survivors)
    assert not np.array_equal(
        survivor_decisions(code, trace.channel, known_start=False), trace.survivors[0]
    )


def test_every_listed_code_corrects_noisy_frames_at_every_rate():
    for mother in (code for code in all_codes() if code.mode == "convolutional"):
        rates = mother.puncturing if 200 < mother.k < 2000 else ()
        for code in (mother, *map(mother.at_rate, rates)):
            bits, llrs = noisy_frames(code, 7.0, seed=1, numbers=range(2))
            assert np.array_equal(fixed.decode(code, to_port(llrs)).bits, bits), code


def test_wifis_longest_frame_decodes_at_full_scale():
    code = get_code("cc-wifi-32784")
    bits = np.random.default_rng(2).integers(0, 2, code.k)
    port = np.where(code.encode(bits), -128, 127)
    port[::50] = ~port[::50]
    decoded = fixed.decode(code, port, Options(iterations=9, force_table=True))
    assert np.array_equal(decoded.bits[0], bits)
    assert (decoded.iterations.tolist(), decoded.clipped.tolist()) == ([1], [code.n])


@pytest.mark.parametrize("decode", [fixed.decode, floating.decode])
@pytest.mark.parametrize("name", ["cc-wifi-57", "cc-lte-40", "cc-dvb-35"])
def test_erasures_give_zeros_and_no_frames_give_none(decode, name):
    code = get_code(name)
    assert not decode(code, np.zeros(code.n, dtype=int)).bits.any()
    assert decode(code, np.zeros((0, code.n), dtype=int)).bits.shape == (0, code.k)


@pytest.mark.parametrize("decode", [fixed.decode, floating.decode, trace_frame])
@pytest.mark.parametrize(
    ("options", "reason"),
    [
        (Options(soft=True), "has no soft output"),
        *[
            (Options(stop=stop), f"the {stop} stop is for codes that iterate")
            for stop in ("parity", "crc24a", "crc24b", "unchanged")
        ],
    ],
)
def test_what_viterbi_cannot_give_is_refused(decode, options, reason):
    with pytest.raises(UdecError, match=reason):
        decode(get_code("cc-lte-40"), np.zeros(120, dtype=int), options)
