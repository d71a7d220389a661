"""How each standard makes its LDPC matrices. The numbers are in `tables/`."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

import numpy as np

from udec.codes.ldpc import ZERO_BLOCK, LdpcCode
from udec.codes.recipe import Recipe
from udec.codes.sparse import SparseCode
from udec.codes.sparse_matrix import SparseMatrix
from udec.codes.tables import load_table

_WIMAX_TABLE_Z = 96
# 3GPP TS 38.212, clause 5.3.2. The first four layers share their four parity columns.
_NR_UNSENT_COLUMNS = 2
_NR_CORE_LAYERS = 4

Lists = tuple[tuple[int, ...], ...]


def wimax_ldpc_codes() -> Iterator[LdpcCode]:
    """Yield the WiMAX codes, with both forms of rate 5/6. Shifts are scaled from Z = 96."""
    table = load_table("wimax-ldpc")
    for z in table["lifting_sizes"]:
        for entry in table["codes"]:
            base = np.array(entry["base"])
            scaled = base % z if entry.get("modulo") else base * z // _WIMAX_TABLE_Z
            name = f"wimax-ldpc-{base.shape[1] * z}-{entry['rate']}"
            code = LdpcCode.from_base(name, z, np.where(base == ZERO_BLOCK, base, scaled))
            yield replace(code, family="wimax-ldpc")


def wifi_ldpc_codes() -> Iterator[LdpcCode]:
    """Yield the Wi-Fi codes, each of which has a matrix of its own."""
    for entry in load_table("wifi-ldpc")["codes"]:
        z, base = entry["z"], entry["base"]
        name = f"wifi-ldpc-{len(base[0]) * z}-{entry['rate']}"
        yield replace(LdpcCode.from_base(name, z, base), family="wifi-ldpc")


def nr_ldpc_codes() -> Iterator[LdpcCode]:
    """Yield both 5G NR base graphs at every lifting size."""
    table = load_table("nr-ldpc")
    set_of = {z: index for index, sizes in enumerate(table["lifting_sets"]) for z in sizes}
    for name, graph in table["graphs"].items():
        layers, columns, *values = np.array(graph["entries"]).T
        for z in sorted(set_of):
            base = np.full((graph["layers"], graph["columns"]), ZERO_BLOCK)
            base[layers, columns] = values[set_of[z]] % z
            yield replace(
                LdpcCode.from_base(f"nr-ldpc-{name}-{z}", z, base),
                family="nr-ldpc",
                punctured=range(_NR_UNSENT_COLUMNS * z),
                fewest_layers=_NR_CORE_LAYERS,
            )


def dtmb_ldpc_codes() -> Iterator[LdpcCode]:
    """Yield the DTMB codes, whose parity comes first."""
    table = load_table("dtmb-ldpc")
    z, columns = table["z"], table["columns"]
    for entry in table["codes"]:
        base = np.full((len(entry["layers"]), columns), ZERO_BLOCK)
        for layer, circulants in enumerate(entry["layers"]):
            for circulant in circulants.split():
                column, shift = map(int, circulant.split(":"))
                base[layer, column] = shift
        name = f"dtmb-ldpc-{columns * z}-{entry['rate']}"
        code = LdpcCode.from_base(name, z, base, range(len(base), columns))
        yield replace(code, family="dtmb-ldpc", punctured=range(table["unsent_bits"]))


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


def dvb_s2_circulants(n: int, k: int) -> tuple[int, list[tuple[int, int, int]]]:
    """Return Z, and the information's edges, (row, column, shift), with check j in row j % q."""
    table = load_table("dvb-s2-ldpc")
    z, q = table["group"], (n - k) // table["group"]
    lists = (_lists(entry["addresses"]) for entry in table["codes"] if entry["n"] == n)
    columns = enumerate(next(addresses for addresses in lists if z * len(addresses) == k))
    return z, [
        (at % q, column, -(at // q) % z) for column, addresses in columns for at in addresses
    ]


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
