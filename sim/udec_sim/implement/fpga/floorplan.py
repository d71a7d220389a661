"""Gives each of four ASIPs the block RAMs of one quarter of an ECP5-85F.

When nearly all are in use, nextpnr moves some far from their logic, and the design does not route.
"""

import re
from typing import Any

# The sites lie in groups of four, nine columns apart, with a gap in the middle of the device.
_COLUMNS = [4 + 9 * (i // 4) + 2 * (i % 4) + 2 * (i >= 28) for i in range(52)]
# From the middle outward. The innermost site is left for the RAMs that the ASIPs share.
_LEFT, _RIGHT = range(24, -1, -1), range(27, 52)
# In the order of the ring: the sites, the channel memory's row, and that of the other RAMs.
_QUARTERS = ((_LEFT, 46, 22), (_RIGHT, 46, 22), (_RIGHT, 82, 70), (_LEFT, 82, 70))


def pin_block_rams(module: dict[str, Any]) -> None:
    """Change a flat module of Yosys's JSON, unless its RAMs do not suit that plan."""
    rows: dict[tuple[int, bool], list[str]] = {}
    for name, cell in module["cells"].items():
        if cell["type"] == "DP16KD" and (found := re.search(r"g_asip\[(\d+)\]", name)):
            rows.setdefault((int(found[1]), "u_channel_mem" in name), []).append(name)
    if {asip for asip, _ in rows} != set(range(len(_QUARTERS))):
        return
    if max(map(len, rows.values())) > len(_LEFT):
        return

    for (asip, is_channel), names in rows.items():
        sites, channel_row, other_row = _QUARTERS[asip]
        row = channel_row if is_channel else other_row
        # By name, a memory's RAMs lie together, and those that the network writes are innermost.
        for name, site in zip(sorted(names, key=_in_natural_order)[::-1], sites, strict=False):
            module["cells"][name]["attributes"]["BEL"] = f"X{_COLUMNS[site]}/Y{row}/EBR{site % 4}"


def _in_natural_order(name: str) -> str:
    return re.sub(r"\d+", lambda number: number[0].zfill(4), name)
