"""Rate matching against a second reading of each standard: bit by bit, with its own symbols.

None stands for the standards' NULL.
"""

from fractions import Fraction
from itertools import product
from math import ceil, floor

import numpy as np
import pytest

from udec.codes import all_codes, crc, get_code
from udec.matching import RateMatcher, lte_transport_block, nr_transport_block, wifi_packet

# 3GPP TS 36.212, tables 5.1.4-1, 5.1.4-2 and 5.1.3-3.
TURBO_COLUMNS = [0, 16, 8, 24, 4, 20, 12, 28, 2, 18, 10, 26, 6, 22, 14, 30]
TURBO_COLUMNS += [1, 17, 9, 25, 5, 21, 13, 29, 3, 19, 11, 27, 7, 23, 15, 31]
CONVOLUTIONAL_COLUMNS = TURBO_COLUMNS[16:] + TURBO_COLUMNS[:16]
LTE_SIZES = [*range(40, 512, 8), *range(512, 1024, 16), *range(1024, 2048, 32)]
LTE_SIZES += range(2048, 6145, 64)
NR_LIFTINGS = sorted(a << j for a in (2, 3, 5, 7, 9, 11, 13, 15) for j in range(8) if a << j <= 384)
# m and J for each number of couples, in rising order.
WIMAX_M = [3, 4, 4, 5, 5, 5, 6, 6, 6, 6, 6, 7, 8, 9, 9, 10, 10]
WIMAX_J = [3, 3, 3, 3, 3, 4, 2, 3, 3, 3, 4, 2, 2, 2, 3, 2, 3]


def select(w, k0, n_cb, length):
    e, j = [], 0
    while len(e) < length:
        if w[(k0 + j) % n_cb] is not None:
            e.append(w[(k0 + j) % n_cb])
        j += 1
    return e


def padded(d):
    rows = ceil(len(d) / 32)
    return [None] * (32 * rows - len(d)) + list(d), rows


def sub_block(d, columns):
    y, rows = padded(d)
    matrix = [y[32 * row : 32 * row + 32] for row in range(rows)]
    return [matrix[row][column] for column in columns for row in range(rows)]


