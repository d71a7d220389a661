"""The fast path, with frames in vector lanes, against the plain specification."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from udec.builds import load_build, shipped_builds
from udec.channel import to_port
from udec.codes import ConvolutionalCode, LdpcCode, SparseCode, TurboCode, all_codes, crc, get_code
from udec.decoders import Decoded, fixed, simd
from udec.decoders.simd import ports, turbo, windows
from udec.error_rate import noisy_frames
from udec.errors import UdecError
from udec.options import Options, StopRule, ldpc

ENGINE = load_build("satellite")
ROOMY = replace(load_build("large"), acs_network="full", max_window=128, max_windows=256)
WIDEST = replace(ROOMY, channel_bits=8, extrinsic_bits=10, posterior_bits=10, message_bits=8)

# Each trellis costs a compilation, so these have one of every shape between them.
FOUR_STATES = {"feedback": [1, 1, 1], "parities": [[1, 0, 1], [0, 1, 0]]}
TURBO_CODES = {
    "lte": [
        get_code("lte-turbo-40"),
        get_code("umts-turbo-41"),
        TurboCode.from_permutation("shorter than its tail", [1, 0]),
    ],
    "four states": [TurboCode.from_permutation("mine", np.arange(75) * 7 % 75, **FOUR_STATES)],
    "ccsds": [
        replace(
            TurboCode.from_permutation("short", np.arange(90) * 7 % 90),
            trellis=get_code("ccsds-turbo-1784").trellis,
            joint_tail=True,
            second_parities=(0, 2),
        )
    ],
    "wimax": [get_code("wimax-ctc-48"), get_code("dvb-rcs-96")],
    "homeplug": [get_code("homeplug-128")],
    "dvb-rcs2": [get_code("dvb-rcs2-112")],
}
LDPC_CODES = [
    get_code("wimax-ldpc-576-5/6"),
    get_code("nr-ldpc-bg1-2"),
    get_code("nr-ldpc-bg2-3").with_table(),
    LdpcCode.from_base("columns", 5, [[0, 1, -1, 2], [-1, 3, 0, 4]], [1, 3]),
    SparseCode.from_rows("a lone edge", 4, [[3], [0, 3], [0, 1, 2]]),
]
ENGINE_CODES = [
    get_code("ccsds-tc-ldpc-64"),
    get_code("nr-ldpc-bg1-2"),
    LdpcCode.from_base(
        "triples", 5, [[[0, 1, 3], 1, 2, -1], [-1, 3, -1, 4], [[2, 4], 0, -1, -1]], [0]
    ),
]
CONVOLUTIONAL_CODES = [
    get_code("cc-wifi-150"),
    get_code("cc-wifi-3"),
    get_code("cc-lte-40"),
    get_code("cc-umts-1/3-70"),
    get_code("cc-dab-90", "8/16"),
    get_code("cc-ccsds-100"),
    ConvolutionalCode.from_generators("four states", 77, 3, [7, 5], "unterminated"),
]


def mixed_frames(code, count, seed, stop="none"):
    """Noisy codewords, which end at different iterations, among the hardest inputs."""
    rng = np.random.default_rng(seed)
    bits = rng.integers(0, 2, (count, code.k))
    if StopRule(stop).is_crc:
        bits = crc.attach(bits[:, : -crc.width(stop)], stop)
    signs = code.depuncture(1 - 2 * code.encode(bits).astype(int))
    shape = signs.shape
    noisy = to_port(signs * rng.uniform(1.5, 4.5, (count, 1)) + 3 * rng.standard_normal(shape))
    kinds = [
        *[noisy] * 5,
        127 * signs,
        np.where(rng.random(shape) < 0.05, -127, 127) * signs,
        rng.choice([-128, 127], shape),
        rng.integers(-128, 128, shape),
        rng.integers(-1, 2, shape),  # ties, or erasures once it is shifted
        *(np.full(shape, value) for value in (0, -128, 127)),
    ]
    return np.array(kinds)[rng.integers(len(kinds), size=count), np.arange(count)].astype(np.int8)


def assert_same(fast, plain):
    for name, ours, specified in zip(Decoded._fields, fast, plain, strict=True):
        np.testing.assert_array_equal(ours, specified, name, strict=True)


def compare(code, frames, options, build=ROOMY, exchange=True):
    assert simd.covers(code, build)
    plain = fixed.decode_plainly(code, frames, options, build, exchange=exchange)
    assert_same(simd.decode(code, frames, options, build, exchange), plain)
    return plain


@st.composite
def builds(draw):
    channel, message = draw(st.integers(4, 8)), draw(st.integers(4, 8))
    return replace(
        ROOMY,
        channel_bits=channel,
        message_bits=message,
        extrinsic_bits=draw(st.integers(max(6, channel), 10)),
        posterior_bits=draw(st.integers(max(6, channel, message), 10)),
    )


def any_options(code, **more):
    stops = ["none", "unchanged", "auto", *["crc24a", "crc24b"] * (code.k > crc.LENGTH)]
    return st.builds(
        Options,
        iterations=st.integers(1, 6),
        scale=st.none() | st.just(16) | st.integers(1, 16),
        rounding=st.none() | st.integers(-128, 15),
        input_shift=st.none() | st.integers(0, 7),
        input_limit=st.none() | st.just(0) | st.integers(0, 63),
        stop=st.sampled_from(stops),
        soft=st.sampled_from([True, True, False]),
        **more,
    )


SEEDS = st.integers(0, 2**32)
COUNTS = st.sampled_from([9, 1, 15, 16, 17, 32, 33, 64, 70])


@pytest.mark.parametrize("trellis", TURBO_CODES)
@settings(max_examples=25, deadline=None, derandomize=True, database=None)
@given(data=st.data(), build=builds(), count=COUNTS, seed=SEEDS, exchange=st.booleans())
def test_turbo_equals_the_specification(trellis, data, build, count, seed, exchange):
    code = data.draw(st.sampled_from(TURBO_CODES[trellis]))
    options = data.draw(
        any_options(
            code,
            schedule=st.sampled_from(["serial", "shuffled"]),
            asips=st.integers(1, 4),
            window=st.sampled_from([5, 1, 2, 16, 128]),
            bit_level=st.booleans(),
        )
    )
    compare(code, mixed_frames(code, count, seed, options.stop), options, build, exchange)


@settings(max_examples=120, deadline=None, derandomize=True, database=None)
@given(data=st.data(), build=builds(), count=COUNTS, seed=SEEDS)
def test_ldpc_equals_the_specification(data, build, count, seed):
    code = data.draw(st.sampled_from(LDPC_CODES))
    options = data.draw(any_options(code))
    compare(code, mixed_frames(code, count, seed, options.stop), options, build)


@settings(max_examples=60, deadline=None, derandomize=True, database=None)
@given(data=st.data(), widths=builds(), count=COUNTS, seed=SEEDS, three_min=st.booleans())
def test_the_engine_equals_the_specification(data, widths, count, seed, three_min):
    code = data.draw(st.sampled_from(ENGINE_CODES))
    options = data.draw(any_options(code))
    options = replace(options, scale=None, rounding=None) if three_min else options
    build = replace(ENGINE, **{key: getattr(widths, key) for key in ldpc.WORD_WIDTHS})
    compare(code, mixed_frames(code, count, seed, options.stop), options, build)


@pytest.mark.parametrize("name", ["dvb-s2-ldpc-16200-5/6", "ccsds-ldpc-7136"])
def test_masked_edges_and_split_circulants(name):
    code = get_code(name)
    compare(code, mixed_frames(code, 12, 7), Options(iterations=6, soft=True), ENGINE)


@settings(max_examples=40, deadline=None, derandomize=True, database=None)
@given(data=st.data(), build=builds(), count=st.sampled_from([9, 33]), seed=SEEDS)
def test_viterbi_equals_the_specification(data, build, count, seed):
    code = data.draw(st.sampled_from(CONVOLUTIONAL_CODES))
    overlaps = st.none() | st.sampled_from([8, 20])
    options = st.builds(
        Options,
        block=st.none() | st.sampled_from([12, 32]),
        warm_up=overlaps | st.just(0),
        depth=overlaps,
        input_shift=st.none() | st.integers(0, 7),
    )
    compare(code, mixed_frames(code, count, seed), data.draw(options), build)


def test_viterbi_at_full_scale_does_not_overflow():
    code = get_code("cc-dab-1200")
    compare(code, mixed_frames(code, 32, 1), Options(input_shift=0), WIDEST)


def test_single_precision_is_rounded_for_the_port_as_double_is():
    halves = np.arange(-260, 261, dtype=np.float32) / 8
    llrs = np.array([np.nextafter(halves, np.float32(end)) for end in (-np.inf, np.inf)] + [halves])
    llrs[:, 0] = -np.inf, np.inf, 3e38
    assert np.array_equal(ports.quantised(llrs.T), to_port(llrs.T))
    with pytest.raises(UdecError, match="NaN"):
        ports.quantised(np.float32([1, np.nan]))


@pytest.mark.parametrize("trellis", TURBO_CODES)
@pytest.mark.parametrize("bit_level", [False, True])
def test_the_widest_words_at_full_scale_do_not_overflow(trellis, bit_level):
    code = TURBO_CODES[trellis][0]
    options = Options(iterations=8, scale=16, asips=1, window=128, soft=True, bit_level=bit_level)
    compare(code, mixed_frames(code, 64, 1), options, WIDEST)


@pytest.mark.parametrize("count", [16, 32])
def test_turbo_in_the_lanes_of_either_kind_of_processor(count, monkeypatch):
    for module in (turbo, windows):
        monkeypatch.setattr(module, "LANES", count)
    monkeypatch.setattr(turbo, "kernel", windows.kernel.__wrapped__)
    code = get_code("lte-turbo-40")
    compare(code, mixed_frames(code, 70, 1), Options(soft=True), WIDEST)


@pytest.mark.parametrize(("posterior_bits", "message_bits"), [(8, 7), (8, 8), (9, 4), (10, 8)])
def test_ldpc_on_either_side_of_what_a_byte_holds(posterior_bits, message_bits):
    code = LDPC_CODES[0]
    build = replace(WIDEST, posterior_bits=posterior_bits, message_bits=message_bits)
    options = Options(input_shift=0, input_limit=0, scale=16, rounding=0, stop="none", soft=True)
    compare(code, mixed_frames(code, 64, 2), options, build)


@pytest.mark.parametrize(
    ("name", "stop"),
    [
        *(("lte-turbo-128", stop) for stop in ("crc24a", "unchanged")),
        *(("wimax-ldpc-576-1/2", stop) for stop in ("parity", "crc24b", "unchanged")),
    ],
)
def test_each_lane_ends_at_its_own_iteration(name, stop):
    code = get_code(name)
    frames = mixed_frames(code, 200, 3, stop)
    decoded = compare(code, frames, Options(iterations=8, stop=stop, soft=True))
    assert len(set(decoded.iterations)) >= 4
    assert set(decoded.iterations[~frames.any(axis=1)]) == {8}


def test_a_frame_that_never_stops_holds_up_only_its_own_lane(monkeypatch):
    code, passes, iterate = get_code("wimax-ldpc-576-1/2"), [], simd.LdpcLanes.iterate
    monkeypatch.setattr(simd.LdpcLanes, "iterate", lambda *a, **k: passes.append(iterate(*a, **k)))
    frames = np.full((640, code.n), 20, np.int8)
    frames[::64] = 0
    assert compare(code, frames, Options(iterations=20)).iterations.sum() == 630 + 10 * 20
    assert len(passes) < 2 * 20


@pytest.mark.parametrize(("name", "ebn0_db"), [("lte-turbo-6144", 0.5), ("wimax-ldpc-2304-1/2", 1)])
def test_the_benchmarks_codes_in_the_waterfall(name, ebn0_db):
    code = get_code(name)
    frames = to_port(noisy_frames(code, ebn0_db, 4, range(4))[1])
    compare(code, frames, Options(soft=True), load_build("default"))


def test_any_layout_of_the_input_is_read_and_left_alone():
    code = get_code("lte-turbo-40")
    frames = mixed_frames(code, 40, 5)
    frames.flags.writeable = False
    for view in (frames, frames[::-2], np.asfortranarray(frames)):
        compare(code, view, Options(soft=True))
    assert np.array_equal(frames, mixed_frames(code, 40, 5))


def test_every_family_is_covered_on_every_build():
    for code in {code.family: code for code in all_codes()}.values():
        for build in (*shipped_builds(), WIDEST):
            assert simd.covers(code, build), code.name


def test_words_that_could_overflow_a_lane_are_not_covered():
    wider = replace(WIDEST)
    object.__setattr__(wider, "extrinsic_bits", 12)  # no build may be this wide
    assert not simd.covers(get_code("lte-turbo-40"), wider)


@pytest.mark.parametrize("name", ["lte-turbo-40", "wimax-ldpc-576-1/2"])
def test_decode_takes_the_fast_path_for_a_batch_that_is_worth_it(name, monkeypatch):
    code, batches, fast = get_code(name), [], simd.decode

    def watched(code, frames, *rest):
        batches.append(len(frames))
        return fast(code, frames, *rest)

    monkeypatch.setattr(simd, "decode", watched)
    frames = mixed_frames(code, simd.FEWEST_FRAMES, 6)
    arguments = (Options(iterations=3, soft=True), WIDEST)
    for given_frames in (frames, frames[1:], frames[0], frames[:0]):
        assert_same(
            fixed.decode(code, given_frames, *arguments, exchange=False),
            fixed.decode_plainly(code, given_frames, *arguments, exchange=False),
        )
    assert batches == [simd.FEWEST_FRAMES]
