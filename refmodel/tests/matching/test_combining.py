"""The receiver's side: soft combining, known bits, NR's layers, and whole transport blocks."""

import numpy as np
import pytest

import udec
from udec.channel import awgn_llrs
from udec.codes import crc
from udec.matching import RateMatcher, lte_transport_block, nr_transport_block, wifi_packet
from udec.options import Options

QPSK = {"bits_per_symbol": 2}


def matcher(name, fillers=0, buffer=None):
    return RateMatcher(udec.get_code(name), fillers, buffer)


def clean(bits):
    return 6.0 - 12.0 * bits


@pytest.mark.parametrize(
    ("block", "known", "transmissions"),
    [
        (("lte-turbo-48", 5, 150), [0, 1, 3, 4, 6, 7, 9, 10, 12, 13], [(70, 3, 1), (400, 1, 1)]),
        (("nr-ldpc-bg2-4", 3, 170), [37, 38, 39], [(60, 2, 6), (400, 3, 4)]),
        (("wimax-ctc-48",), [], [(100, 1, 1), (300, 3, 1)]),
        (("cc-lte-40",), [], [(72, 0, 1), (500, 0, 1)]),
        (("wifi-ldpc-648-5/6", 2), [538, 539], [(600, 0, 1), (1500, 0, 1)]),
    ],
)
def test_each_llr_is_added_where_its_bit_came_from(block, known, transmissions):
    rng, block = np.random.default_rng(1), matcher(*block)
    soft, expected = None, np.zeros((3, block.code.n))
    expected[:, known] = np.inf
    for length, rv, rows in transmissions:
        llrs = rng.integers(-128, 128, (3, length), dtype=np.int8)  # whose sums must not wrap
        for index, position in enumerate(block.positions(length, rv, bits_per_symbol=rows)):
            expected[:, position] += llrs[:, index]
        before = None if soft is None else soft[1]
        soft = block.recover(llrs, rv, bits_per_symbol=rows, earlier=soft)
        assert np.array_equal(soft, expected)
        # This also shows that the call above left `earlier` as it was.
        alone = block.recover(llrs[1], rv, bits_per_symbol=rows, earlier=before)
        assert np.array_equal(alone, expected[1])
    assert not block.encode(rng.integers(0, 2, (20, block.data_bits)))[:, known].any()


def test_opposite_certainties_cancel():
    block, certain = matcher("cc-lte-40"), np.full(120, np.inf)
    assert not block.recover(np.concatenate([certain, -certain])).any()
    assert not block.recover(certain, earlier=-certain).any()


@pytest.mark.parametrize("backend", ["model", "float"])
@pytest.mark.parametrize(
    ("name", "fillers", "length", "versions"),
    [
        ("lte-turbo-512", 12, 700, (0, 2)),
        ("nr-ldpc-bg1-24", 28, 700, (0, 2)),
        ("wimax-ctc-480", 0, 672, (0, 1)),
    ],
)
def test_two_versions_decode_frames_that_each_fails_alone(name, fillers, length, versions, backend):
    rng, block = np.random.default_rng(1), matcher(name, fillers)
    data = rng.integers(0, 2, (8, block.data_bits))

    def right(soft):
        decoded = udec.decode(*block.trim(soft), backend=backend)
        return (decoded.bits[:, block.data] == data).all(axis=1)

    both = None
    for rv in versions:
        llrs = awgn_llrs(block.match(block.encode(data), length, rv), 0.0, 0.7, rng)
        assert not right(block.recover(llrs, rv)).any()
        both = block.recover(llrs, rv, earlier=both)
    assert right(both).all()


def test_shortened_bits_help_as_certain_zeros():
    rng, block = np.random.default_rng(1), matcher("wifi-ldpc-648-3/4", 300)
    data = rng.integers(0, 2, (8, block.data_bits))
    soft = block.recover(awgn_llrs(block.match(block.encode(data), 340), 4.0, 186 / 340, rng))
    assert np.array_equal(udec.decode(block.code, soft).bits[:, block.data], data)
    assert not udec.decode(block.code, np.nan_to_num(soft, posinf=0)).passed.any()


