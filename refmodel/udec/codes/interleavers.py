"""The turbo standards' interleaver laws. Each returns p, with interleaved[j] = natural[p[j]]."""

from itertools import islice

import numpy as np

from udec.codes.tables import load_table
from udec.support.arrays import Integers


def quadratic(k: int, f1: int, f2: int) -> Integers:
    """LTE's quadratic permutation polynomial."""
    j = np.arange(k, dtype=np.int64)
    return (f1 * j + f2 * j * j) % k


def almost_regular(couples: int, p0: int, p1: int, p2: int, p3: int) -> Integers:
    """The almost regular permutation of WiMAX and DVB-RCS."""
    j = np.arange(couples, dtype=np.int64)
    offsets = np.array([0, couples // 2 + p1, p2, couples // 2 + p3])
    return np.asarray((p0 * j + 1 + offsets[j % 4]) % couples)


def dvb_rcs2(couples: int, p: int, q0: int, q1: int, q2: int, q3: int) -> Integers:
    """The almost regular permutation of DVB-RCS2."""
    j = np.arange(couples, dtype=np.int64)
    offsets = 4 * np.array([0, q1, q0 * p + q2, q0 * p + q3])
    return np.asarray((p * j + 3 + offsets[j % 4]) % couples)


def cdma2000(k: int, multipliers: tuple[int, ...]) -> Integers:
    """3GPP2 C.S0002-E: 32 rows in bit-reversed order, each walked with a stride of its own."""
    width = 1 << cdma2000_row_bits(k)
    rows = np.array([int(f"{row:05b}"[::-1], 2) for row in range(32)])
    read = (rows * width + np.outer(np.arange(1, width + 1), multipliers) % width).ravel()
    return np.asarray(read[read < k])


def cdma2000_row_bits(k: int) -> int:
    """Return the standard's n: the fewest address bits in a row with which 32 rows hold k."""
    return (k - 1).bit_length() - 5


def ccsds(k: int, primes: tuple[int, ...]) -> Integers:
    """CCSDS 131.0-B, section 6, counted from 0."""
    columns = k // 8
    pair, odd = np.divmod(np.arange(k, dtype=np.int64), 2)
    row, column = np.divmod(pair, columns)
    turn = (19 * row + 1) % 4
    moved = (np.array(primes)[turn] * column + 21 * odd) % columns
    return np.asarray(2 * (turn + 4 * moved) + 1 - odd)


def seeded(couples: int, seed: tuple[int, ...]) -> Integers:
    """HomePlug's law: the seed, again and again, each time lower by its own length."""
    j = np.arange(couples, dtype=np.int64)
    within = j % len(seed)
    return np.asarray((np.array(seed)[within] - (j - within)) % couples)


def umts_prime(k: int) -> Integers:
    """3GPP TS 25.212, clause 4.2.3.2.3: a rectangle, permuted within and between its rows."""
    table = load_table("umts-turbo")
    middle = 481 <= k <= 530
    rows = 5 if k <= 159 else 10 if k <= 200 or middle else 20
    if middle:
        p = columns = 53
    else:
        p = next(p for p in table["primes"] if k <= rows * (p + 1))
        columns = next(columns for columns in (p - 1, p, p + 1) if k <= rows * columns)
    special = 2281 <= k <= 2480 or 3161 <= k <= 3210
    pattern = np.array(table["row_patterns"]["special" if special else str(rows)])

    root = table["primitive_roots"][table["primes"].index(p)]
    powers = np.array([pow(root, j, p) for j in range(p - 1)])
    coprime = (q for q in table["primes"] if (p - 1) % q)
    strides = np.array([1, *islice(coprime, rows - 1)])

    within = np.zeros((rows, p + 1), dtype=np.int64)
    within[pattern, : p - 1] = powers[np.outer(strides, np.arange(p - 1)) % (p - 1)]
    within[:, p] = p
    if columns == p - 1:
        within -= 1
    if columns == p + 1 and k == rows * columns:
        within[-1, [0, p]] = within[-1, [p, 0]]
    read = (pattern[:, None] * columns + within[pattern, :columns]).T.ravel()
    return np.asarray(read[read < k])
