"""The benchmark of the model. No test depends on how long anything takes."""

import re

import numpy as np
import pytest

from udec.codes import get_code
from udec.error_rate import noisy_frames
from udec.errors import UdecError
from udec_sim.bench import itpp, model

SHORT = (
    model.Case("lte-turbo-256", 6, 3.5, "max-log-MAP", 2),
    model.Case("wimax-ldpc-576-1/2", 10, 4.5, "flooding sum-product", 2),
)


@pytest.fixture(scope="module")
def driver(tmp_path_factory):
    if not itpp.version():
        pytest.skip("IT++ is not installed")
    return itpp.compile_driver(tmp_path_factory.mktemp("itpp"))


@pytest.mark.parametrize("case", SHORT, ids=lambda case: case.code)
def test_itpp_corrects_our_frames_and_needs_its_iterations_to(driver, case):
    code = get_code(case.code)
    sent, llrs = noisy_frames(code, 2.5, 1, range(8))
    assert np.array_equal(itpp.decode(driver, code, llrs, 2 * case.iterations)[0], sent)
    assert not np.array_equal(itpp.decode(driver, code, llrs, 1)[0], sent)
    assert list(model.measure(case, driver, 1)) == ["plain", "model", "IT++"]


def test_without_itpp_it_says_so_and_times_the_model(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(model, "CASES", SHORT)
    out = model.beside_itpp(rounds=1)
    assert out.startswith("IT++ is not installed")
    assert len(re.findall(r"^  model +[\d.]+ Mb/s$", out, re.MULTILINE)) == len(SHORT)
    assert "model / IT++" not in out


def test_the_ratio_is_taken_within_each_round():
    speeds = {"model": [40.0, 60.0, 90.0], "plain": [1.0] * 3, "IT++": [0.2, 0.6, 0.3]}
    assert model.summary(SHORT[0], speeds).endswith(" 200 (100 to 300)")


def test_a_decoder_that_gets_bits_wrong_is_not_timed():
    with pytest.raises(UdecError, match="wrong, so it is not timed"):
        model.measure(SHORT[0]._replace(ebn0_db=-3.0), None, 1)


def test_a_missing_compiler_is_named(driver, monkeypatch, tmp_path):
    monkeypatch.setenv("CXX", str(tmp_path / "absent"))
    with pytest.raises(UdecError, match=r"cannot run .*absent"):
        itpp.compile_driver(driver.parent)
