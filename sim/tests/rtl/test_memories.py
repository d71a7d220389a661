"""The tables of docs/builds.md give the RAMs that the RTL really has."""

import json
import re
from collections import Counter

import pytest

from udec.builds import load_build
from udec_sim.rtl.files import sources
from udec_sim.rtl.synthesis import run_yosys
from udec_sim.support.folders import PROJECT_ROOT

BUILDS = ["default", "small", "large", "nr"]
OF_AN_ASIP = {
    "Channel": "u_channel_mem",
    "Extrinsic": "u_values",
    "Extrinsic marks": "u_extrinsic_mem.*u_marks",
    "Repeat marks": "u_repeat_check",
    "Locations": "u_location_mem",
    "Window buffer": "u_window_buffer",
    "Decisions": "u_decision_mem",
    "Boundaries": "u_boundaries",
    "Tails": "u_tail_ram",
    "Matrix": "u_matrix_mem",
    "Send queue": "u_sender",
    "Scatter delay": "u_scatter",
    "Lanes": "u_lane_unit",
    "Program": "u_fetch",
}
SHARED = {
    "Ring hub": "u_hub",
    "Circulants": "u_engine.u_scheduler",
    "Signs": "u_signs",
    "Transposer": r"u_place\.",
    "Column maps": "u_places|u_followers|u_columns",
    "Input map": "u_input_map",
    "Interleaver marks": "u_permutation_check",
    "Row queue": "u_block_dealer",
    "Output queue": "u_beats",
    "Earlier decisions": "u_earlier",
}


def rams_in_the_rtl(name, folder):
    build = load_build(name)
    run_yosys(sources(build, folder), "udec_top", "select m:*\nwrite_json -selected m.json", folder)
    memories = json.loads((folder / "m.json").read_bytes())["modules"]["udec_top"]["memories"]
    found = {}
    for path, memory in memories.items():
        is_a_ram = path.endswith(".words") and not re.search(
            r"u_fifo|_frames|u_checks|switch", path
        )
        if is_a_ram and not re.search(r"g_asip\[[1-9]", path):
            (row,) = (row for row, part in (OF_AN_ASIP | SHARED).items() if re.search(part, path))
            found.setdefault(row, Counter())[memory["size"], memory["width"]] += 1
    return found


def rams_in_the_docs(name):
    found = {}
    for line in (PROJECT_ROOT / "docs" / "builds.md").read_text().splitlines():
        row, *cells = (cell.strip() for cell in line.strip("|").split("|"))
        if row in OF_AN_ASIP | SHARED:
            shapes = re.findall(r"(\d+) × (\d+) × (\d+)", cells[BUILDS.index(name)])
            found[row] = Counter({(int(words), int(bits)): int(n) for n, words, bits in shapes})
    return {row: shapes for row, shapes in found.items() if shapes}


@pytest.mark.long
@pytest.mark.parametrize("name", BUILDS)
def test_the_docs_give_every_ram(name, tmp_path):
    assert rams_in_the_docs(name) == rams_in_the_rtl(name, tmp_path)
