"""How CMMB and DVB-S2 make their LDPC matrices. The numbers are in `tables/`."""

from collections import Counter
from collections.abc import Iterator
from itertools import chain

import numpy as np

from udec.codes.recipe import Recipe
from udec.codes.sparse import SparseCode
from udec.codes.sparse_matrix import SparseMatrix
from udec.codes.tables import load_table

Lists = tuple[tuple[int, ...], ...]


def cmmb_ldpc_codes() -> Iterator[SparseCode]:
    """Yield the CMMB codes, whose first rows repeat, moved along by a fixed number of columns."""
    table = load_table("cmmb-ldpc")
    n, step = table["n"], table["column_step"]
    for entry in table["codes"]:
        rows, repeats = _lists(entry["first_rows"]), n // step
        k = n - repeats * len(rows)
        size = (n, k, repeats * sum(map(len, rows)), max(map(len, rows)))
        matrix = Recipe(_cmmb_matrix, (n, step, rows, entry["information_positions"]))
        yield SparseCode(f"cmmb-ldpc-{n}-{entry['rate']}", "cmmb-ldpc", *size, matrix)


def dvb_s2_ldpc_codes() -> Iterator[SparseCode]:
    """Yield the DVB-S2 codes, short frames first. The rate of a short frame is only its name."""
    table = load_table("dvb-s2-ldpc")
    group = table["group"]
    for entry in table["codes"]:
        n, addresses = entry["n"], _lists(entry["addresses"])
        k = group * len(addresses)
        # An address reaches every check that equals it modulo q. The staircase adds two bits.
        degrees = Counter(address % ((n - k) // group) for address in chain(*addresses))
        edges = group * degrees.total() + 2 * (n - k) - 1
        size = (n, k, edges, max(degrees.values()) + 2)
        matrix = Recipe(_dvb_s2_matrix, (n, group, addresses))
        yield SparseCode(f"dvb-s2-ldpc-{n}-{entry['rate']}", "dvb-s2-ldpc", *size, matrix)


def _lists(text: str) -> Lists:
    return tuple(tuple(map(int, line.split())) for line in text.strip().split(";"))


def _cmmb_matrix(n: int, step: int, first_rows: Lists, information: str) -> SparseMatrix:
    rows = [[(at + shift) % n for at in row] for shift in range(0, n, step) for row in first_rows]
    return SparseMatrix.coloured(n, rows, np.array(information.split(), dtype=np.int64))


def _dvb_s2_matrix(n: int, group: int, addresses: Lists) -> SparseMatrix:
    k = group * len(addresses)
    checks = n - k
    q = checks // group
    rows = [[k], *([bit - 1, bit] for bit in range(k + 1, n))]
    for bit in range(k):
        for address in addresses[bit // group]:
            rows[(address + bit % group * q) % checks].append(bit)
    return SparseMatrix.coloured(n, rows, np.arange(k))
