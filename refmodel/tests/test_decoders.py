"""The turbo decoders on real codes, including inputs that have troubled other decoders."""

from itertools import product

import numpy as np
import pytest

from udec.builds import load_build
from udec.channel import to_port
from udec.codes import TurboCode, all_codes, get_code
from udec.decoders import Algorithm, fixed, floating
from udec.decoders.component import ComponentDecoder
from udec.error_rate import noisy_frames
from udec.errors import UdecError
from udec.options import Options, Schedule

each_family = pytest.mark.parametrize(
    "code",
    [
        get_code(name)
        for name in [
            "lte-turbo-264",
            "wimax-ctc-240",
            "dvb-rcs-424",
            "umts-turbo-201",
            "homeplug-128",
            "cdma2000-turbo-186",
            "dvb-rcs2-304",
        ]
    ],
    ids=lambda c: c.name,
)
each_schedule = pytest.mark.parametrize("schedule", Schedule)


@pytest.mark.long
def test_every_size_corrects_a_noisy_frame():
    """Of UMTS's 5,075 sizes, every 317th."""
    codes = [code for code in all_codes(variants=True) if isinstance(code, TurboCode)]
    codes = [code for code in codes if code.family != "umts-turbo" or code.k % 317 == 42]
    large = load_build("large")
    for number, code in enumerate(codes):
        bits, llrs = noisy_frames(code, 4.0, seed=1, numbers=range(1))
        assert ((llrs < 0) != code.encode(bits)).any()
        options = Options(iterations=3, schedule=list(Schedule)[number % 2])
        decoded = fixed.decode(code, to_port(llrs), options, large)
        assert np.array_equal(decoded.bits, bits), code.name


@pytest.mark.parametrize("rate", get_code("dvb-rcs-424").puncturing)
def test_every_dvb_rcs_rate_corrects_noisy_frames(rate):
    code = get_code("dvb-rcs-424", rate)
    bits, llrs = noisy_frames(code, 5.5, seed=1, numbers=range(8))
    assert np.array_equal(fixed.decode(code, to_port(llrs)).bits, bits)


@each_family
@each_schedule
def test_a_frame_decodes_alike_in_a_batch_and_in_a_trace(code, schedule):
    bits, llrs = noisy_frames(code, 0.0, seed=2, numbers=range(35))
    port, options = to_port(2 * llrs), Options(schedule=schedule)
    batch = fixed.decode(code, port, options)
    assert (batch.bits != bits).any()
    for frame in (0, 31, 32, 34):
        trace = fixed.trace_frame(code, port[frame], options)
        assert np.array_equal(trace.bits, batch.bits[frame])
        assert (trace.iterations, trace.clipped) == (batch.iterations[frame], batch.clipped[frame])


@each_schedule
def test_binary_extrinsics_change_only_sign_with_the_codeword(schedule):
    code, options = get_code("lte-turbo-264"), Options(schedule=schedule)
    bits, llrs = noisy_frames(code, 0.5, seed=3, numbers=range(1))
    signs = 1 - 2 * code.encode(bits[0]).astype(int)
    sent = fixed.trace_frame(code, to_port(llrs[0]), options).extrinsics
    all_zero = fixed.trace_frame(code, to_port(llrs[0] * signs), options).extrinsics
    own_order = np.array([bits[0], bits[0, code.permutation]], dtype=int).reshape(2, -1, 2)
    assert np.array_equal(sent, all_zero * (1 - 2 * own_order))


@pytest.mark.parametrize("name", ["dvb-rcs-1504", "dvb-rcs-1504-swap-even"])
def test_dvb_rcs_decodes_from_parity_as_far_as_parity_tells(name):
    """This needs the interleaver's direction and the swap right, which a clean frame does not.

    Parity cannot tell everything: inverting B in every unswapped couple leaves it as it was.
    One of those bits settles the rest.
    """
    code = get_code(name)
    hidden = np.zeros(code.k, dtype=bool)
    hidden[2 * code.permutation[~code.swap] + 1] = True
    assert not code.encode(hidden).reshape(-1, 6)[:, 2:].any()

    bits = np.random.default_rng(4).integers(0, 2, (4, code.k))
    clean = 4 - 8 * code.encode(bits).astype(float)
    llrs = clean * np.resize([0, 0, 1, 1, 1, 1], code.n)
    assert np.array_equal(fixed.decode(code, to_port(llrs)).bits, bits * ~hidden)

    one_bit = code.positions(0).systematic.ravel()[hidden][0]
    llrs[:, one_bit] = clean[:, one_bit]
    assert np.array_equal(fixed.decode(code, to_port(llrs)).bits, bits)
    assert np.array_equal(floating.decode(code, llrs).bits, bits)


@each_family
def test_a_frame_times_16_is_clipped_and_counted_and_a_shift_restores_it(code):
    bits, llrs = noisy_frames(code, 4.0, seed=5, numbers=range(4))
    loud = to_port(16 * llrs)
    decoded = fixed.decode(code, loud)
    assert np.array_equal(decoded.bits, bits)
    assert np.array_equal(decoded.clipped, (np.abs(loud) > 31).sum(axis=1))
    assert not fixed.decode(code, loud, Options(input_shift=2)).clipped.any()


