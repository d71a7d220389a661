"""The LDPC decoders, against a second reading of their rules and on troublesome inputs.

The oracle knows only the expanded matrix. It has no running minima, and no table of corrections.
"""

from dataclasses import replace
from itertools import product
from math import exp, log1p, prod

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from udec.builds import load_build
from udec.channel import to_port
from udec.codes import LdpcCode, SparseCode, all_codes, get_code
from udec.decoders import fixed, floating
from udec.decoders.floating import sum_product
from udec.decoders.layered import trace_frame
from udec.error_rate import noisy_frames
from udec.errors import UdecError
from udec.options import Options

LARGE, ENGINE = load_build("large"), load_build("satellite")
WIFI = get_code("wifi-ldpc-648-1/2")

each_algorithm = pytest.mark.parametrize("algorithm", ["min-sum", "sum-product"])


def magnitude(own, others, options, largest):
    if options.check_node != "three-min":
        return max(0, (options.scale * min([largest, *map(abs, others)]) + options.rounding) // 16)

    def combined(a, b):
        return max(0, min(a, b) - round(4 * log1p(exp(-abs(a - b) / 4))))

    m1, m2, m3, *_ = sorted([*map(abs, [own, *others]), *[largest] * 3])
    rest = combined(m2, m3)
    if min(abs(own), largest) > m1:
        return combined(m1, rest)
    return rest - rest // 16 if len(others) >= 16 else rest


def oracle(matrix, z, information, port, options, build):
    """Return the sweeps, each {(row, bit): (message, posterior)}, and how the frame ended.

    Each z rows read together, and then write, diagonal by diagonal.
    """
    channel_max, message_max, posterior_max = (
        2 ** (bits - 1) - 1
        for bits in (build.channel_bits, build.message_bits, build.posterior_bits)
    )
    channel_max = min(channel_max, options.input_limit or channel_max)
    shifted = [int(llr / 2**options.input_shift) for llr in port]
    channel = [max(-channel_max, min(channel_max, value)) for value in shifted]
    clipped = sum(abs(value) > channel_max for value in shifted)

    posteriors, sweeps, decisions, result = list(channel), [], [], None
    for iteration in range(1, options.iterations + 1):
        previous, sweep = sweeps[-1] if sweeps else {}, {}
        for first in range(0, len(matrix), z):
            ones = [(first + t, bit) for t, bit in np.argwhere(matrix[first : first + z]).tolist()]
            old = {one: previous.get(one, [0])[0] for one in ones}
            inputs = {one: posteriors[one[1]] - old[one] for one in ones}
            for row, bit in sorted(ones, key=lambda one: (one[1] - one[0]) % z):
                others = [value for (r, b), value in inputs.items() if r == row and b != bit]
                size = magnitude(inputs[row, bit], others, options, message_max)
                message = size * prod(-1 if value < 0 else 1 for value in others)
                posterior = posteriors[bit] + message - old[row, bit]
                posteriors[bit] = max(-posterior_max, min(posterior_max, posterior))
                sweep[row, bit] = (message, posteriors[bit])
        sweeps.append(sweep)
        if result:
            break
        word = [int(value < 0) for value in posteriors]
        decisions.append([word[bit] for bit in information])
        holds = {
            "none": False,
            "parity": not (matrix @ word % 2).any(),
            "unchanged": decisions[-2:-1] == decisions[-1:],
        }
        if any(channel) and holds[options.stop]:
            result = (list(posteriors), iteration, True, clipped)
    return sweeps, result or (posteriors, options.iterations, False, clipped)


def ones_by_edge(code, matrix):
    """Return the (row, bit) that a trace has at each [edge, check]."""
    if isinstance(code, SparseCode):
        return [[(row, bit)] for row, bit in np.argwhere(matrix).tolist()]
    return [
        [(layer * code.z + t, column * code.z + (t + shift) % code.z) for t in range(code.z)]
        for layer, column, shift in code.edges.tolist()
    ]


def assert_equals_the_oracle(code, matrix, port, options, build):
    """`matrix` has its rows in the order of decoding."""
    information = code.information_positions
    sweeps, (last, iterations, stopped, clipped) = oracle(
        matrix, code.z, information, port.tolist(), options, build
    )
    word = [int(value < 0) for value in last]
    status = [iterations, stopped and options.stop == "parity", clipped]
    trace = trace_frame(code, port, options, build)
    assert [trace.word.tolist(), trace.iterations, trace.passed, trace.clipped] == [word, *status]
    assert trace.stopped == stopped
    assert np.stack([trace.messages, trace.posteriors], axis=-1).tolist() == [
        [[list(sweep[one]) for one in ones] for ones in ones_by_edge(code, matrix)]
        for sweep in sweeps
    ]
    bits = np.array(word)[information]
    soft = (np.array(last)[information] * 2**options.input_shift).clip(-127, 127)
    decoded = fixed.decode(code, port, replace(options, soft=True), build)
    assert trace.soft.tolist() == decoded.soft[0].tolist() == soft.tolist()
    assert trace.bits.tolist() == decoded.bits[0].tolist() == bits.tolist()
    assert [decoded.iterations[0], decoded.passed[0], decoded.clipped[0]] == status
    assert trace.checked == decoded.checked[0] == (options.stop == "parity")
    return trace


@settings(max_examples=120, deadline=None, derandomize=True, database=None)
@given(
    seed=st.integers(0, 2**32),
    z=st.integers(1, 7),
    noise=st.sampled_from([(0, 3), (4, 5), (20, 25), (100, 60), (0, 300)]),
    options=st.builds(
        Options,
        iterations=st.integers(1, 5),
        scale=st.integers(1, 16) | st.just(16),
        rounding=st.integers(-128, 15) | st.integers(-16, 15),
        input_shift=st.integers(0, 3),
        input_limit=st.just(0) | st.integers(0, 63),
        stop=st.sampled_from(["parity", "none", "unchanged"]),
    ),
    widths=st.sampled_from(
        [(6, 8, 6), (6, 9, 7), (6, 7, 5), (4, 6, 4), (6, 6, 6), (8, 10, 8), (8, 8, 4)]
    ),
)
def test_random_matrices_equal_the_oracle(
    expand, with_more_diagonals, seed, z, noise, options, widths
):
    rng = np.random.default_rng(seed)
    base = rng.integers(0, z, (rng.integers(1, 6), 7))
    for row in base:
        row[rng.permutation(7)[: rng.integers(6)]] = -1
    code = LdpcCode.from_base("mine", z, base, [1, 4])
    port = rng.normal(*noise, code.n).clip(-128, 127).astype(np.int8)
    names = ("channel_bits", "posterior_bits", "message_bits")
    build, engine = (replace(b, **dict(zip(names, widths, strict=True))) for b in (LARGE, ENGINE))
    assert_equals_the_oracle(code, expand(base, z), port, options, build)
    assert_equals_the_oracle(code.with_table(), expand(base, z), port, options, build)

    base[0, (base < 0).all(axis=0)] = 0  # the engine takes no empty column
    base = with_more_diagonals(base, z, rng)
    code = LdpcCode.from_base("mine", z, base, [1, 4])
    three_min = replace(options, scale=None, rounding=None, check_node="three-min")
    chosen = three_min if rng.random() < 0.7 else options
    assert_equals_the_oracle(code, expand(base, z), port, chosen, engine)

    # Checks of any degree from 1, and perhaps empty columns.
    rows = [rng.permutation(code.n)[: rng.integers(1, 8)] for _ in range(rng.integers(1, code.n))]
    irregular = SparseCode.from_rows("mine", code.n, rows)
    checks = np.split(irregular.edge_bits, irregular.layer_starts[1:-1])
    matrix = np.array([np.isin(range(code.n), check) for check in checks], dtype=int)
    assert_equals_the_oracle(irregular, matrix, port, options, build)


@pytest.mark.parametrize(
    ("name", "rate"), [("wimax-ldpc-576-2/3a", None), ("nr-ldpc-bg2-9", "1/2")]
)
def test_a_table_changes_no_result(name, rate):
    code, options = get_code(name, rate), Options(soft=True)
    llrs = noisy_frames(code, 2.0, seed=4, numbers=range(24))[1]
    for decode in (
        lambda code: fixed.decode(code, to_port(llrs), options, LARGE),
        lambda code: floating.decode(code, llrs, options),
        lambda code: floating.decode(code, llrs, options, "sum-product"),
    ):
        plain, with_table = decode(code), decode(code.with_table())
        assert len(set(plain.iterations)) > 1
        assert all(map(np.array_equal, plain, with_table))


@pytest.mark.parametrize("name", ["cmmb-ldpc-9216-3/4", "dvb-s2-ldpc-16200-3/4"])
def test_cmmb_and_dvb_s2_correct_noisy_frames(name):
    code = get_code(name)
    bits, llrs = noisy_frames(code, 3.2, seed=1, numbers=range(2))
    for decoded in (fixed.decode(code, to_port(llrs), build=LARGE), floating.decode(code, llrs)):
        assert np.array_equal(decoded.bits, bits)
        assert decoded.passed.all()


@each_algorithm
def test_in_floating_point_a_check_of_one_bit_fixes_it_at_0(algorithm):
    code = SparseCode.from_rows("mine", 4, [[3], [0, 3], [0, 1, 2]])
    decoded = floating.decode(code, [-2, -1, -3, -4], algorithm=algorithm)
    assert (decoded.bits.tolist(), decoded.passed.tolist()) == ([[1]], [True])


@pytest.mark.parametrize(("ebn0", "passes"), [(3.0, True), (-1.0, False)])
def test_a_standard_code_equals_the_oracle(expand, ebn0, passes):
    port = to_port(noisy_frames(WIFI, ebn0, seed=1, numbers=range(1))[1][0])
    options = Options(
        iterations=6, scale=16, rounding=-16, input_shift=1, input_limit=12, stop="parity"
    )
    trace = assert_equals_the_oracle(WIFI, expand(WIFI.full_base, 27), port, options, LARGE)
    assert (trace.passed, len(trace.messages)) == (passes, trace.iterations + passes)


def test_three_min_on_either_side_of_a_heavy_check(expand):
    rng = np.random.default_rng(1)
    base = rng.integers(0, 3, (2, 17))
    base[0, 5] = -1
    code = LdpcCode.from_base("mine", 3, base)
    options = Options(4, input_shift=0, input_limit=0, stop="none", check_node="three-min")
    port = rng.integers(20, 32, code.n).astype(np.int8)
    assert_equals_the_oracle(code, expand(base, 3), port, options, ENGINE)


def test_a_pass_in_the_last_iteration_counts_and_has_no_further_sweep():
    port = to_port(noisy_frames(WIFI, 4.0, seed=1, numbers=range(1))[1][0])
    needed = trace_frame(WIFI, port).iterations
    enough, short = (trace_frame(WIFI, port, Options(limit)) for limit in (needed, needed - 1))
    assert (enough.passed, len(enough.messages)) == (True, needed)
    assert (short.passed, len(short.messages)) == (False, needed - 1)


def test_every_code_corrects_a_noisy_frame():
    for code in all_codes(variants=True):
        if isinstance(code, LdpcCode):
            bits, llrs = noisy_frames(code, 6.0, seed=1, numbers=range(1))
            build = ENGINE if code.family.startswith("ccsds") else LARGE
            decoded = fixed.decode(code, to_port(llrs), build=build)
            assert np.array_equal(decoded.bits, bits), code.name
            assert decoded.passed[0], code.name


def test_a_frame_decodes_alike_in_a_batch_and_alone():
    port = to_port(noisy_frames(WIFI, 1.5, seed=2, numbers=range(35))[1])
    batch = fixed.decode(WIFI, port)
    assert set(batch.passed) == {False, True}
    for frame, bits, iterations, passed in zip(port, *batch[:2], batch.passed, strict=True):
        trace = trace_frame(WIFI, frame)
        assert np.array_equal(trace.bits, bits)
        assert (trace.iterations, trace.passed) == (iterations, passed)
        assert passed != WIFI.syndrome(trace.word).any()


@pytest.mark.parametrize("z", [24, 27, 32, 96])
def test_no_pass_with_only_the_last_check_unsatisfied(z):
    """NR's last column has one edge, and with every message 0 the decisions are the input's."""
    base = np.fmod(get_code("nr-ldpc-bg2-384").full_base, z)
    code, silent = LdpcCode.from_base("mine", z, base), Options(scale=1, rounding=-128)
    word = code.encode(np.random.default_rng(z).integers(0, 2, code.k))
    words = np.array([word, word])
    words[1, -1] ^= 1
    assert np.flatnonzero(code.syndrome(words[1])).tolist() == [code.layers * z - 1]
    llrs = 1.0 - 2 * words
    for decoded in (
        fixed.decode(code, to_port(llrs), silent, LARGE),
        floating.decode(code, llrs, silent),
    ):
        assert (decoded.passed.tolist(), decoded.iterations.tolist()) == ([True, False], [1, 10])


def test_an_erased_frame_never_passes():
    """The input shift erases the second frame too. The third is the zero word, faintly."""
    port = np.array([[0] * WIFI.n, [1, -1] * WIFI.k, [0] * (WIFI.n - 1) + [2]])
    decoded = fixed.decode(WIFI, port, Options(input_shift=1))
    assert not decoded.bits.any()
    assert decoded.passed.tolist() == [False, False, True]
    assert decoded.iterations.tolist() == [10, 10, 1]
    assert not floating.decode(WIFI, port[0]).passed[0]


def test_minus_128_does_not_wrap():
    options = Options(input_shift=1, input_limit=0)
    lowest, limit = (trace_frame(WIFI, np.full(WIFI.n, v, np.int8), options) for v in (-128, -63))
    assert (lowest.clipped, limit.clipped) == (WIFI.n, 0)
    assert np.array_equal(lowest.posteriors, limit.posteriors)


@each_algorithm
def test_floating_point_takes_infinite_llrs_for_any_number_of_iterations(algorithm):
    bits = np.random.default_rng(6).integers(0, 2, (1, WIFI.k))
    llrs = np.where(WIFI.encode(bits), -np.inf, np.inf)
    llrs[:, :50] = 0
    decoded = floating.decode(WIFI, llrs, Options(iterations=255, stop="none"), algorithm)
    assert np.array_equal(decoded.bits, bits)


@pytest.mark.parametrize(("input_shift", "rounding"), [(0, -32), (1, -16), (1, 0)])
def test_floating_point_min_sum_is_fixed_point_when_nothing_rounds(input_shift, rounding):
    llrs = np.round(noisy_frames(WIFI, 0.5, seed=3, numbers=range(4))[1]).clip(-7, 7)
    options = Options(iterations=4, scale=16, rounding=rounding, input_shift=input_shift)
    wide = replace(LARGE, posterior_bits=10, message_bits=8)
    expected = fixed.decode(WIFI, to_port(llrs), options, wide).bits
    assert np.array_equal(floating.decode(WIFI, llrs, options).bits, expected)


def test_sum_product_gives_the_exact_probabilities_on_a_tree():
    code = LdpcCode.from_base("tree", 1, [[0, 0, 0, -1, -1, -1], [-1, -1, 0, 0, 0, 0]])
    llrs = np.array([0.3, -1.2, 0.0, 2.0, -0.7, 1.1])
    words = np.array([word for word in product((0, 1), repeat=6) if not code.syndrome(word).any()])
    likelihoods = np.exp(-(words @ llrs))
    posteriors, messages = llrs.copy(), np.zeros(code.edge_bits.shape)
    for _ in range(2):
        sum_product(code.layer_starts, code.edge_bits, posteriors, messages)
    assert posteriors == pytest.approx(np.log(likelihoods @ (1 - words) / (likelihoods @ words)))


def test_an_empty_batch_gives_no_frames():
    assert fixed.decode(WIFI, np.zeros((0, WIFI.n), np.int8)).bits.shape == (0, WIFI.k)
    assert WIFI.encode(np.zeros((0, WIFI.k))).shape == (0, WIFI.n)


def test_a_turbo_algorithm_is_refused():
    with pytest.raises(UdecError, match="min-sum or sum-product, not 'log-map'"):
        floating.decode(WIFI, np.zeros(WIFI.n), algorithm="log-map")
