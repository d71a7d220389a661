"""Stop rules and soft output, for each family and number format."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from udec.channel import to_port
from udec.codes import LdpcCode, TurboCode, crc, get_code
from udec.decoders import fixed, floating, layered
from udec.error_rate import noisy_frames
from udec.options import Options

LIMIT = 4
RULES = ["crc24a", "crc24b", "unchanged"]
# At these Eb/N0, frames take anything from two iterations to more than the limit.
EBN0 = {"lte-turbo-104": 1.2, "dvb-rcs-128": 1.2, "wifi-ldpc-648-1/2": 2.6}

each_family = pytest.mark.parametrize("code", [get_code(name) for name in EBN0], ids=list(EBN0))


def model(code, llrs, options):
    return fixed.decode(code, to_port(llrs), options)


each_decoder = pytest.mark.parametrize("decode", [model, floating.decode], ids=["model", "float"])


def trace(code, llrs, options):
    module = layered if isinstance(code, LdpcCode) else fixed
    return module.trace_frame(code, to_port(llrs), options)


def mixed_frames(code, stop, count):
    return noisy_frames(code, EBN0[code.name], 1, range(count), stop if "crc" in stop else None)[1]


@each_family
@each_decoder
@pytest.mark.parametrize("stop", RULES)
def test_a_frame_ends_with_the_first_iteration_that_meets_the_rule(code, decode, stop):
    llrs = mixed_frames(code, stop, 35)
    runs = [decode(code, llrs, Options(n + 1, stop="none", soft=True)) for n in range(LIMIT)]
    bits, soft = np.array([run.bits for run in runs]), np.array([run.soft for run in runs])
    if stop == "unchanged":
        held = np.insert((bits[1:] == bits[:-1]).all(axis=2), 0, False, axis=0)
    else:
        held = np.array([crc.passes(decisions, stop) for decisions in bits])
    last = np.where(held.any(axis=0), held.argmax(axis=0), LIMIT - 1)
    assert last.min() < LIMIT - 1
    assert not held.any(axis=0).all()

    decoded = decode(code, llrs, Options(LIMIT, stop=stop, soft=True))
    assert np.array_equal(decoded.iterations, last + 1)
    assert np.array_equal(decoded.bits, bits[last, range(35)])
    assert np.array_equal(decoded.soft, soft[last, range(35)])
    assert (decoded.checked == (stop != "unchanged")).all()
    assert np.array_equal(decoded.passed, held.any(axis=0) & decoded.checked)


@each_family
@pytest.mark.parametrize("stop", RULES)
def test_a_trace_ends_alike_and_holds_the_discarded_iteration(code, stop):
    llrs, options = mixed_frames(code, stop, 35), Options(LIMIT, stop=stop)
    batch = model(code, llrs, replace(options, soft=True))
    for frame in (batch.iterations.argmin(), batch.iterations.argmax()):
        traced = trace(code, llrs[frame], options)
        for field in batch._fields:
            assert np.array_equal(getattr(traced, field), getattr(batch, field)[frame]), field
        unstopped = Options(min(traced.iterations + 1, LIMIT), stop="none")
        assert np.array_equal(traced.posteriors, trace(code, llrs[frame], unstopped).posteriors)


@each_family
@pytest.mark.parametrize(("stop", "needed"), [("crc24b", 1), ("unchanged", 2)])
def test_a_rule_counts_in_the_last_iteration(code, stop, needed):
    llrs = noisy_frames(code, 12, 1, range(1), "crc24b")[1][0]
    for limit in (1, 2, 3):
        traced = trace(code, llrs, Options(limit, stop=stop))
        assert (traced.iterations, traced.stopped) == (min(needed, limit), limit >= needed)
        assert traced.passed == (stop == "crc24b")
        assert len(traced.posteriors) == min(needed + 1, limit)


@each_family
@pytest.mark.parametrize("stop", ["auto", *RULES])
def test_an_erased_frame_meets_no_rule(code, stop):
    """The input shift erases the second frame too. The third is the zero word."""
    llrs = np.outer([0, 0.25, 4], np.ones(code.n))
    options = Options(LIMIT, input_shift=1, stop=stop)
    for decoded in (model(code, llrs, options), floating.decode(code, llrs[[0, 0, 2]], options)):
        assert decoded.iterations[:2].tolist() == [LIMIT, LIMIT]
        assert decoded.passed.tolist() == [False, False, decoded.checked[2]]
    assert not trace(code, llrs[1], options).stopped


@each_family
@each_decoder
def test_the_sign_of_a_soft_value_is_the_decision(code, decode):
    """Inputs this faint make many ties."""
    llrs = np.random.default_rng(2).integers(-1, 2, (8, code.n)) / 4
    options = Options(2, input_shift=0)
    hard, soft = (decode(code, llrs, replace(options, soft=wanted)) for wanted in (False, True))
    assert (hard.soft.shape, hard.soft.dtype, soft.soft.dtype) == ((8, 0), np.int8, np.int8)
    assert np.array_equal(soft.soft < 0, hard.bits)
    assert (soft.soft == 0).any()


@each_family
@each_decoder
def test_soft_values_saturate_symmetrically(code, decode):
    bits, llrs = noisy_frames(code, 20, 1, range(2))
    soft = decode(code, llrs, Options(stop="none", soft=True, input_shift=1)).soft
    assert np.array_equal(soft, np.where(bits, -127, 127))


@pytest.mark.parametrize("name", ["lte-turbo-104", "wifi-ldpc-648-1/2"])
@pytest.mark.parametrize("shift", [0, 1, 2])
def test_soft_values_have_the_units_of_the_input_whatever_the_shift(name, shift):
    """With one window and no scaling, nothing rounds, so floating point gives the same bytes."""
    code = get_code(name)
    llrs = np.round(mixed_frames(code, "none", 2) / 2).clip(-1, 1)
    options = Options(1, asips=1, window=64, scale=16, rounding=0, input_shift=shift, soft=True)
    expected = floating.decode(code, llrs, options).soft
    assert np.array_equal(model(code, llrs, options).soft, expected)


def test_soft_values_are_the_best_codewords_when_one_decoder_knows_all():
    """With encoder 0's parity and tail erased, decoder 1's max-log is that of the whole code."""
    permutation = np.array([3, 0, 6, 1, 7, 4, 2, 5])
    code = TurboCode.from_permutation("tiny", permutation)
    llrs = np.random.default_rng(3).integers(-12, 13, code.n) / 4
    llrs[code.positions(0).parity] = llrs[code.positions(0).systematic[8:]] = 0
    messages = np.array(list(product((0, 1), repeat=8)))
    metrics = -(code.encode(messages) @ llrs)
    best = [metrics[bit == 0].max() - metrics[bit == 1].max() for bit in messages.T]
    for decode in (model, floating.decode):
        assert (decode(code, llrs, Options(1, soft=True)).soft[0] / 4).tolist() == best


def test_a_crc_changes_only_the_last_24_bits_of_a_simulated_frame():
    code = get_code("lte-turbo-104")
    (plain, plain_llrs), (bits, llrs) = (
        noisy_frames(code, 1.0, 1, range(3), name) for name in (None, "crc24a")
    )
    assert np.array_equal(bits, crc.attach(plain[:, :-24], "crc24a"))
    assert np.array_equal(llrs == plain_llrs, code.encode(bits) == code.encode(plain))
