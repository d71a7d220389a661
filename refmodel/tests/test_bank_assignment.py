"""Where block columns are kept, and which LDPC codes a build holds."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from udec.builds import BANKS, load_build
from udec.builds.bank_assignment import Place, assign_banks, head_start
from udec.codes import LdpcCode, all_codes, get_code
from udec.errors import UdecError
from udec.options import LdpcSettings, Options, StopRule, holds, resolve

DEFAULT, SMALL, LARGE = map(load_build, ["default", "small", "large"])


def assert_valid(code, build):
    assignment = assign_banks(code, build)
    assert len(set(assignment.places)) == len(assignment.places) == code.columns
    assert (np.array(assignment.places) < [build.asips, BANKS, build.column_slots]).all()
    assert len(assignment.rounds) == code.layers
    for layer, rounds in enumerate(assignment.rounds):
        assert len(rounds) <= build.column_slots
        assert sorted(sum(rounds, ())) == np.flatnonzero(code.edges[:, 0] == layer).tolist()
        for edges in rounds:
            assert (
                len({assignment.places[code.edges[edge, 1]][:2] for edge in edges})
                == len(edges)
                > 0
            )


@pytest.mark.parametrize(
    ("build", "families"),
    [
        (DEFAULT, {"wimax-ldpc", "wifi-ldpc"}),
        (SMALL, {"lte-turbo", "wifi-ldpc"}),
        (LARGE, {code.family for code in all_codes()} - {"ccsds-ldpc", "ccsds-tc-ldpc"}),
    ],
    ids=["default", "small", "large"],
)
def test_each_build_holds_its_families_with_a_valid_dealing(build, families):
    for code in all_codes(variants=True):
        if code.family in families:
            assert holds(code, Options(), build), code.name
            if isinstance(code, LdpcCode):
                assert_valid(code, build)
                assert assign_banks(code, build).total_rounds <= build.max_rounds, code.name


@pytest.mark.parametrize(
    ("graph", "information", "most"),
    [pytest.param("bg1", 22, 66, marks=pytest.mark.long), ("bg2", 10, 50)],
)
def test_large_holds_every_nr_rate(graph, information, most):
    for sent in range(information + 2, most + 1):
        assert holds(get_code(f"nr-ldpc-{graph}-384", f"{information}/{sent}"), Options(), LARGE)


def test_random_matrices_get_a_valid_dealing():
    rng = np.random.default_rng(1)
    for asips, slots, density in [(2, 1, 0.5), (2, 4, 1), (2, 4, 0.5), (4, 3, 0.2), (20, 4, 0.1)]:
        build = replace(DEFAULT, asips=asips, column_slots=slots)
        base = np.where(rng.random((5, build.max_columns - rng.integers(2))) < density, 0, -1)
        assert_valid(LdpcCode.from_base("mine", 2, base, [0]), build)


@pytest.mark.parametrize(
    ("name", "build", "rounds"),
    [
        ("wimax-ldpc-2304-1/2", DEFAULT, 12),
        ("wifi-ldpc-648-1/2", SMALL, SMALL.max_rounds),
        ("nr-ldpc-bg1-384", LARGE, 47),
        ("nr-ldpc-bg2-384", LARGE, 42),
        ("dtmb-ldpc-7493-0.4", LARGE, 35),
        ("dtmb-ldpc-7493-0.6", LARGE, 23),
        ("dtmb-ldpc-7493-0.8", LARGE, 22),
    ],
)
def test_rounds_are_few(name, build, rounds):
    assert assign_banks(get_code(name), build).total_rounds == rounds


def test_default_settings_and_the_options_that_do_not_apply():
    code = get_code("wifi-ldpc-648-1/2")
    turbo_only = Options(schedule="shuffled", asips=32, window=128)
    assert resolve(code, turbo_only, DEFAULT) == LdpcSettings(
        10, 15, -12, 0, 21, StopRule.PARITY, False
    )
    zeros = Options(rounding=0, input_shift=0, input_limit=0, stop="none")
    assert resolve(code, zeros, DEFAULT) == LdpcSettings(10, 15, 0, 0, 0, StopRule.NONE, False)


@pytest.mark.parametrize(
    ("code", "build", "reason"),
    [
        (get_code("wimax-ldpc-2304-1/2"), SMALL, r"96 is over its max_lifting of 81 \(build defa"),
        (get_code("nr-ldpc-bg1-96"), DEFAULT, r"68 block columns are over the 24 .*\(build large"),
        (get_code("dtmb-ldpc-7493-0.8"), replace(DEFAULT, max_lifting=127), "degree of 27 .* 24"),
        (get_code("nr-ldpc-bg1-2"), replace(LARGE, max_rounds=46), "47 rounds, .* of 46"),
        (get_code("wifi-ldpc-648-1/2"), replace(SMALL, modes=["binary-turbo"]), "mode qc-ldpc"),
        (get_code("wimax-ctc-48"), SMALL, r"double-binary-turbo.* \(build default holds it\)"),
        (LdpcCode.from_base("mine", 385, [[0, 0]]), LARGE, r"384 \(build kautz22 holds it\)"),
        (LdpcCode.from_base("mine", 4096, [[0, 0, 0, 0]]), LARGE, "max_lifting of 384. `udec fit`"),
        (LdpcCode.from_base("mine", 4, [[0, 0, 0], [0, -1, -1]]), LARGE, "layer 1 has 1"),
    ],
)
def test_a_code_that_does_not_fit_is_refused_with_the_limit(code, build, reason):
    with pytest.raises(UdecError, match=reason):
        resolve(code, Options(), build)


def test_too_many_columns_cannot_be_dealt():
    with pytest.raises(UdecError, match="places for 24"):
        assign_banks(get_code("nr-ldpc-bg2-2"), DEFAULT)


@pytest.mark.parametrize(("z", "lanes"), [(2, 4), (8, 8), (27, 4), (27, 8), (48, 16), (49, 16)])
def test_a_head_start_never_brings_a_read_before_its_write_and_wastes_little(z, lanes):
    def beats(shift):
        """The beat in which a pass reaches each position. Going round the end takes one more."""
        positions = np.arange(z)
        return (positions - shift) % z // lanes + (positions < shift)

    place, last_beat = Place(0, 0, 0), -(-z // lanes)
    for written, read in product(range(z), repeat=2):
        most = min(last_beat - (beats(written) - beats(read)).max(), last_beat)
        assert most - 2 <= head_start({place: written}, {place: read}, z, lanes) <= most
    assert head_start({place: 1}, {Place(0, 0, 1): 0}, z, lanes) == z // lanes
