"""A sign-off file as people type or paste it is read as a clean one, or refused with its line."""

import pytest

from udec.errors import UdecError
from udec_sim.signoff.baseline import read_baseline
from udec_sim.signoff.coverage.testplan import read_testplan
from udec_sim.signoff.coverage.waivers import read_waivers

CASE = '[[case]]\nbuild = "default"\nframes = "lte-turbo-40 --iterations 2"\n'
WAIVER = '[[waiver]]\nkind = "line"\nfile = "a.sv"\nsource = "a <= b"\nreason = "caf\xe9"\n'
OLD_TESTPOINT = '[[promise]]\ndoc = "a.md"\ntext = "So."\n'


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "a.toml").write_text(f"version = 1\n{text}", encoding="utf-8")
        return tmp_path / "a.toml"

    return save


@pytest.mark.parametrize(
    ("read", "text", "clean", "typed"),
    [
        (read_baseline, CASE, "40 --", "40\xa0--"),
        (read_waivers, WAIVER, "a <= b", "a\xa0<=\xa0b"),
        (read_waivers, WAIVER, "\xe9", "e\N{COMBINING ACUTE ACCENT}"),
        (read_testplan, OLD_TESTPOINT, "[[promise]]", "[[ promise ]] # ours"),
    ],
)
def test_it_is_read_as_the_clean_one(saved, read, text, clean, typed):
    assert repr(read(saved(text.replace(clean, typed)))) == repr(read(saved(text)))


@pytest.mark.parametrize("build", ["defualt", "DEFAULT", "default."])
def test_a_case_of_no_build_is_not_passed_over(saved, build):
    with pytest.raises(UdecError, match=r"a\.toml:5: unknown build"):
        read_baseline(saved(CASE + CASE.replace("default", build)))


def test_an_empty_file_is_told_its_first_line(tmp_path):
    (tmp_path / "a.toml").touch()
    with pytest.raises(UdecError, match="a sign-off file starts with the line: version = 1"):
        read_waivers(tmp_path / "a.toml")
