"""The LDPC matrices, their encoder, and NR's rates."""

import numpy as np
import pytest

from udec.codes import LdpcCode, all_codes, get_code
from udec.error_rate import noisy_frames
from udec.errors import UdecError


def random_bits(length, frames=2):
    return np.random.default_rng(length).integers(0, 2, (frames, length))


def rank(matrix):
    """Over GF(2)."""
    basis = []
    for row in matrix:
        value = int("".join(map(str, row)), 2)
        for other in basis:
            value = min(value, value ^ other)
        basis += [value] if value else []
    return len(basis)


def test_every_code_encodes_systematically_and_satisfies_its_checks():
    for code in all_codes(variants=True):
        if isinstance(code, LdpcCode):
            bits = random_bits(code.k)
            codewords = code.encode(bits)
            first = code.n - code.k if code.family == "dtmb-ldpc" else 0
            assert np.array_equal(codewords[:, first : first + code.k], bits), code.name
            assert not code.syndrome(code.mother_codewords(bits.astype(np.uint8))).any(), code.name


def test_the_syndrome_is_that_of_the_expanded_matrix(expand):
    base = [[0, -1, 4, 2], [-1, -1, -1, -1], [3, 1, -1, 0]]
    code, words = LdpcCode.from_base("mine", 5, base), random_bits(20, 9)
    assert code.edges.tolist() == [[0, 0, 0], [0, 2, 4], [0, 3, 2], [2, 0, 3], [2, 1, 1], [2, 3, 0]]
    assert np.array_equal(code.syndrome(words), words @ expand(base, 5).T % 2)
    assert np.array_equal(code.syndrome(words[3]), code.syndrome(words)[3])


def test_a_random_matrix_is_encoded_exactly_when_it_can_be(expand, with_more_diagonals):
    """Among these are dependent checks, and matrices with no invertible block in some column."""
    rng, seen = np.random.default_rng(1), set()
    for _ in range(300):
        z, layers = int(rng.integers(1, 16)), int(rng.integers(1, 5))
        base = rng.integers(0, z, (layers, layers + 2))
        base[rng.random(base.shape) < rng.choice([0, 0.3])] = -1
        base = with_more_diagonals(base, z, rng)
        information = sorted(rng.choice(layers + 2, 2, replace=False))
        code, matrix = LdpcCode.from_base("mine", z, base, information), expand(base, z)
        parity_rank = rank(np.delete(matrix, code.information_positions, axis=1))
        encodable = parity_rank == rank(matrix)
        seen.add((encodable, parity_rank == len(matrix)))
        if encodable:
            codewords = code.encode(np.eye(code.k))
            assert np.array_equal(codewords[:, code.information_positions], np.eye(code.k))
            assert not (codewords @ matrix.T % 2).any()
        else:
            with pytest.raises(UdecError, match="cannot be encoded"):
                code.encode(np.zeros(code.k))
    assert seen == {(True, True), (True, False), (False, False)}


def test_codes_are_equal_only_if_their_matrices_are():
    first, again, other = (LdpcCode.from_base("mine", 3, [[0, 1, s]]) for s in (2, 2, 1))
    assert len({first, again, other}) == 2


@pytest.mark.parametrize(
    ("name", "rate", "layers", "columns_sent"),
    [
        ("nr-ldpc-bg1-15", "22/24", 4, 24),
        ("nr-ldpc-bg1-15", "1/2", 24, 44),
        ("nr-ldpc-bg1-15", "22/66", 46, 66),
        ("nr-ldpc-bg2-15", "5/6", 4, 12),
        ("nr-ldpc-bg2-15", "10/50", 42, 50),
    ],
)
def test_an_nr_rate_drops_layers_and_the_bits_not_sent(name, rate, layers, columns_sent):
    mother, code = get_code(name), get_code(name, "2/3").at_rate(rate)
    assert (code.layers, code.n, code.mother_n) == (layers, 15 * columns_sent, code.n + 30)
    assert np.array_equal(code.edges, mother.edges[mother.edges[:, 0] < layers])
    bits = random_bits(code.k)
    assert np.array_equal(code.encode(bits), mother.encode(bits)[:, 30 : code.mother_n])
    assert code.depuncture(np.ones(code.n)).tolist() == [0] * 30 + [1] * code.n


@pytest.mark.parametrize(
    ("name", "rate", "erased", "true_rate"),
    [
        ("nr-ldpc-bg2-16", None, 32, 10 / 50),
        ("nr-ldpc-bg1-16", "22/24", 32, 22 / 24),
        ("dtmb-ldpc-7493-0.4", None, 5, 3048 / 7488),
        ("wifi-ldpc-648-1/2", None, 0, 1 / 2),
    ],
)
def test_bits_not_sent_are_erased_and_cost_no_energy(name, rate, erased, true_rate):
    _, llrs = noisy_frames(get_code(name, rate), 80.0, seed=1, numbers=range(1))
    assert not llrs[0, :erased].any()
    assert np.abs(llrs[0, erased:]).mean() == pytest.approx(4 * true_rate * 1e8, rel=1e-4)


@pytest.mark.parametrize(
    ("z", "base", "information", "reason"),
    [
        (0, [[0, 0]], None, "z must be"),
        (4, [[0, 4]], None, "from -1 to 3, not 4"),
        (4, [[0, -2]], None, "from -1 to 3, not -2"),
        (4, [0, 1], None, "a table of whole numbers"),
        (4, [[0, 1.5]], None, "a whole number from -1 to 3, not 1.5"),
        (4, [[0, [1, -1]]], None, "from 0 to 3, not -1"),
        (4, [[0, [1, 1]]], None, "repeats a shift"),
        (4, [[0, 1], [0]], None, "differ in length"),
        (4, [[0, 1], [1, 0]], None, "transposed"),
        (4, [[0, 1]], [2], "from 0 to 1, not 2"),
        (4, [[0, 1, 2]], [1, 0], "ascending"),
        (4, [[0, 1, 2]], [], "one or more"),
    ],
)
def test_bad_matrices_are_refused(z, base, information, reason):
    with pytest.raises(UdecError, match=reason):
        LdpcCode.from_base("mine", z, base, information)
