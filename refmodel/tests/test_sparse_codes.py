"""Codes with any parity-check matrix: their encoder, their order of checks, CMMB and DVB-S2."""

import pickle
from itertools import count, pairwise, product

import numpy as np
import pytest

from udec.codes import LdpcCode, SparseCode, all_codes, get_code
from udec.errors import UdecError


def checks_of(code):
    bits = code.edge_bits[:, 0].tolist()
    return [bits[first:end] for first, end in pairwise(code.layer_starts.tolist())]


def random_matrices(number):
    """Yield small matrices, thin and dense, with their rows and all their codewords."""
    for seed in range(number):
        rng = np.random.default_rng(seed)
        n = int(rng.integers(2, 11))
        matrix = (rng.random((rng.integers(1, n + 3), n)) < rng.uniform(0.1, 0.6)).astype(int)
        words = np.array(list(product((0, 1), repeat=n)))
        if matrix.any():
            yield (
                rng,
                matrix,
                list(map(np.flatnonzero, matrix)),
                words[~(words @ matrix.T % 2).any(axis=1)],
            )


def are_free(codewords, positions):
    return len(np.unique(codewords[:, positions], axis=0)) == 2 ** len(positions)


def test_a_random_matrix_gives_all_its_codewords_from_its_first_free_columns():
    refused = deficient = 0
    for _, matrix, rows, codewords in random_matrices(150):
        n, first_free = matrix.shape[1], []
        for column in range(n):
            first_free += [column] * are_free(codewords, [*first_free, column])
        if not first_free:
            refused += 1
            with pytest.raises(UdecError, match="leave none for information"):
                SparseCode.from_rows("mine", n, rows)
            continue
        code = SparseCode.from_rows("mine", n, rows)
        deficient += code.k > n - len(code.row_degrees)
        assert code.information_positions.tolist() == first_free
        assert np.array_equal(code.encode(codewords[:, first_free]), codewords)
        assert (code.edge_count, code.max_row_degree) == (matrix.sum(), matrix.sum(axis=1).max())
    assert min(refused, deficient) > 5


def test_chosen_information_positions_are_taken_exactly_when_they_are_free():
    taken = []
    for rng, matrix, rows, codewords in random_matrices(150):
        n = matrix.shape[1]
        positions = rng.permutation(n)[: rng.integers(1, n // 2 + 1)]
        taken.append(are_free(codewords, positions))
        if not taken[-1]:
            with pytest.raises(UdecError, match="cannot be encoded"):
                SparseCode.from_rows("mine", n, rows, positions)
            continue
        bits = rng.integers(0, 2, (70, len(positions)))
        encoded = SparseCode.from_rows("mine", n, rows, positions).encode(bits)
        assert np.array_equal(encoded[:, positions], bits)
        assert not (encoded @ matrix.T % 2).any()
    assert 20 < sum(taken) < len(taken) - 20


def test_checks_stand_in_first_fit_order_and_so_does_the_syndrome():
    rng = np.random.default_rng(1)
    rows = [sorted(rng.permutation(60)[: rng.integers(6)].tolist()) for _ in range(45)]
    colours = []
    for row in rows:
        near = {colour for other, colour in zip(rows, colours, strict=False) if {*row} & {*other}}
        colours.append(next(colour for colour in count() if colour not in near))
    expected = [rows[at] for at in sorted(range(45), key=colours.__getitem__) if rows[at]]
    code, word = SparseCode.from_rows("mine", 60, rows), rng.integers(0, 2, 60)
    assert checks_of(code) == expected
    assert code.syndrome(word).tolist() == [word[row].sum() % 2 for row in expected]


@pytest.mark.parametrize(
    "code",
    [
        get_code("nr-ldpc-bg1-5"),
        get_code("nr-ldpc-bg2-6", "1/2"),
        get_code("dtmb-ldpc-7493-0.8"),
        LdpcCode.from_base("dependent", 3, [[0, 0, 0, 0], [0, 1, 2, 0]], [0]),
    ],
    ids=lambda code: code.name,
)
def test_a_quasi_cyclic_code_with_a_table_is_the_same_code(code):
    table, rng = code.with_table(), np.random.default_rng(2)
    assert isinstance(table, SparseCode)
    assert table is code.with_table() is table.with_table()
    for name in ("name", "family", "rate", "k", "n", "mother_n", "punctured"):
        assert getattr(table, name) == getattr(code, name)
    bits, words = rng.integers(0, 2, (3, code.k)), rng.integers(0, 2, (3, code.mother_n))
    assert np.array_equal(table.encode(bits), code.encode(bits))
    assert np.array_equal(table.syndrome(words), code.syndrome(words))
    assert (table.edge_count, table.max_row_degree) == (
        len(table.edge_bits),
        max(table.row_degrees),
    )


def test_a_table_keeps_the_rates_of_its_code():
    assert (
        get_code("nr-ldpc-bg2-6").with_table().at_rate("1/2")
        == get_code("nr-ldpc-bg2-6", "10/20").with_table()
    )
    with pytest.raises(UdecError, match="takes no rate"):
        get_code("cmmb-ldpc-9216-1/2", "1/2")


def test_codes_of_one_name_are_equal_only_if_they_are_the_same_code():
    def codes():
        return [
            SparseCode.from_rows("mine", 4, [[0, 2], [1, 3]]),
            SparseCode.from_rows("mine", 4, [[0, 3], [1, 2]]),
            SparseCode.from_rows("mine", 4, [[0, 2], [1, 3]], [1, 0]),
            SparseCode.from_rows("mine", 4, [[0, 2], [1, 3]], [2, 3]),
            LdpcCode.from_base("mine", 2, [[0, 0]]),
            LdpcCode.from_base("mine", 2, [[0, 0]]).with_table(),
            LdpcCode.from_base("mine", 2, [[0, 1]]).with_table(),
        ]

    assert len(set(codes() + codes())) == len(codes())
    assert pickle.loads(pickle.dumps(codes())) == codes()


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ((1 << 30, [[0, 1]]), "columns must be a whole number from 2 to 131072"),
        ((4, [[0, 1], [2, 4]]), "a column of row 1 must be a whole number from 0 to 3, not 4"),
        ((4, [[0, 1.0]]), "not 1.0"),
        ((4, [[1, 0, 1]]), "row 0 repeats column 1"),
        ((4, [0, 1]), "row 0 must be a list"),
        ((4, [[], []]), "no ones"),
        ((4, ([] for _ in count())), "at most 131072 rows"),
        ((4, [[0, 1]], []), "one or more"),
        ((4, [[0, 1]], [2, 2]), "information_positions repeats column 2"),
        ((4, [[0, 1]], [4]), "from 0 to 3, not 4"),
    ],
)
def test_bad_matrices_are_refused(arguments, reason):
    with pytest.raises(UdecError, match=reason):
        SparseCode.from_rows("mine", *arguments)


