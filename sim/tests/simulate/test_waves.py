"""Icarus's waveforms have the arrays at which the docs tell a reader to look."""

import re

import pytest

from udec.builds import load_build
from udec_sim.simulate.signal_lists import GTKWAVE_FILE, SURFER_FILE, write_signal_lists
from udec_sim.simulate.simulators import CORE_BENCH, WAVES_FILE, Icarus
from udec_sim.simulate.waves import WITH_ARRAYS
from udec_sim.support.folders import PROJECT_ROOT
from udec_sim.toolchain.tools import run_captured
from udec_sim.verilated.model import Model


def test_each_module_that_the_docs_point_at_has_its_arrays_dumped():
    page = (PROJECT_ROOT / "docs" / "verification.md").read_text()
    table = page.split("| The first difference |")[1].split("\n\n")[0]
    named = set(re.findall(r"`(udec_\w+)`", table))
    assert named
    assert named <= set(WITH_ARRAYS)


@pytest.mark.long
def test_the_words_of_the_asips_ports_are_in_the_file(tmp_path):
    model = Model(load_build("small"), flat=True, waves=True)
    Icarus().compile(model, CORE_BENCH)
    # As text, and with no test to drive it.
    run_captured(["vvp", "-n", Icarus().compiled(model, CORE_BENCH), "-vcd"], tmp_path)
    scopes, dumped, with_ranges = [], set(), set()
    for kind, *words in map(str.split, filter(None, (tmp_path / WAVES_FILE).open())):
        if kind == "$scope":
            scopes.append(words[1])
        elif kind == "$upscope":
            scopes.pop()
        elif kind == "$var":
            dumped.add(".".join([*scopes, words[3].removeprefix("\\")]))
            with_ranges.add(".".join([*scopes, "".join(words[3:-1])]))

    asip = f"{CORE_BENCH}.u_top.u_core.u_array.g_asip[3].u_asip"
    ports = ["share_write_i[0]", "channel_write_i[7]", "send_o[1]", "receive_i[1]"]
    within = ["symbol", "u_sender.block_i[1]", "u_memories.packet_slot[0]"]
    assert {f"{asip}.{name}" for name in ports + within} <= dumped

    write_signal_lists(
        tmp_path, "wrong extrinsic\n  ASIP        3\n  time        990 ns (cycle 99)"
    )
    _, start, marker, _, *listed = (tmp_path / GTKWAVE_FILE).read_text().splitlines()
    assert (start, marker.split()[1], listed[0]) == ("[timestart] 690", "990", f"{asip}.pc[7:0]")
    assert set(listed) <= with_ranges
    *added, cursor = map(str.split, (tmp_path / SURFER_FILE).read_text().splitlines())
    assert ({name for _, name in added} - dumped, cursor) == (set(), ["cursor_set", "990"])