@pytest.mark.parametrize("name", ["wifi-ldpc-648-1/2", "cc-wifi-100"])
def test_ldpc_and_viterbi_clip_and_count_a_frame_times_16_and_minus_128(name):
    """With a shift of 1, 63 is the largest input that is not clipped."""
    code, options = get_code(name), Options(input_shift=1, input_limit=0)
    bits, llrs = noisy_frames(code, 6.0, seed=5, numbers=range(4))
    loud = np.vstack([to_port(16 * llrs), np.full(code.n, -128, np.int8)])
    decoded, within = (fixed.decode(code, port, options) for port in (loud, loud.clip(-63, 63)))
    assert np.array_equal(decoded.bits[:4], bits)
    assert np.array_equal(decoded.bits, within.bits)
    assert np.array_equal(decoded.clipped, (np.abs(loud.astype(int)) > 63).sum(axis=1))
    assert not within.clipped.any()


@each_family
@each_schedule
def test_minus_128_does_not_wrap(code, schedule):
    options = Options(schedule=schedule)
    lowest, limit = (
        fixed.trace_frame(code, np.full(code.n, value, np.int8), options) for value in (-128, -31)
    )
    assert (lowest.clipped, limit.clipped) == (code.n, 0)
    assert np.array_equal(lowest.extrinsics, limit.extrinsics)


@each_family
def test_an_erased_frame_gives_zeros(code):
    trace = fixed.trace_frame(code, np.zeros(code.n, np.int8))
    assert not trace.extrinsics.any()
    assert not trace.decisions.any()


@each_family
@pytest.mark.parametrize("algorithm", [Algorithm.MAX_LOG, Algorithm.LOG_MAP])
def test_floating_point_takes_infinite_llrs(code, algorithm):
    bits = np.random.default_rng(6).integers(0, 2, (2, code.k))
    llrs = np.where(code.encode(bits), -np.inf, np.inf)
    assert np.array_equal(floating.decode(code, llrs, algorithm=algorithm).bits, bits)


def test_log_map_gives_the_exact_probabilities():
    code, steps = get_code("dvb-rcs-96"), 3
    llrs = np.random.default_rng(7).normal(0, 2, (1, code.n))
    likelihood = np.zeros((steps, 4))
    for first, inputs in product(range(8), product(range(4), repeat=steps)):
        state, metric = first, 0.0
        for u, (a, b, y, _, w, _) in zip(inputs, llrs.reshape(-1, 6), strict=False):
            metric -= np.dot(
                [*divmod(u, 2), *divmod(code.trellis.parity[state, u], 2)], [a, b, y, w]
            )
            state = code.trellis.next_state[state, u]
        likelihood[range(steps), inputs] += np.exp(metric)
    systematic = -llrs.reshape(-1, 6)[:steps, :2] @ [[0, 0, 1, 1], [0, 1, 0, 1]]

    decoder = ComponentDecoder(code, 0, llrs, log_map=True)
    extrinsic = decoder.sweep(slice(0, steps), decoder.any_state, decoder.any_state).extrinsic
    assert extrinsic[..., 0] + systematic == pytest.approx(np.log(likelihood / likelihood[:, :1]))


@pytest.mark.parametrize("log_map", [False, True])
def test_a_bits_extrinsic_holds_its_partners_input_but_not_its_own(log_map):
    code, steps = get_code("homeplug-128"), slice(0, 8)
    llrs = np.random.default_rng(8).normal(0, 2, (1, code.n)).repeat(2, axis=0)
    llrs[1, code.positions(0).systematic[4, 0]] += 9
    decoder = ComponentDecoder(code, 0, llrs, log_map=log_map)
    decoder.sweep(steps, decoder.any_state, decoder.any_state)
    a, b = decoder.bit_extrinsics(steps)[4]
    assert a[0] == pytest.approx(a[1])
    assert b[0] != pytest.approx(b[1])


@pytest.mark.parametrize(
    "decode", [floating.decode, lambda c, x, o: fixed.decode(c, to_port(x), o)]
)
def test_bit_level_exchange_changes_only_double_binary_codes(decode):
    for name, changes in (("lte-turbo-104", False), ("dvb-rcs-96", True)):
        code = get_code(name)
        llrs = noisy_frames(code, 0.0, seed=9, numbers=range(2))[1]
        off, on = (decode(code, llrs, Options(soft=True, bit_level=flag)) for flag in (False, True))
        assert (off.soft != on.soft).any() == changes


def test_an_unknown_algorithm_is_refused():
    with pytest.raises(UdecError, match="max-log or log-map"):
        floating.decode(get_code("lte-turbo-40"), np.zeros(132), algorithm="sova")


def test_an_empty_batch_gives_no_frames():
    code = get_code("lte-turbo-40")
    assert fixed.decode(code, np.zeros((0, code.n), np.int8)).bits.shape == (0, 40)


@pytest.mark.parametrize(
    ("llrs", "reason"),
    [
        (np.zeros(131, np.int8), "frames of 132"),
        (np.zeros((2, 132), np.int8), "one frame"),
        (np.ones(132), "to_port"),
        (np.full(132, 128), "-128 to 127"),
    ],
)
def test_bad_port_llrs_are_refused(llrs, reason):
    with pytest.raises(UdecError, match=reason):
        fixed.trace_frame(get_code("lte-turbo-40"), llrs)
