from dataclasses import replace

from udec.builds import load_build
from udec_sim.rtl import sources
from udec_sim.rtl.synthesis import synthesise
from udec_sim.tools import work_folder


def test_the_core_has_no_latch_and_every_ram_is_inferred():
    # More ASIPs would be only more copies, and take minutes.
    build, folder = replace(load_build("default"), asips=2), work_folder("synthesis", "default")
    netlist = synthesise(sources(build, folder), "udec_top", folder)
    assert netlist.latches == 0

    # Yosys also makes small ROMs of constant tables.
    rams = [memory for memory in netlist.memories if memory.synchronous and memory.write_ports]
    assert all((ram.read_ports, ram.write_ports) == (1, 1) for ram in rams)
    expected = {
        "u_channel_mem": 48,
        "u_extrinsic_mem": 6,
        "u_repeat_check": 4,
        "u_location_mem": 1,
        "u_matrix_mem": 2,
        "u_decision_mem": 2,
        "u_tail_ram": 1,
        "u_window_buffer": 2,
        "u_boundaries.u_ram": 1,
        "u_fetch.u_ram": 1,
    }
    found = {owner: sum(owner in ram.name for ram in rams) / build.asips for owner in expected}
    assert found == expected


def test_a_latch_is_noticed(tmp_path):
    source = tmp_path / "latch.sv"
    source.write_text(
        "module latch(input e, d, output logic q); always_latch if (e) q = d; endmodule"
    )
    assert synthesise([source], "latch", tmp_path).latches == 1
