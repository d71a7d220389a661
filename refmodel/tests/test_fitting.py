"""`udec fit`, and the refusals that point to it."""

import random
import tomllib
from dataclasses import replace
from pathlib import Path

import pytest

from udec.builds import DEFAULT_BUILD, Build, load_build
from udec.cli import fit
from udec.codes import Kind, LdpcCode, all_codes, get_code
from udec.errors import UdecError
from udec.fitting import SIZES, at_every_rate, bits_per_cycle, smallest_build, steps
from udec.host import compile_table, control_words
from udec.options import Options, holds, resolve
from udec.support.toml_file import keys_of

OWN_CODES = sorted((Path(__file__).parents[2] / "examples" / "codes").glob("*.toml"))
WIFI = "wifi-ldpc-1944-5/6"


@pytest.fixture(autouse=True)
def no_yosys(monkeypatch):
    def missing():
        raise UdecError("there is no Yosys")

    monkeypatch.setattr(fit, "rtl_backend", missing)


def serves(codes, build, **changes):
    """Whether it holds the codes, and gives each turbo code its usual window."""
    try:
        build = replace(build, **changes)
    except UdecError:
        return False
    large, rated = load_build("large"), list(at_every_rate(codes))
    return all(holds(code, Options(), build) for code in rated) and all(
        resolve(code, Options(), build).window == resolve(code, Options(), large).window
        for code in rated
        if code.kind is Kind.TURBO
    )


def check_smallest(codes):
    build = smallest_build(codes)
    assert serves(codes, build)
    for code in codes[-3:]:
        control_words(code, Options(), build)
        compile_table(code, Options(), build)
    for key in ("asips", *SIZES):
        if at := steps(key).index(getattr(build, key)):
            assert not serves(codes, build, **{key: steps(key)[at - 1]}), key
    return build


@pytest.mark.parametrize(
    "seed", [*range(6), *(pytest.param(s, marks=pytest.mark.long) for s in range(6, 40))]
)
def test_a_mix_of_families_fits_and_no_size_can_be_a_step_smaller(seed):
    rng, families = random.Random(seed), {}
    for code in all_codes():
        if code.mode != "any-matrix-ldpc":  # They are slow to partition.
            families.setdefault(code.family, []).append(code)
    check_smallest([rng.choice(families[name]) for name in rng.sample(sorted(families), 3)])


@pytest.mark.long
@pytest.mark.parametrize("family", dict.fromkeys(code.family for code in all_codes()))
def test_each_whole_family(family):
    check_smallest([c for c in all_codes(variants=True) if c.family == family and c.n != 64800])


@pytest.mark.parametrize("path", OWN_CODES, ids=lambda path: path.stem)
def test_a_code_file(path):
    check_smallest([get_code(path)])


def test_a_code_that_no_ring_holds_is_taken_as_any_matrix():
    assert check_smallest([LdpcCode.from_base("mine", 513, [[0, 0]])]).modes == {"any-matrix-ldpc"}


def test_the_file_has_its_command_and_every_key(udec, tmp_path):
    path = tmp_path / "my\nbuild.toml"
    status, out, err = udec("fit wifi-ldpc cc-lte -o", path)
    assert (status, "2 ASIPs" in out, "not counted: there is no Yosys" in err) == (0, True, True)
    assert path.read_text().startswith("# udec fit wifi-ldpc cc-lte -o ")
    assert list(tomllib.loads(path.read_text())) == ["version", *keys_of(Build)[1:]]
    assert serves([get_code(WIFI), get_code("cc-lte-200")], load_build(path))


def test_standard_output_has_the_file_alone(udec):
    assert tomllib.loads(udec("fit", WIFI).out)["max_lifting"] == 81


@pytest.mark.parametrize(
    ("name", "wish"), [(WIFI, 0.7), pytest.param("lte-turbo-6144", 1, marks=pytest.mark.long)]
)
def test_a_wish_is_met_with_no_lanes_or_links_to_spare(udec, tmp_path, name, wish):
    assert "no build" not in udec(f"fit {name} --bits-per-cycle {wish} -o", tmp_path / "a.toml").err
    code, build = get_code(name), load_build(tmp_path / "a.toml")
    assert bits_per_cycle(code, smallest_build([code])) < wish <= bits_per_cycle(code, build)
    for key in ("ldpc_lanes", "degree"):
        if at := steps(key).index(getattr(build, key)):
            assert bits_per_cycle(code, replace(build, **{key: steps(key)[at - 1]})) < wish


def test_a_wish_too_high_gives_a_fast_build_and_a_warning(udec, tmp_path):
    status, _, err = udec(f"fit {WIFI} --bits-per-cycle 50 -o", tmp_path / "a.toml")
    assert (status, f"no build was found with 50 bits a cycle for {WIFI}" in err) == (0, True)
    code, build = get_code(WIFI), load_build(tmp_path / "a.toml")
    assert bits_per_cycle(code, build) > bits_per_cycle(code, DEFAULT_BUILD)
    assert build.asips <= 12


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        ("polar", "the families are lte-turbo"),
        ("cc-lte-60000", "no build holds cc-lte-60000"),
        ("wifi --bits-per-cycle 0", "above 0"),
        ("wifi --bits-per-cycle nan", "above 0"),
    ],
)
def test_bad_input_writes_nothing(refusal, tmp_path, words, reason):
    assert reason in refusal(f"fit {words} -o", tmp_path / "a.toml")
    assert not list(tmp_path.iterdir())


def test_a_code_file_is_not_overwritten(refusal, tmp_path):
    text = OWN_CODES[0].with_name("my-convolutional.toml").read_text()
    (path := tmp_path / "mine.toml").write_text(text)
    assert "is an input" in refusal("fit", path, "-o", path)
    assert path.read_text() == text


@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("ccsds-turbo-8920", "max_states max_parities symbol_rows max_windows table_rows"),
        ("nr-ldpc-bg1-384", "modes max_lifting column_slots max_rounds"),
        ("cmmb-ldpc-9216-1/2", "modes symbol_rows max_edges table_rows"),
        ("cc-umts-1/3-504", "modes max_constraint max_outputs survivor_rows"),
    ],
)
def test_a_refusal_names_every_limit_and_the_command(name, keys):
    with pytest.raises(UdecError, match="`udec fit`") as refused:
        resolve(get_code(name), Options(), smallest_build([get_code("lte-turbo-40")]))
    assert [key for key in keys.split() if key not in str(refused.value)] == []
