"""Tests for `make sim` with a passive VIP on the same core, which is told nothing of the frames."""

import pyuvm

from udec_tb.agents.scripted import ScriptedAgent
from udec_tb.agents.stream import SourceAgent
from udec_tb.base.finding import fail
from udec_tb.core.env import CoreEnv
from udec_tb.tests import (
    decoding,
    flow_control,
    host,
    host_stress,
    kernel_modes,
    recovery,
    tables,
    viterbi,
)
from udec_tb.vip import UdecConfig, UdecEnv


class Watched:
    """The VIP has only the ports."""

    long = is_traced = False

    def build_phase(self):
        super().build_phase()
        dut, build = self.context.ports, self.context.build
        probes = dut.u_probes if self.is_traced else None
        self.watched = UdecConfig(dut, dut.aclk, dut.aresetn, build=build, probes=probes)
        self.cdb_set("config", self.watched, "vip")
        self.vip = UdecEnv.create("vip", self)

    def check_phase(self):
        own, theirs = self.context.outcome, self.watched.outcome
        if own.frames != theirs.frames:
            fail("the VIP left something out", expected=own, seen=theirs)
        if self.is_traced:
            own.extrinsics, own.messages = theirs.extrinsics, theirs.messages
            own.survivors = theirs.survivors


class Untraced(UdecEnv):
    def adopt_the_core(self):
        self.config.ports.slowed.value = 0
        path = f"{self.get_full_name()}.*"
        pyuvm.uvm_factory().set_inst_override_by_type(SourceAgent, ScriptedAgent, path)


class Traced(Watched):
    """The VIP has the trace port too, and so the bench must do without."""

    is_traced = True

    def build_phase(self):
        pyuvm.uvm_factory().set_type_override_by_type(CoreEnv, Untraced)
        super().build_phase()


@pyuvm.test()
class Standards(Traced, decoding.Standards):
    pass


@pyuvm.test()
class RandomMatrices(Traced, tables.RandomMatrices):
    pass


@pyuvm.test()
class Trellises(Traced, kernel_modes.Trellises):
    pass


@pyuvm.test()
class ViterbiForms(Traced, viterbi.ViterbiForms):
    pass


@pyuvm.test()
class BadInput(Traced, recovery.BadInput):
    pass


@pyuvm.test()
class TableLoading(Watched, tables.TableLoading):
    pass


@pyuvm.test()
class Streaming(Watched, viterbi.Streaming):
    pass


@pyuvm.test()
class PaddedLlrs(Watched, flow_control.PaddedLlrs):
    pass


@pyuvm.test()
class LoadedProgram(Watched, host.LoadedProgram):
    pass


@pyuvm.test()
class HostStress(Watched, host_stress.HostStress):
    pass