def test_every_standard_matrix_has_the_size_that_it_declares():
    for code in all_codes():
        if isinstance(code, SparseCode):
            built = (len(code.information_positions), len(code.edge_bits), code.row_degrees.max())
            assert (code.k, code.edge_count, code.max_row_degree) == built, code.name


@pytest.mark.parametrize(
    "name", ["cmmb-ldpc-9216-1/2", "cmmb-ldpc-9216-3/4", "dvb-s2-ldpc-16200-1/2"]
)
def test_a_standard_codeword_holds_its_information_and_satisfies_its_checks(name):
    code = get_code(name)
    bits = np.random.default_rng(3).integers(0, 2, (9, code.k))
    codewords = code.encode(bits)
    assert np.array_equal(codewords[:, code.information_positions], bits)
    assert not code.syndrome(codewords).any()
    assert code.encode(bits[:0]).shape == (0, code.n)


def test_dvb_s2_follows_the_standards_accumulator_rule(standard):
    for entry in standard("dvb_s2_ldpc")["codes"]:
        n, k, q = entry["n"], entry["k"], entry["q"]
        bits = np.random.default_rng(k).integers(0, 2, k)
        parity = np.zeros(n - k, dtype=int)
        for group, addresses in zip(bits.reshape(-1, 360), entry["addresses"], strict=True):
            for address in addresses:
                parity[(address + q * np.arange(360)) % (n - k)] ^= group
        codeword = get_code(f"dvb-s2-ldpc-{n}-{entry['rate']}").encode(bits)
        assert np.array_equal(codeword, np.concatenate([bits, parity.cumsum() % 2])), entry["table"]


def test_cmmb_has_the_standards_checks_and_order_of_information(standard):
    for entry in standard("cmmb_ldpc")["codes"]:
        code, n = get_code(f"cmmb-ldpc-9216-{entry['rate']}"), entry["n"]
        rows = [
            sorted((c + 36 * t) % n for c in row) for t in range(256) for row in entry["first_rows"]
        ]
        assert sorted(checks_of(code)) == sorted(rows)
        bits = np.random.default_rng(4).integers(0, 2, entry["k"])
        assert np.array_equal(code.encode(bits)[entry["col_order"][n - entry["k"] :]], bits)
