"""The block-parallel engine in the library: its forms of the codes, its words, and its refusals."""

import json
import re
from dataclasses import replace

import numpy as np
import pytest

from udec import Decoder, UdecError, all_codes, awgn, decode, get_code, iss
from udec.builds import load_build
from udec.channel import to_port
from udec.codes import LdpcCode, crc
from udec.codes.block_form import block_form
from udec.codes.parity_check import NO_BIT
from udec.decoders import fixed, floating
from udec.decoders.arithmetic import HEAVY_DEGREE
from udec.error_rate import noisy_frames
from udec.host import control_words, resident_program
from udec.host.formats import EDGE
from udec.matching import RateMatcher, nr_transport_block
from udec.options import Options

ENGINE = load_build("satellite")
SATELLITE = [code for code in all_codes() if code.family in ("dvb-s2-ldpc", "ccsds-ldpc")]
TC, C2 = get_code("ccsds-tc-ldpc-64"), get_code("ccsds-ldpc-7154")


def checks(code):
    """Return the matrix's rows in no order, each as the sum of a random number for each bit."""
    weights = np.random.default_rng(1).integers(1 << 56, size=code.mother_n)
    touched = np.where(code.edge_bits == NO_BIT, 0, weights[code.edge_bits])
    return np.sort(np.add.reduceat(touched, code.layer_starts[:-1]), axis=None)


def same(first, second):
    return all(map(np.array_equal, first, second))


@pytest.mark.parametrize(
    "code",
    [
        *(pytest.param(code, marks=[pytest.mark.long] * (code.n == 64800)) for code in SATELLITE),
        get_code("nr-ldpc-bg1-6", "22/30"),
        get_code("ccsds-ldpc-4096-1/2", "1/2"),
    ],
    ids=lambda code: code.name,
)
def test_a_form_has_the_checks_of_its_code(code):
    form = block_form(code)
    assert form.z <= 360
    assert np.array_equal(checks(form), checks(code))
    assert (form.k, form.n, form.rate) == (code.k, code.n, code.rate)
    assert (form.edge_bits == NO_BIT).sum() == (code.family == "dvb-s2-ldpc")
    assert block_form(form) is form
    # The fast path leaves the masked edge out of its check's degree.
    assert code.family != "dvb-s2-ldpc" or form.row_degrees[0] != HEAVY_DEGREE


def test_the_order_of_the_layers():
    nr, dvb = get_code("nr-ldpc-bg1-6", "22/25"), get_code("dvb-s2-ldpc-16200-8/9")
    assert block_form(nr).row_degrees.tolist() == nr.row_degrees.tolist()[::-1] == [3, *[19] * 4]
    parity = [column - 40 for _, column, _ in block_form(dvb).edges.tolist() if column >= 40]
    assert parity == [0, 4, 1, 2, 3, 4, 0, 1, 2, 3]


def test_the_masked_edge_is_in_no_check():
    form = block_form(get_code("dvb-s2-ldpc-16200-8/9"))
    last = np.arange(form.n) == form.n - 1
    assert form.syndrome(last).sum() == 1
    bits, llrs = noisy_frames(form, 4.5, 1, range(8))
    assert form.encode(bits)[:, -1].any()
    for decoded in (
        fixed.decode_plainly(form, to_port(llrs), build=ENGINE),
        floating.decode(form, llrs[:3]),
        floating.decode(form, llrs[:3], algorithm="sum-product"),
    ):
        assert decoded.passed.all()


@pytest.mark.parametrize(
    ("name", "ebn0_db"), [("nr-ldpc-bg2-9", 1.5), ("ccsds-ldpc-4096-1/2", 1.6)]
)
def test_min_sum_gives_the_values_of_the_ring(name, ebn0_db):
    code, options = get_code(name), Options(check_node="min-sum", soft=True)
    ring = replace(load_build("large"), max_lifting=512)
    engine = replace(ENGINE, message_bits=ring.message_bits, posterior_bits=ring.posterior_bits)
    port = to_port(noisy_frames(code, ebn0_db, 1, range(8))[1])
    assert same(*(fixed.decode(code, port, options, build) for build in (ring, engine)))


def test_floating_point_adds_the_changes_of_a_block_as_fixed_point_does():
    llrs = np.round(noisy_frames(TC, 1.0, 3, range(6))[1]).clip(-5, 5)
    options = Options(iterations=3, scale=16, rounding=-16, input_shift=0, soft=True)
    wide = replace(ENGINE, posterior_bits=10, message_bits=8)
    exact = floating.decode(TC, llrs, options)
    assert same(exact, fixed.decode(TC, to_port(llrs), options, wide))
    assert not same(exact, floating.decode(TC.with_table(), llrs, options))


@pytest.mark.parametrize("frames", [2, 8])
def test_a_table_takes_the_checks_of_several_diagonals_in_turn(frames):
    llrs = noisy_frames(TC, 1.0, 3, range(frames))[1]
    forced = Decoder(TC, force_table=True, soft=True)
    assert forced.build.name == "default"
    assert same(forced(llrs), Decoder(TC.with_table(), build="default", soft=True)(llrs))


