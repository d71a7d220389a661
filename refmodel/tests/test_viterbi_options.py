"""The defaults of a convolutional frame, and the limits that a build puts on it."""

from dataclasses import replace
from itertools import product

import pytest

from udec.builds import load_build
from udec.codes import ConvolutionalCode, all_codes, get_code
from udec.errors import UdecError
from udec.options import Options, StopRule, holds, resolve

DEFAULT = load_build("default")


@pytest.mark.parametrize(
    ("name", "rate", "build", "block", "overlap"),
    [
        ("cc-wifi-18", None, "default", 64, 40),
        ("cc-wifi-1000", None, "default", 128, 40),
        ("cc-wifi-1000", "3/4", "default", 128, 80),
        ("cc-wifi-1000", "5/6", "small", 252, 120),
        ("cc-wifi-2688", None, "default", 336, 40),  # the most that goes in one part
        ("cc-wifi-2689", None, "default", 172, 40),
        ("cc-wifi-32784", None, "large", 2052, 40),
        ("cc-dab-768", "8/9", "default", 96, 180),
        ("cc-gsm-224", None, "default", 64, 28),
        ("cc-wimax-1536", None, "default", 192, 40),
        ("cc-cdma2000-1/4-184", None, "default", 32, 56),
        ("cc-umts-1/2-504", None, "large", 64, 56),
    ],
)
def test_default_settings(name, rate, build, block, overlap):
    settings = resolve(get_code(name, rate), Options(iterations=5), load_build(build))
    assert (settings.block, settings.warm_up, settings.depth) == (block, overlap, overlap)
    assert (settings.iterations, settings.stop, settings.soft) == (1, StopRule.NONE, False)
    assert settings.input_shift == 1


@pytest.mark.parametrize(("rate", "patterns"), [("1/1", ["1", "0"]), ("64/65", None)])
def test_the_default_depth_stays_in_its_range(rate, patterns):
    rates = {rate: patterns or ["1" * 64, "1" + "0" * 63]}
    code = ConvolutionalCode.from_generators("mine", 99, 3, (4, 7), puncturing=rates)
    assert resolve(code.at_rate(rate), Options(), DEFAULT).depth == 252


def test_the_default_build_holds_every_listed_code_at_every_rate():
    for code in (code for code in all_codes() if code.mode == "convolutional"):
        assert all(holds(code.at_rate(rate), Options(), DEFAULT) for rate in code.puncturing)


def test_a_frame_fits_just_if_it_meets_every_limit_and_the_default_block_fits_if_any_does():
    names = ["cc-wifi-999", "cc-dab-999", "cc-umts-1/2-99", "cc-lte-66", "cc-wimax-132"]
    for name, rows, survivor_rows, asips in product(names, (32, 33, 99), (32, 51, 193), (2, 8)):
        code = get_code(name)
        build = replace(DEFAULT, symbol_rows=rows, survivor_rows=survivor_rows, asips=asips)
        held, r = rows * (4 if code.outputs == 2 else 2), 1 if code.constraint_length <= 7 else 4
        for warm_up, depth in ((0, 8), (20, 40), (52, 12)):
            options, verdicts = Options(warm_up=warm_up, depth=depth), []
            for block in range(4, 212, 4):
                fits = ((block + depth) / 2 + 4) * r <= survivor_rows and block <= 2 * rows
                if code.termination == "tail-biting":
                    fits &= code.k <= min(held, asips * block)
                else:
                    fits &= warm_up + block + depth <= held
                assert holds(code, replace(options, block=block), build) == fits
                verdicts.append(fits)
            assert holds(code, options, build) == any(verdicts)


@pytest.mark.parametrize(
    ("name", "options", "changes", "reason"),
    [
        ("cc-wifi-99", {}, {"modes": ["qc-ldpc"]}, "leaves out the mode convolutional"),
        ("cc-umts-1/2-99", {}, {"max_constraint": 8}, "of 9 is over .* use max_constraint = 9"),
        ("cc-dab-99", {}, {"max_outputs": 3}, "4 outputs are over .* use max_outputs = 4"),
        ("cc-wifi-99", {"block": 340}, {}, "376 steps of survivors .* at most 336.*large holds"),
        ("cc-umts-1/2-99", {"depth": 88}, {}, "88 steps of survivors .* a smaller depth"),
        ("cc-wimax-99", {"block": 68}, {"symbol_rows": 32}, "64 decisions .* at most 64"),
        ("cc-wifi-99", {"block": 52}, {"symbol_rows": 32}, "128 steps .* at most 48"),
        ("cc-lte-769", {}, {}, "cannot stream, and its 769 steps are over the 768"),
        ("cc-lte-99", {"block": 12}, {}, "over 8 blocks of 12.* at least 16"),
        ("cc-wimax-999", {}, {"asips": 2}, "over 2 blocks of 336.* a larger survivor_rows"),
    ],
)
def test_a_frame_that_does_not_fit_is_refused_with_a_remedy(name, options, changes, reason):
    with pytest.raises(UdecError, match=reason):
        resolve(get_code(name), Options(**options), replace(DEFAULT, **changes))
