"""The study of sharing: its tie-offs, and its arithmetic."""

from dataclasses import replace

from udec.builds import load_build
from udec_sim.implement.synth.gates import Area
from udec_sim.implement.synth.kernels import Function
from udec_sim.implement.synth.sharing import ALONE, SHARED, Study, kernel_areas, sharing_table


def test_a_check_node_alone_keeps_its_own_registers_and_no_metric(tmp_path):
    # With no LDPC mode, the build's message width must hold all the same.
    build = replace(load_build("default"), modes={"binary-turbo"}, message_bits=7)
    areas = kernel_areas(build, (Function.FORWARD_BACKWARD,), tmp_path)
    nodes, registers, magnitude_bits = 2, 3, 6
    assert {area.flip_flops for area in areas} == {nodes * registers * magnitude_bits}
    # Only narrow comparators stay. Units for whole metrics would take several times this.
    assert all(area.gates < 1000 for area in areas)


def test_a_saving_is_against_the_kernels_apart_by_the_same_recipe():
    def by_recipe(*gates):
        return [Area(transistors=4 * each) for each in gates]

    areas = dict.fromkeys([*ALONE, *SHARED], by_recipe(200, 400))
    areas[Function.TURBO,] = by_recipe(800, 1600)
    areas[Function.TURBO, Function.TREE_WAY] = by_recipe(900, 2100)
    (row,) = (row for row in sharing_table(Study(areas)).splitlines() if "+ Tree-Way" in row)
    assert " ".join(row.split()) == "turbo + Tree-Way 900 0 1,000 10.0% -5.0% to 10.0% 28.7%"
