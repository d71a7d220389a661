"""How each standard makes its LDPC matrices. The numbers are in `tables/`."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from udec.codes.ldpc import ZERO_BLOCK, LdpcCode
from udec.codes.tables import load_table

_WIMAX_TABLE_Z = 96
# 3GPP TS 38.212, clause 5.3.2. The first four layers share their four parity columns.
_NR_UNSENT_COLUMNS = 2
_NR_CORE_LAYERS = 4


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