@pytest.mark.parametrize("rate", ["1/2", "2/3", "4/5"])
def test_an_ar4ja_capture_needs_no_punctured_columns(udec, rate):
    code = get_code(f"ccsds-ldpc-1024-{rate}")
    bits, llrs = noisy_frames(code, 4.0, 1, range(2))
    sent = np.delete(llrs, code.erased, axis=1)
    assert sent.shape[1] * int(rate[0]) == 1024 * int(rate[2])
    capture = "\n".join(" ".join(map(str, frame)) for frame in sent)
    out = udec(f"decode {code.name} - --rate {rate} --json", stdin=capture).out
    assert [[*map(int, json.loads(line)["bits"])] for line in out.splitlines()] == bits.tolist()


@pytest.mark.parametrize("choices", [{}, {"force_table": True}, {"backend": "float"}], ids=str)
def test_shortened_c2_knows_its_zeros_but_passes_no_silence_or_inverse(choices):
    code = get_code("ccsds-ldpc-7136")
    bits = np.random.default_rng(1).integers(0, 2, (3, code.k))
    llrs = awgn(code, code.encode(bits), 4.6, rng=1) * [[1], [0], [-1]]
    assert code.depuncture(llrs)[:2, :18].tolist() == [[np.inf] * 18, [0] * 18]
    assert code.depuncture(to_port(llrs[0]))[:18].tolist() == [127] * 18
    decoded = Decoder(code, **choices)(llrs)
    assert decoded.passed.tolist() == [True, False, False]
    assert np.array_equal(decoded.bits[0], bits[0])


def test_shortened_c2_with_the_wrong_sign_is_told_to_negate(udec):
    code = get_code("ccsds-ldpc-7136")
    llrs = -awgn(code, code.encode(np.random.default_rng(1).integers(0, 2, code.k)), 5, rng=1)
    run = udec(f"decode {code.name} - --json", stdin=" ".join(map(str, llrs)))
    assert (json.loads(run.out)["passed"], "give --negate" in run.err) == (False, True)


@pytest.mark.parametrize(
    ("stop", "choices"), [("crc16", {}), ("crc24a", {}), ("crc24b", {"check_node": "three-min"})]
)
def test_a_crc_before_filler_bits_stops_a_frame(stop, choices):
    """Zeros after a CRC multiply the frame by a power of D, so its remainder stays zero or not."""
    block = RateMatcher(get_code("nr-ldpc-bg2-16"), fillers=37)
    rng = np.random.default_rng(1)
    data = crc.attach(rng.integers(0, 2, (16, block.data_bits - crc.width(stop))), stop)
    data[8:, -1] ^= 1
    llrs = block.recover(block.match(block.encode(data), 400) * -6.0 + rng.normal(3, 2, (16, 400)))
    for frames in (slice(None), slice(6, 10)):
        decoded = decode(block.code, llrs[frames], stop=stop, **choices)
        assert np.array_equal(decoded.bits[:, block.data], data[frames])
        assert np.array_equal(decoded.passed, np.arange(16)[frames] < 8)
        assert np.array_equal(decoded.passed, decoded.iterations < 10)


def test_a_short_transport_block_stops_on_its_crc16():
    transport, bits = nr_transport_block(200, 0.5), np.random.default_rng(1).integers(0, 2, 200)
    llrs = 4.0 - 8.0 * transport.encode(bits, 480, bits_per_symbol=2)
    received = transport.decode(
        transport.recover(llrs, bits_per_symbol=2), stop=transport.block_crc
    )
    assert (transport.block_crc, received.passed) == ("crc16", True)
    assert np.array_equal(received.bits, bits)


@pytest.mark.parametrize(
    ("frame", "reason"),
    [
        ("ccsds-ldpc-7154", "one diagonal in a block"),
        ("ccsds-ldpc-4096-1/2", "Z = 512 is over its max_lifting"),
        ("wifi-ldpc-648-1/2 --check-node three-min", "engine has the three-min check node"),
        ("nr-ldpc-bg2-8 --stop crc16", "engine checks a CRC16"),
    ],
)
def test_only_the_engine_runs_it(udec, refusal, frame, reason):
    out = udec(f"ber {frame} --ebn0 6 --max-frames 16 --json").out
    assert (json.loads(out)["frames"], json.loads(out)["frame_errors"]) == (16, 0)
    assert re.search(r"build=(nr|satellite) ", udec(f"config {frame}").out)
    assert reason in refusal(f"config {frame} --build large")