@pytest.mark.parametrize(
    ("block", "length", "rv", "layers"),
    [
        (("nr-ldpc-bg1-8",), 100, 0, 4),
        (("nr-ldpc-bg1-8",), 24 * 8, 0, 4),
        (("nr-ldpc-bg1-8",), 24 * 8 + 1, 0, 5),
        (("nr-ldpc-bg1-8", 9), 24 * 8, 0, 6),
        (("nr-ldpc-bg1-8",), 24 * 8, 1, 21),
        (("nr-ldpc-bg1-8",), 24 * 8, 3, 46),
        (("nr-ldpc-bg2-8", 0, 30 * 8), 1000, 2, 22),
    ],
)
def test_nr_keeps_the_layers_that_were_sent(block, length, rv, layers):
    block = matcher(*block)
    data = np.random.default_rng(1).integers(0, 2, (2, block.data_bits))
    soft = block.recover(clean(block.match(block.encode(data), length, rv)), rv)
    code, llrs = block.trim(soft)
    assert code.layers == layers
    assert np.array_equal(code.depuncture(llrs), soft[:, : code.mother_n])
    assert not soft[:, code.mother_n :].any()


@pytest.mark.parametrize(
    ("make", "length"),
    [
        (lambda: lte_transport_block(301), 420),
        (lambda: lte_transport_block(6130, soft_bits=16_000), 8002),
        (lambda: nr_transport_block(304, 0.7), 420),
        (lambda: nr_transport_block(8456, 0.7, tbs_lbrm=16_000), 11_002),
    ],
    ids=["lte", "lte-segmented", "nr", "nr-segmented"],
)
def test_a_transport_block_passes_after_its_retransmission(make, length):
    rng, block = np.random.default_rng(1), make()
    payload, soft = rng.integers(0, 2, (2, block.size)), None
    for rv, passes in ((0, False), (2, True)):
        llrs = awgn_llrs(block.encode(payload, length, rv, **QPSK), 0.5, 0.7, rng)
        soft = block.recover(llrs, rv, earlier=soft, **QPSK)
        received = block.decode(soft)
        assert received.passed.tolist() == [passes] * 2
        assert np.array_equal(received.bits, payload) == passes
    alone = block.decode(soft[1])
    assert (alone.passed.shape, alone.blocks_passed.shape) == ((), (len(block.blocks),))
    assert np.array_equal(alone.bits, payload[1])


@pytest.mark.parametrize(("stop", "meant"), [("auto", "crc24a"), ("none", "none")])
def test_a_transport_blocks_stop_rule_may_come_in_its_options(stop, meant):
    for choices in ({"stop": stop}, {"options": Options(stop=stop)}):
        chosen = lte_transport_block(16).with_its_stop(choices)
        assert udec.Decoder(udec.get_code("lte-turbo-40"), **chosen).options.stop == meant


def test_each_crc_of_a_transport_block_counts():
    rng, block = np.random.default_rng(1), nr_transport_block(8456, 0.7)
    llrs = clean(block.encode(rng.integers(0, 2, (3, block.size)), 12_000, **QPSK))
    llrs[1, 6000:] = llrs[0, 6000:]  # a sound code block, but of another transport block
    llrs[2, :6000] = rng.normal(size=6000)
    received = block.decode(block.recover(llrs, **QPSK))
    assert received.blocks_passed.tolist() == [[True, True], [True, True], [False, True]]
    assert received.passed.tolist() == [True, False, False]


@pytest.mark.parametrize("backend", ["model", "float"])
def test_the_zero_word_passes_only_if_it_was_sent(backend):
    block = nr_transport_block(1032, 0.8)
    payload = np.random.default_rng(1).integers(0, 2, block.size)
    parity_alone = block.recover(clean(block.encode(payload, 1200, 2, **QPSK)), 2, **QPSK)
    silence = block.recover(np.zeros(1200), **QPSK)
    zeros = block.recover(np.full(1200, 6.0), **QPSK)
    received = block.decode([parity_alone, silence, zeros], backend=backend)
    assert not received.bits.any()
    assert received.passed.tolist() == [False, False, True]
    assert not udec.decode(block.blocks[0].code, silence, backend=backend).passed