def lte_turbo(word, fillers, limit, length, rv):
    """3GPP TS 36.212, clause 5.1.4.1."""
    d = [list(word[i::3]) for i in range(3)]
    d[0][:fillers] = d[1][:fillers] = [None] * fillers
    y, rows = padded(d[2])
    k_pi = 32 * rows
    v = [sub_block(d[0], TURBO_COLUMNS), sub_block(d[1], TURBO_COLUMNS)]
    v.append([y[(TURBO_COLUMNS[k // rows] + 32 * (k % rows) + 1) % k_pi] for k in range(k_pi)])
    w = [None] * (3 * k_pi)
    for k in range(k_pi):
        w[k], w[k_pi + 2 * k], w[k_pi + 2 * k + 1] = v[0][k], v[1][k], v[2][k]
    n_cb = min(limit or len(w), len(w))
    return select(w, rows * (2 * ceil(n_cb / (8 * rows)) * rv + 2), n_cb, length)


def nr(word, z, k, fillers, limit, length, rv, q_m):
    """3GPP TS 38.212, clause 5.4.2."""
    d = [None if k - fillers <= i < k else word[i] for i in range(2 * z, len(word))]
    n_cb = min(limit or len(d), len(d))
    if k == 22 * z:
        k0 = floor([0, 17, 33, 56][rv] * n_cb / (66 * z)) * z
    else:
        k0 = floor([0, 13, 25, 43][rv] * n_cb / (50 * z)) * z
    e, f = select(d, k0, n_cb, length), [None] * length
    for j, i in product(range(length // q_m), range(q_m)):
        f[i + j * q_m] = e[i * length // q_m + j]
    return f


def lte_segments(b):
    """3GPP TS 36.212, clause 5.1.2: each block's K, and F."""
    count = 1 if b <= 6144 else ceil(b / (6144 - 24))
    b_prime = b if count == 1 else b + 24 * count
    k_plus = min(k for k in LTE_SIZES if count * k >= b_prime)
    k_minus = c_minus = 0
    if count > 1:
        k_minus = max(k for k in LTE_SIZES if k < k_plus)
        c_minus = floor((count * k_plus - b_prime) / (k_plus - k_minus))
    c_plus = count - c_minus
    return [k_minus] * c_minus + [k_plus] * c_plus, c_plus * k_plus + c_minus * k_minus - b_prime


def share(g, n_l, q_m, count, r):
    g_prime = g // (n_l * q_m)
    rounded = floor if r <= count - g_prime % count - 1 else ceil
    return n_l * q_m * rounded(g_prime / count)


def wifi_numbers(n_pld, r, n_cbps, m_stbc):
    """IEEE 802.11-2020, clause 19.3.11.7.5."""
    n_avbits = n_cbps * m_stbc * ceil(n_pld / (n_cbps * r * m_stbc))
    if n_avbits <= 648:
        n_cw, l_ldpc = 1, 1296 if n_avbits >= n_pld + 912 * (1 - r) else 648
    elif n_avbits <= 1296:
        n_cw, l_ldpc = 1, 1944 if n_avbits >= n_pld + 1464 * (1 - r) else 1296
    elif n_avbits <= 1944:
        n_cw, l_ldpc = 1, 1944
    elif n_avbits <= 2592:
        n_cw, l_ldpc = 2, 1944 if n_avbits >= n_pld + 2916 * (1 - r) else 1296
    else:
        n_cw, l_ldpc = ceil(n_pld / (1944 * r)), 1944
    n_shrt = int(max(0, n_cw * l_ldpc * r - n_pld))
    n_punc = max(0, n_cw * l_ldpc - n_avbits - n_shrt)
    parity = n_cw * l_ldpc * (1 - r)
    if (
        n_punc > Fraction("0.1") * parity and n_shrt < Fraction("1.2") * n_punc * r / (1 - r)
    ) or n_punc > Fraction("0.3") * parity:
        n_avbits += n_cbps * m_stbc
        n_punc = max(0, n_cw * l_ldpc - n_avbits - n_shrt)
    n_rep = int(max(0, n_avbits - parity - n_pld))
    totals = (n_shrt, n_punc, n_rep)
    each = [[n // n_cw + (1 if i < n % n_cw else 0) for n in totals] for i in range(n_cw)]
    return l_ldpc, n_avbits // n_cbps, each


@pytest.mark.parametrize("k", [40, 56, 64, 120, 504, 1056, 6144])
def test_lte_turbo(k):
    rng, code = np.random.default_rng(k), get_code(f"lte-turbo-{k}")
    limits = (None, int(rng.integers(k, 3 * k)), 4 * k + 200)
    for fillers, limit, rv in product((0, int(rng.integers(1, 40))), limits, range(4)):
        length = int(rng.integers(1, 5 * k))
        expected = lte_turbo(range(code.n), fillers, limit, length, rv)
        assert RateMatcher(code, fillers, limit).positions(length, rv).tolist() == expected


@pytest.mark.parametrize(("k", "length"), [(40, 1920), (43, 72), (64, 192), (70, 576)])
def test_lte_convolutional(k, length):
    w = [bit for i in range(3) for bit in sub_block(range(i, 3 * k, 3), CONVOLUTIONAL_COLUMNS)]
    positions = RateMatcher(get_code(f"cc-lte-{k}")).positions(length)
    assert positions.tolist() == select(w, 0, len(w), length)


@pytest.mark.parametrize("name", ["bg1-2", "bg1-13", "bg1-96", "bg2-3", "bg2-52"])
def test_nr(name):
    code = get_code(f"nr-ldpc-{name}")
    rng, z, k = np.random.default_rng(code.n), code.z, code.k
    limits = (None, int(rng.integers(k, code.n - 2 * z)), 2 * code.n)
    for fillers, limit, rv in product((0, int(rng.integers(1, 6 * z))), limits, range(4)):
        q_m = int(rng.choice([1, 2, 4, 6, 8, 10]))
        length = q_m * int(rng.integers(1, 2 * code.n // q_m))
        positions = RateMatcher(code, fillers, limit).positions(length, rv, bits_per_symbol=q_m)
        assert positions.tolist() == nr(range(code.n), z, k, fillers, limit, length, rv, q_m)


def test_wimax_at_every_size():
    rng = np.random.default_rng(1)
    codes = [code for code in all_codes() if code.family == "wimax-ctc"]
    for code, m, j in zip(codes, WIMAX_M, WIMAX_J, strict=True):
        n, addresses, k = code.k // 2, [], 0
        while len(addresses) < n:
            tentative = 2**m * (k % j) + int(f"{k // j:0{m}b}"[::-1], 2)
            addresses += [tentative] if tentative < n else []
            k += 1
        a, b, y1, y2, w1, w2 = ([6 * at + stream for at in addresses] for stream in range(6))
        w = a + b + [bit for x, y in [(y1, y2), (w1, w2)] for i in range(n) for bit in (x[i], y[i])]
        for spid in range(4):
            length = int(rng.integers(2 * n, 8 * n))
            expected = [w[(spid * length % (6 * n) + i) % (6 * n)] for i in range(length)]
            assert RateMatcher(code).positions(length, spid).tolist() == expected


def test_lte_segmentation():
    edges = [1, 16, 17, 6119, 6120, 6121, 12216, 12217, 75376, 391656]
    for size in edges + np.random.default_rng(1).integers(1, 40_000, 40).tolist():
        blocks = lte_transport_block(size).blocks
        sizes, fillers = lte_segments(size + 24)
        assert [block.code.k for block in blocks] == sizes
        assert [block.fillers for block in blocks] == [fillers] + [0] * (len(sizes) - 1)


@pytest.mark.parametrize(
    ("size", "g", "q_m", "n_l", "n_ir", "rv"),
    [(3, 200, 2, 1, None, 0), (6130, 14_012, 4, 1, None, 1), (12_300, 30_012, 6, 2, 25_000, 3)],
)
def test_lte_transport_block(size, g, q_m, n_l, n_ir, rv):
    a = np.random.default_rng(size).integers(0, 2, size)
    b, expected = crc.attach(a, "crc24a").tolist(), []
    sizes, f = lte_segments(len(b))
    for r, k in enumerate(sizes):
        fillers = f if r == 0 else 0
        taken = k - fillers - (24 if len(sizes) > 1 else 0)
        c, b = [0] * fillers + b[:taken], b[taken:]
        word = get_code(f"lte-turbo-{k}").encode(crc.attach(c, "crc24b") if len(sizes) > 1 else c)
        limit = n_ir and n_ir // len(sizes)
        expected += lte_turbo(word.tolist(), fillers, limit, share(g, n_l, q_m, len(sizes), r), rv)
    block = lte_transport_block(size, soft_bits=n_ir)
    assert block.encode(a, g, rv, bits_per_symbol=q_m, mimo_layers=n_l).tolist() == expected


def test_nr_segmentation_on_both_sides_of_each_threshold():
    sizes = [24, 176, 177, 292, 293, 544, 545, 624, 625, 3824, 3826, 7608, 8424, 8448, 16_824]
    for a, r in product(sizes, (0.25, 0.26, 0.67, 0.68)):
        graph = 2 if a <= 292 or (a <= 3824 and r <= 0.67) or r <= 0.25 else 1
        b, k_cb = a + (24 if a > 3824 else 16), 8448 if graph == 1 else 3840
        count = 1 if b <= k_cb else ceil(b / (k_cb - 24))
        k_prime = (b if count == 1 else b + 24 * count) / count
        if not k_prime.is_integer():
            continue
        k_b = 22 if graph == 1 else 10 if b > 640 else 9 if b > 560 else 8 if b > 192 else 6
        z = min(z for z in NR_LIFTINGS if k_b * z >= k_prime)
        expected = (f"nr-ldpc-bg{graph}-{z}", k_prime, floor(9001 / (count * Fraction(2, 3))))
        blocks = nr_transport_block(a, r, tbs_lbrm=9001).blocks
        assert [(x.code.name, x.data_bits, x.buffer) for x in blocks] == [expected] * count


@pytest.mark.parametrize("rate", ["1/2", "2/3", "3/4", "5/6"])
def test_wifi_numbers(rate):
    for octets, (n_cbps, m_stbc) in product(range(330), [(52, 1), (216, 2), (312, 1)]):
        n, symbols, each = wifi_numbers(16 + 8 * octets, Fraction(rate), n_cbps, m_stbc)
        packet = wifi_packet(16 + 8 * octets, rate, n_cbps, stbc=m_stbc == 2)
        assert (packet.blocks[0].code.n, packet.symbols) == (n, symbols)
        assert [block.fillers for block in packet.blocks] == [shortened for shortened, *_ in each]
        assert list(packet.lengths) == [n - shrt - punc + rep for shrt, punc, rep in each]


@pytest.mark.parametrize(
    ("octets", "rate", "n_cbps", "m_stbc"),
    [(140, "1/2", 216, 2), (1, "5/6", 2592, 2), (1500, "2/3", 312, 1), (601, "3/4", 104, 1)],
)
def test_wifi_bits(octets, rate, n_cbps, m_stbc):
    payload = np.random.default_rng(octets).integers(0, 2, 16 + 8 * octets)
    n, _, each = wifi_numbers(len(payload), Fraction(rate), n_cbps, m_stbc)
    code, left, expected = get_code(f"wifi-ldpc-{n}-{rate}"), payload.tolist(), []
    for shortened, punctured, repeated in each:
        data, left = left[: code.k - shortened], left[code.k - shortened :]
        word = data + code.encode(data + [0] * shortened)[code.k : n - punctured].tolist()
        expected += word + [word[i % len(word)] for i in range(repeated)]
    assert (
        wifi_packet(len(payload), rate, n_cbps, stbc=m_stbc == 2).encode(payload).tolist()
        == expected
    )
