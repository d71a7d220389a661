"""A large matrix costs in proportion to its size or is refused, and keeps its codewords."""

import hashlib
import tracemalloc

import numpy as np
import pytest

from udec import UdecError, get_code
from udec.codes import LdpcCode, SparseCode


def regular(n, column_weight=3):
    """Rate 1/2. This generator's stream never changes."""
    sockets = np.random.RandomState(1).permutation(np.repeat(np.arange(n), column_weight))
    return [sorted(set(row)) for row in sockets.reshape(-1, 2 * column_weight).tolist()]


def gallager(n):
    """Each third of its rows sums to the same word, so two are dependent."""
    rng = np.random.RandomState(1)
    orders = np.arange(n), rng.permutation(n), rng.permutation(n)
    return np.concatenate(orders).reshape(-1, 6).tolist()


def banded(n):
    rng = np.random.RandomState(1)
    return [(at + rng.choice(40, 6, replace=False)).tolist() for at in range(0, n - 40, 2)]


def star(n):
    """One column is in every row, so each row has a colour of its own."""
    return [[0, at, at + 1] for at in range(1, n - 3)]


def base(layers, columns, z, *, staircase):
    rng = np.random.RandomState(1)
    shifts, k = np.full((layers, columns), -1), columns - layers
    for column in range(k):
        shifts[rng.choice(layers, 3, replace=False), column] = rng.randint(z, size=3)
    if staircase:
        shifts[[0, layers // 2, -1], k] = 1, 0, 1
        for layer in range(layers - 1):
            shifts[[layer, layer + 1], k + 1 + layer] = 0
    else:
        shifts[:, k:] = rng.randint(z, size=(layers, layers))
    return shifts


def code_file(folder, z, shifts):
    np.savetxt(folder / "base.txt", shifts, fmt="%d")
    path = folder / "large.toml"
    path.write_text(f'version = 1\nfamily = "qc-ldpc"\nz = {z}\nmatrix_file = "base.txt"\n')
    return path


def peak_bytes(work):
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def codewords(code):
    bits = np.random.RandomState(2).randint(2, size=(3, code.k))
    words = code.encode(bits)
    assert np.array_equal(words[:, code.information_positions], bits)
    assert not code.syndrome(words).any()
    return words


def rows(n, listed, *positions):
    return lambda: SparseCode.from_rows("mine", n, listed, *positions)


def blocks(z, shifts, *columns):
    return lambda: LdpcCode.from_base("mine", z, shifts, *columns)


# With digests of what the first release made of them.
STORED = {
    "regular": (rows(3000, regular(3000)), "6a07a630653ebd0d"),
    "even column weight": (rows(2000, regular(2000, 4)), "14b9f4187680302e"),
    "gallager": (rows(3000, gallager(3000)), "59cc012bafc82b43"),
    "banded": (rows(3000, banded(3000)), "f4841fae5d5c0d24"),
    "every row twice": (rows(1000, regular(1000) * 2), "704f3834c14c6427"),
    "empty last columns": (rows(1020, regular(1000)), "11af972c5e11ea3e"),
    "spare parity bits": (
        rows(3000, gallager(3000), range(2900, 1600, -1)[::3]),
        "c766945326148ab0",
    ),
    "a heavy column": (rows(3000, star(3000) + regular(3000)[:1]), "5ef10cdf05d47775"),
    "staircase": (blocks(96, base(12, 30, 96, staircase=True)), "af95b48e4851db68"),
    "a spare parity column": (
        blocks(96, base(12, 30, 96, staircase=True), range(17)),
        "851837f400b355dc",
    ),
    "array code": (blocks(67, np.outer(range(4), range(12)) % 67), "5dad10dfbb1aea3a"),
}


@pytest.mark.parametrize("name", STORED)
def test_a_users_matrix_keeps_its_order_its_information_positions_and_its_codewords(name):
    make, expected = STORED[name]
    code = make()
    parts = code.edge_bits, code.information_positions, codewords(code)
    text = str([part.tolist() for part in parts])
    assert hashlib.sha256(text.encode()).hexdigest()[:16] == expected


@pytest.mark.long
@pytest.mark.parametrize("matrix", [regular, banded, star])
def test_the_memory_to_open_a_matrix_is_in_proportion(matrix):
    small, large = (peak_bytes(rows(n, matrix(n))) for n in (3000, 24000))
    assert large < 1.25 * 8 * small


def test_listing_a_matrix_makes_no_encoder(udec, monkeypatch, request):
    monkeypatch.setattr("udec.codes.sparse_matrix.SparseMatrix.encoder", None)
    path = request.config.rootpath / "examples/codes/my-matrix.alist"
    assert udec("codes", path).status == 0


def test_a_base_matrix_over_the_limit_is_refused_at_the_row_that_passes_it(refusal, tmp_path):
    path = code_file(tmp_path, 1024, base(256, 512, 1024, staircase=True))
    assert "base.txt:129: with z = 1024 and 512 columns, a base matrix has at most 128 rows" in (
        refusal("codes", path)
    )


def test_the_largest_base_matrix_encodes_in_memory_like_its_codewords(tmp_path):
    path = code_file(tmp_path, 512, base(256, 512, 512, staircase=True))
    assert peak_bytes(lambda: codewords(get_code(path))) < 100 * 512 * 512


def test_parity_that_is_too_dense_to_solve_is_refused_before_the_work():
    code = LdpcCode.from_base("dense", 4096, base(40, 100, 4096, staircase=False))
    with pytest.raises(UdecError, match="too costly to encode: 39 by 39 of its parity blocks"):
        code.encode(np.zeros(code.k))


def test_any_matrix_has_the_edges_of_a_quasi_cyclic_code_with_z_of_1():
    code = SparseCode.from_rows("mine", 4, [[2, 0], [1, 3]])
    same = LdpcCode.from_base("mine", 1, [[0, -1, 0, -1], [-1, 0, -1, 0]])
    assert code.edges.tolist() == [[0, 0, 0], [0, 2, 0], [1, 1, 0], [1, 3, 0]]
    for name in ("edges", "edge_bits", "z", "layers", "columns", "row_degrees"):
        assert np.array_equal(getattr(code, name), getattr(same, name)), name