@pytest.mark.parametrize(
    ("name", "decodes", "configures"),
    [
        ("nr-ldpc-bg2-8", "nr", "large"),
        ("dvb-s2-ldpc-16200-1/2", "satellite", "large"),
        ("ccsds-ldpc-1024-1/2", "satellite", "satellite"),
        ("ccsds-tc-ldpc-64", "satellite", "satellite"),
        ("wifi-ldpc-648-1/2", "default", "default"),
    ],
)
def test_words_for_hardware_keep_their_build(udec, name, decodes, configures):
    assert Decoder(get_code(name)).build.name == decodes
    assert f"build={configures} " in udec(f"config {name}").out
    assert not Decoder(get_code(name), force_table=True).build.has_engine


def test_a_code_with_a_table_is_not_for_the_engine():
    code = get_code("nr-ldpc-bg2-16")
    assert Decoder(code.with_table()).settings() == Decoder(code, force_table=True).settings()
    assert np.array_equal(*(RateMatcher(c).positions(500) for c in (code, code.with_table())))


@pytest.mark.parametrize(
    ("base", "reason"),
    [
        ([[0] * 33], "a row degree of 33 is over its max_degree of 32"),
        ([[-1, 0, 0]], "column 0 has none"),
        ([[0] * 30 + [-1] * 30, [-1] * 30 + [0] * 30] * 14, "840 circulants are over"),
        ([[0, 1]] * 136, "136 layers are over its max_rounds of 135"),
    ],
)
def test_the_engines_limits(base, reason):
    with pytest.raises(UdecError, match=reason):
        Decoder(LdpcCode.from_base("mine", 4, base, [0]), build="satellite")


def test_split_circulants_have_only_the_parity_stop():
    with pytest.raises(UdecError, match="no unchanged stop; use parity"):
        Decoder(C2, stop="unchanged")


@pytest.mark.parametrize("name", ["nr-ldpc-bg1-6", "dvb-s2-ldpc-16200-5/6", "ccsds-ldpc-7136"])
def test_the_words_have_each_layers_circulants_and_a_blocks_shifts_rise(name):
    form = block_form(get_code(name))
    words = control_words(get_code(name), Options(), ENGINE)[4:]
    columns = {word & 0xFFFF: at for at, word in enumerate(words[: form.columns])}
    edges, layer = [], 0
    for word in words[form.columns :]:
        edges.append([layer, columns[word & 0xFFFF], EDGE.unpack(word)["shift"]])
        layer += EDGE.unpack(word)["ends_layer"]
    assert sorted(edges, key=lambda edge: edge[:2]) == form.edges.tolist() != edges


@pytest.mark.parametrize("stop", ["none", "parity", "crc16", "unchanged"])
@pytest.mark.parametrize("soft", [False, True])
def test_the_instruction_set_simulator_equals_the_model(stop, soft):
    options = Options(stop=stop, soft=soft, iterations=4)
    port = to_port(noisy_frames(TC, 2.5, 1, range(12), stop if stop == "crc16" else None)[1])
    expected = fixed.decode(TC, port, options, ENGINE)
    assert same(iss.decode(resident_program(), TC, port, options, ENGINE), expected)
    assert stop == "none" or len(set(expected.iterations)) > 1


def test_the_ring_refuses_interleaved_columns():
    form = block_form(LdpcCode.from_base("mine", 386, [[0, 2]]))
    with pytest.raises(UdecError, match="no interleaved columns"):
        Decoder(form, build="large")


def test_three_min_has_one_setting_and_a_scale_means_min_sum():
    for code in (TC, get_code("nr-ldpc-bg1-8"), get_code("dvb-s2-ldpc-16200-8/9")):
        found = Decoder(code, check_node="three-min").settings()
        assert (found["input_shift"], found["input_limit"]) == (0, 27)
    assert Decoder(C2).settings()["check_node"] == "three-min"
    assert Decoder(C2, scale=12).settings()["check_node"] == "min-sum"


def test_the_engine_runs_the_algorithm_that_a_caller_names():
    assert Decoder(TC, algorithm="min-sum").settings()["check_node"] == "min-sum"
    assert replace(Decoder(TC), backend="model").settings()["check_node"] == "three-min"
    with pytest.raises(UdecError, match="not both"):
        Decoder(TC, algorithm="min-sum", check_node="three-min")


@pytest.mark.parametrize(("flags", "rule"), [("", "three-min"), ("--algorithm min-sum", "min-sum")])
def test_the_engine_runs_the_algorithm_that_a_command_names(udec, flags, rule):
    out = udec(f"ber {TC.name} --ebn0 6 --max-frames 8 --json {flags}").out
    assert json.loads(out)["algorithm"] == rule


@pytest.mark.parametrize(
    ("name", "choices", "reason"),
    [
        ("ccsds-tc-ldpc-64", {"check_node": "three-min", "scale": 12}, "takes no scale"),
        ("cmmb-ldpc-9216-1/2", {"check_node": "three-min"}, "only the block-parallel engine"),
        ("lte-turbo-40", {"stop": "crc16"}, "crc16 stop is for LDPC codes"),
    ],
)
def test_options_that_nothing_runs_are_refused(name, choices, reason):
    with pytest.raises(UdecError, match=reason):
        Decoder(get_code(name), **choices)
