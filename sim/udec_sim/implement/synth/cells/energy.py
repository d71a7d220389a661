"""Prices a netlist's activity: the cells' own energy, and ½CV² for the pins that a net drives."""

from typing import NamedTuple

import numpy as np

from udec.support.arrays import Reals
from udec_sim.implement.synth.cells.netlist import Netlist


class Prices(NamedTuple):
    """In pJ: a change of each net, and a cycle of the clock at every flip-flop."""

    change: Reals
    cycle: float


def prices(netlist: Netlist, volts: float) -> Prices:
    """Work out the prices. There are no wires, glitches, clock buffers or leakage."""
    loads, inner, clocks = np.zeros(netlist.size), np.zeros(netlist.size), set()
    for each in netlist.cells:
        for pin, picofarads in each.cell.loads.items():
            np.add.at(loads, each.nets[pin], picofarads)
        if each.cell.flip_flop:
            clocks |= set(each.nets[each.cell.flip_flop.clock].tolist())
    for each in netlist.cells:
        for pin, nets in each.nets.items():
            np.add.at(inner, nets, each.cell.inner_energy(pin, loads[nets]))
    change = inner + loads * volts**2 / 2
    return Prices(change, 2 * float(change[list(clocks)].sum()))
