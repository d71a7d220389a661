"""UDec's VIP round both cores of two_cores.sv."""

import logging
import os
from itertools import cycle
from pathlib import Path

import cocotb
import numpy as np
import pyuvm
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, gather
from cocotbext.axi import AxiLiteBus, AxiLiteMaster, AxiStreamBus, AxiStreamSink, AxiStreamSource
from pyuvm import ConfigDB, uvm_test

from udec.builds import load_build
from udec.channel import awgn_llrs, to_port
from udec.codes import get_code
from udec.host import control_beats, control_words
from udec.host.registers import Register
from udec.options import Options
from udec_tb.base.settings import RunSettings
from udec_tb.sequences.scenario import Scenario
from udec_tb.stimulus.maker import FrameMaker
from udec_tb.vip import UdecConfig, UdecEnv

BUILD_FILE = str(Path(__file__).with_name("build.toml"))
BUILD = load_build(BUILD_FILE)
CODES = ("lte-turbo-40", "cc-wifi-24", "lte-turbo-48")
FAULTS = ("none", "decision", "frame", "handshake")


class TwoCores(uvm_test):
    """Lane A is watched at its edge, and lane B at its core, with the trace port."""

    is_active = False

    def build_phase(self):
        dut, shared = cocotb.top, {"build": BUILD, "is_active": self.is_active, "patience": 1000}
        inner = dut.u_b if self.is_active else dut.u_b.u_udec
        a = UdecConfig(dut.u_a, dut.clk_a, dut.rst_n, **shared)
        b = UdecConfig(inner, dut.clk_b, dut.rst_n, probes=dut.u_b.u_probes, **shared)
        ConfigDB().set(self, "core_a", "config", a)
        ConfigDB().set(self, "core_b", "config", b)
        self.envs = [UdecEnv.create(name, self) for name in ("core_a", "core_b")]

    async def run_phase(self):
        self.raise_objection()
        dut = cocotb.top
        dut.fault.value, dut.rst_n.value = FAULTS.index(os.environ.get("FAULT", "none")), 0
        Clock(dut.clk_a, 10, "ns").start()
        Clock(dut.clk_b, 7, "ns").start()
        lanes = zip((dut.u_a, dut.u_b), self.envs, strict=True)
        await gather(self.release_the_reset(), *(self.traffic(*each) for each in lanes))
        self.drop_objection()

    async def release_the_reset(self):
        await ClockCycles(cocotb.top.clk_a, 5)
        cocotb.top.rst_n.value = 1


@pyuvm.test()
class Watched(TwoCores):
    """The chip has drivers of its own. The VIP is told nothing of what they send."""

    async def traffic(self, lane, env):
        logging.getLogger(f"cocotb.{lane._name}").setLevel(logging.WARNING)  # noqa: SLF001
        clock, rng = env.config.aclk, np.random.default_rng(1)
        await lane.aresetn.rising_edge
        control, llrs = (
            AxiStreamSource(AxiStreamBus.from_prefix(lane, name), clock)
            for name in ("s_axis_ctrl", "s_axis_llr")
        )
        lane.m_axis_bits_tready.value = 1
        host = AxiLiteMaster(AxiLiteBus.from_prefix(lane, "s_axil"), clock)
        status = AxiStreamSink(AxiStreamBus.from_prefix(lane, "m_axis_status"), clock)
        status.set_pause_generator(cycle((True, True, False)))

        await host.write_dword(Register.CYCLE_LIMIT, 5000)
        for number, code in enumerate(map(get_code, CODES)):
            words = control_words(code, Options(iterations=2), BUILD, frame_id=number)
            noisy = awgn_llrs(code.encode(rng.integers(2, size=code.k)), 3, code.k / code.n, rng)
            await control.send(control_beats(words, BUILD))
            await llrs.send(to_port(noisy).tobytes())
        await llrs.wait()
        await env.drain()


class DecodeAndCount(Scenario):
    """A sequence: some frames, and then a read that the VIP judges."""

    async def body(self):
        for frame in self.frames:
            await self.submit(frame)
        await self.drain()
        await self.access(Register.FRAMES)


@pyuvm.test()
class Driven(TwoCores):
    """The VIP's own agents send random frames, with random stalls."""

    is_active = True

    async def traffic(self, _lane, env):
        frames = FrameMaker(env.get_name(), RunSettings(BUILD_FILE, code_names=CODES))
        sent = [frames.frame_of(frames.codes, iterations=2) for _ in range(2)]
        await DecodeAndCount(*sent).start(env.sequencer)
