"""The turbo codes whose interleaver is a table: UMTS, HomePlug and a user's own."""

import pickle
from math import gcd

import numpy as np
import pytest

from udec.codes import TurboCode, get_code
from udec.codes.interleavers import umts_prime
from udec.errors import UdecError


def umts_by_the_standard(k, numbers):
    """Fill the rectangle, permute within and between its rows, and read it by columns."""
    rows = 5 if k < 160 else 10 if k in (*range(160, 201), *range(481, 531)) else 20
    p = 53 if 481 <= k <= 530 else min(p for p in numbers["p"] if k <= rows * (p + 1))
    width = 53 if 481 <= k <= 530 else max(p - 1, -(-k // rows))
    special = "_special" if k in (*range(2281, 2481), *range(3161, 3211)) else ""
    pattern = numbers["row_patterns"][f"R{rows}{special}"]
    s = [1]
    while len(s) < p - 1:
        s.append(s[-1] * numbers["v"][numbers["p"].index(p)] % p)
    strides = dict(
        zip(pattern, [1, *(q for q in numbers["p"] if gcd(q, p - 1) == 1)], strict=False)
    )
    rectangle = []
    for row in range(rows):
        order = [s[j * strides[row] % (p - 1)] - (width < p) for j in range(p - 1)] + [0, p]
        if row == rows - 1 and k == rows * (p + 1) == rows * width:
            order[0], order[p] = order[p], order[0]
        rectangle.append([row * width + column for column in order[:width]])
    return [at for j in range(width) for row in pattern if (at := rectangle[row][j]) < k]


def test_every_umts_interleaver_is_a_permutation():
    for k in range(40, 5115):
        assert np.array_equal(np.bincount(umts_prime(k)), np.ones(k)), k


def test_umts_follows_the_standard_on_both_sides_of_every_change_of_shape(standard):
    numbers = standard("umts_turbo")
    full = {rows * (p + more) for rows in (5, 10, 20) for p in numbers["p"] for more in (-1, 0, 1)}
    edges = {39, 159, 200, 480, 530, 2280, 2480, 3160, 3210, 5114, *full}
    for k in {k for edge in edges for k in (edge, edge + 1) if 40 <= k <= 5114}:
        assert umts_prime(k).tolist() == umts_by_the_standard(k, numbers), k


@pytest.mark.parametrize("block", range(3))
def test_homeplug_follows_its_own_state_equations(standard, block):
    numbers = standard("homeplug_turbo")
    block, equations = numbers["blocks"][block], numbers["constituent"]

    def run(state, couples):
        parities = []
        for couple in couples:
            terms = dict(zip(("s1", "s2", "s3", "u1", "u2"), (*state, *couple), strict=True))
            sums = {name: sum(map(terms.get, added)) % 2 for name, added in equations.items()}
            state = [sums[f"next_s{cell}"] for cell in (1, 2, 3)]
            parities.append(sums["x"])
        return state, parities

    def parities(couples):
        end = np.array(run([0, 0, 0], couples)[0])
        return run((end @ block["circulation_matrix"] % 2).tolist(), couples)[1]

    length, n = block["L"], block["N"]
    couples = np.random.default_rng(length).integers(0, 2, (length, 2)).tolist()
    read = [couples[(block["seed"][x % n] - x // n * n) % length] for x in range(length)]
    interleaved = [couple if x % 2 else couple[::-1] for x, couple in enumerate(read)]
    mother = np.column_stack([couples, parities(couples), parities(interleaved)])
    for rate, patterns in numbers["puncturing"].items():
        kept = [
            np.resize(list(map(int, marks)), length) for marks in ("1", "1", *patterns.values())
        ]
        codeword = get_code(f"homeplug-{2 * length}", rate).encode(np.ravel(couples))
        assert np.array_equal(codeword, mother[np.transpose(kept) == 1]), rate


@pytest.mark.parametrize(
    ("rate", "n"), [(None, 8320), ("1/2", 8320), ("16/21", 5460), ("16/18", 4680)]
)
def test_a_homeplug_rate_is_exact_and_keeps_the_mother_order(rate, n):
    code = get_code("homeplug-4160", rate)
    mother = code.depuncture(np.arange(1, n + 1))
    assert np.array_equal(mother[mother != 0], np.arange(1, n + 1))
    assert mother.reshape(-1, 4)[:, :2].all()


@pytest.mark.parametrize(
    ("name", "swap"),
    [
        ("lte-turbo-104", "none"),
        ("umts-turbo-41", "none"),
        ("wimax-ctc-96", "even"),
        ("dvb-rcs-96-swap-even", "odd"),
    ],
)
def test_a_standards_permutation_gives_that_standards_codewords(name, swap):
    known = get_code(name)
    mine = TurboCode.from_permutation(
        "mine", known.permutation, double_binary=known.double_binary, swap=swap
    )
    bits = np.random.default_rng(1).integers(0, 2, (3, known.k))
    assert np.array_equal(mine.encode(bits), known.encode(bits))
    assert np.array_equal(known.with_table().encode(bits), known.encode(bits))
    assert (mine.table, known.with_table().table, known.table) == (True, True, "umts" in name)
    assert mine.with_table() is mine


def test_codes_of_one_name_are_equal_only_if_they_are_the_same_code():
    def codes():
        make = TurboCode.from_permutation
        return [
            make("mine", [1, 0, 2]),
            make("mine", [2, 0, 1]),
            *(make("mine", [1, 0, 2], double_binary=True, swap=s) for s in ("none", "odd", "all")),
            get_code("lte-turbo-40"),
            get_code("lte-turbo-40").with_table(),
        ]

    assert len(set(codes() + codes())) == len(codes())
    assert pickle.loads(pickle.dumps(codes())) == codes()


def test_a_code_keeps_its_own_copy_of_the_permutation():
    given = np.array([2, 0, 1])
    code = TurboCode.from_permutation("mine", given)
    given[:] = 0
    assert code.permutation.tolist() == [2, 0, 1]
    assert not code.permutation.flags.writeable


@pytest.mark.parametrize(
    ("permutation", "more", "reason"),
    [
        ([0, 2, 2, 1], {}, "0 to 3: 2 is repeated, and 3 is missing"),
        ([0, 7, 2], {}, "7 is out of range, and 1 is missing"),
        ([0, -1, 1], {}, "-1 is out of range, and 2 is missing"),
        ([2, 3, 1], {}, "count from 1, and 0 is missing"),
        ([], {}, "from 2 to 131072 values, not 0"),
        ([0], {}, "not 1"),
        (range(131073), {}, "not 131073"),
        ([0.5, 1], {}, "whole numbers"),
        ([[0, 1]], {}, "a list of"),
        (range(14), {"double_binary": True}, "14 couples: at a multiple of 7"),
        ([1, 0], {"swap": "even"}, "no couples"),
        ([1, 0], {"double_binary": True, "swap": True}, "none or even or odd or all"),
    ],
)
def test_bad_permutations_are_refused(permutation, more, reason):
    with pytest.raises(UdecError, match=reason):
        TurboCode.from_permutation("mine", permutation, **more)