@pytest.mark.parametrize(("octets", "rate", "coded_bits"), [(10, "1/2", 208), (601, "3/4", 104)])
def test_a_wifi_packet_passes_after_it_is_sent_again(octets, rate, coded_bits):
    rng, packet = np.random.default_rng(1), wifi_packet(16 + 8 * octets, rate, coded_bits)
    payload = rng.integers(0, 2, (2, packet.size))
    sent = packet.encode(payload)
    assert sent.shape == (2, packet.symbols * coded_bits)
    first, *others = (awgn_llrs(sent, -1.0, packet.size / sent.shape[1], rng) for _ in range(4))
    soft = packet.recover(first)
    assert not packet.decode(soft).passed.any()
    for llrs in others:
        soft = packet.recover(llrs, earlier=soft)
    received = packet.decode(soft)
    assert received.passed.all()
    assert np.array_equal(received.bits, payload)


@pytest.mark.parametrize("name", ["crc8", "crc16"])
def test_a_short_crc_passes_until_a_bit_is_flipped(name):
    frames = crc.attach(np.random.default_rng(1).integers(0, 2, (3, 5)), name)
    frames[[0, 2], [0, -1]] ^= 1
    assert crc.passes(frames, name).tolist() == [False, True, False]


@pytest.mark.parametrize(
    ("call", "reason"),
    [
        (lambda: RateMatcher("lte-turbo-40"), "not its name"),
        (lambda: matcher("dvb-rcs-96"), "has no rate matching"),
        (lambda: RateMatcher(udec.get_code("nr-ldpc-bg1-8", "1/2")), "give no rate"),
        (lambda: matcher("lte-turbo-40", 40), "fillers must be .* 0 to 39"),
        (lambda: matcher("nr-ldpc-bg2-8", 65), "fillers must be .* 0 to 64"),
        (lambda: matcher("wimax-ctc-48", 1), "takes no fillers"),
        (lambda: matcher("wifi-ldpc-648-1/2", 0, 600), "no limited buffer"),
        (lambda: matcher("lte-turbo-40", 0, 1), "holds no bit"),
        (lambda: matcher("lte-turbo-40").positions(0), "length must be"),
        (lambda: matcher("lte-turbo-40").positions(80.0), "length must be a whole number"),
        (lambda: matcher("lte-turbo-40").positions(10**12), "length must be"),
        (lambda: matcher("wifi-ldpc-648-1/2", 4).positions(319), "from 320"),
        (lambda: matcher("lte-turbo-40").positions(80, 4), "rv must be"),
        (lambda: matcher("cc-lte-40").positions(80, 1), "no redundancy versions"),
        (lambda: matcher("lte-turbo-40").positions(80, **QPSK), "NR's interleaver"),
        (lambda: matcher("nr-ldpc-bg2-8").positions(81, **QPSK), "not whole symbols"),
        (lambda: matcher("lte-turbo-40", 2).match(np.ones(132), 80), "the first 2 .* must be 0"),
        (lambda: matcher("lte-turbo-40").match(np.ones(40), 80), "frames of 132"),
        (lambda: matcher("lte-turbo-40").recover([]), "expected a frame"),
        (lambda: matcher("lte-turbo-40").recover(np.ones(80, np.uint8)), "are signed"),
        (lambda: matcher("lte-turbo-40").recover([[1], [2]], earlier=[1] * 132), r"\(2, 132\)"),
        (lambda: lte_transport_block(0), "size must be"),
        (lambda: lte_transport_block(40).lengths(101, **QPSK), "not whole symbols"),
        (lambda: lte_transport_block(40).decode(np.ones(100)), "204 mother LLRs"),
        (lambda: nr_transport_block(8425, 0.5), "no transport block size"),
        (lambda: nr_transport_block(1032, 449), "between 0 and 1"),
        (lambda: wifi_packet(816, 0.75, 208), "rate must be '1/2'"),
        (lambda: wifi_packet(816, "3/4", 208).recover(np.ones(1944)), "1248 LLRs"),
    ],
)
def test_bad_input_is_refused(call, reason):
    with pytest.raises(udec.UdecError, match=reason):
        call()
