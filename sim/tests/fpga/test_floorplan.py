import json

import pytest

from udec.builds import load_build
from udec_sim.implement.fpga import ecp5
from udec_sim.implement.fpga.floorplan import pin_block_rams


def module(asips, channel=24, other=23):
    names = [
        f"g_asip[{asip}].{memory}[{number}]"
        for asip in range(asips)
        for memory, count in (("u_channel_mem", channel), ("u_values", other))
        for number in range(count)
    ]
    return {"cells": {name: {"type": "DP16KD", "attributes": {}} for name in [*names, "u_shared"]}}


def sites(design):
    pin_block_rams(design)
    cells = design["cells"].items()
    return {name: cell["attributes"]["BEL"] for name, cell in cells if cell["attributes"]}


def test_each_asip_has_sites_of_its_own_in_one_quarter():
    pinned = sites(module(4))
    assert len(set(pinned.values())) == len(pinned) == 4 * 47
    quarters = {
        (name[:9], int(x[1:]) > 61, int(y[1:]) > 47)
        for name, site in pinned.items()
        for x, y, _ in [site.split("/")]
    }
    assert len(quarters) == len({quarter[1:] for quarter in quarters}) == 4


@pytest.mark.parametrize("design", [module(2), module(8), module(4, channel=26)])
def test_other_builds_are_left_to_the_placer(design):
    assert sites(design) == {}


def attributes(path, key):
    (top,) = (m for m in json.loads(path.read_text())["modules"].values() if len(m["cells"]) > 99)
    return {n: c["attributes"][key] for n, c in top["cells"].items() if c["type"] == "DP16KD"}


@pytest.mark.long
def test_nextpnr_keeps_them_there(monkeypatch, tmp_path):
    (tmp_path / "rams.sv").write_text(
        """
        module ram(input aclk, input [9:0] at, input [17:0] data, output logic [17:0] word);
          (* no_rw_check *) logic [17:0] words[1024];
          always_ff @(posedge aclk) begin words[at] <= data; word <= words[~at]; end
        endmodule
        module udec_top(input aclk, input [9:0] at, input [17:0] data, output [17:0] word);
          logic [17:0] chain[101];
          always_ff @(posedge aclk) chain[0] <= chain[0] + data;
          assign word = chain[100];
          for (genvar i = 0; i < 4; i++) begin : g_asip
            for (genvar j = 25 * i; j < 25 * i + 25; j++) begin : g_ram
              ram u_ram(.aclk, .at, .data(chain[j]), .word(chain[j+1]));
            end
          end
        endmodule
        """
    )
    monkeypatch.setattr(ecp5, "sources", lambda *_: [tmp_path / "rams.sv"])
    monkeypatch.setitem(ecp5.DEVICES, "85F", (*ecp5.DEVICES["85F"], "--write", "routed.json"))
    ecp5.place_and_route(load_build("small"), "85F", "8", 20, 1, tmp_path)

    wanted = attributes(tmp_path / "netlist.json", "BEL")
    assert len(wanted) == 100
    assert attributes(tmp_path / "routed.json", "NEXTPNR_BEL") == wanted
