"""Plays the transmitter, the channel and the MAC of soc.sv, while UDec's VIP watches the core."""

import logging
import os
import struct
from enum import IntEnum

import cocotb
import numpy as np
import pyuvm
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, with_timeout
from cocotbext.axi import AxiStreamBus, AxiStreamSink, AxiStreamSource
from pyuvm import ConfigDB, uvm_subscriber, uvm_test

from udec.builds import load_build
from udec.channel import PORT_STEPS_PER_UNIT, awgn_llrs, to_port
from udec.codes import get_code
from udec.host import unpack_decisions
from udec.matching import lte_transport_block
from udec_tb.vip import UdecConfig, UdecEnv

FAULTS = ("none", "decision", "memory")
PATIENCE_MS = 10  # a million cycles

# As firmware/main.c has them.
Standard = IntEnum("Standard", "LTE WIFI SWITCH_OFF", start=0)
Verdict = IntEnum("Verdict", "ACK NACK REFUSED", start=0)
BURST, REPORT = struct.Struct("<6I"), struct.Struct("<4I")


class LastFrame(uvm_subscriber):
    """Keeps the LLRs that the VIP last saw the core decode."""

    def write(self, seen):
        self.llrs = np.frombuffer(seen.llrs.data, np.int8)


@pyuvm.test()
class Receive(uvm_test):
    """An LTE block that needs a retransmission, and then a Wi-Fi frame."""

    def build_phase(self):
        dut, build = cocotb.top, load_build(cocotb.plusargs["build"])
        config = UdecConfig(dut, dut.aclk, dut.aresetn, build=build, probes=dut.u_probes)
        ConfigDB().set(self, "udec", "config", config)
        self.env = UdecEnv.create("udec", self)
        self.last_frame = LastFrame.create("last_frame", self)
        self.rng = np.random.default_rng(1)

    def connect_phase(self):
        self.env.tracker.passed.connect(self.last_frame.analysis_export)

    async def run_phase(self):
        self.raise_objection()
        dut = cocotb.top
        logging.getLogger("cocotb.soc").setLevel(logging.WARNING)
        self.radio = AxiStreamSource(AxiStreamBus.from_prefix(dut, "radio"), dut.aclk)
        self.mac = AxiStreamSink(AxiStreamBus.from_prefix(dut, "mac"), dut.aclk)
        dut.fault.value, dut.aresetn.value = FAULTS.index(os.environ["FAULT"]), 0
        Clock(dut.aclk, 10, "ns", impl="gpi").start()
        await ClockCycles(dut.aclk, 5)
        dut.aresetn.value = 1

        await self.lte_block()
        await self.wifi_frame()
        await self.radio.send(BURST.pack(Standard.SWITCH_OFF, 0, 0, 0, 0, 0))
        await with_timeout(dut.halted.rising_edge, PATIENCE_MS, "ms")
        self.drop_objection()

    async def lte_block(self):
        """At rate 0.73 this noise is too much. With another redundancy version it is not."""
        block, length, soft = lte_transport_block(500), 720, None
        payload = self.rng.integers(2, size=block.size)
        for rv, expected in ((0, Verdict.NACK), (2, Verdict.ACK)):
            sent = block.encode(payload, length, rv, bits_per_symbol=2)
            llrs = to_port(awgn_llrs(sent, 1.0, block.size / length, self.rng))
            grant = block.size, rv, 2, soft is None
            await self.transmit(Standard.LTE, grant, llrs, expected, payload)
            soft = block.recover(llrs / PORT_STEPS_PER_UNIT, rv, bits_per_symbol=2, earlier=soft)
            assert np.array_equal(self.last_frame.llrs, to_port(soft)), "wrong rate recovery"

    async def wifi_frame(self):
        code = get_code("wifi-ldpc-648-1/2")
        payload = self.rng.integers(2, size=code.k)
        llrs = to_port(awgn_llrs(code.encode(payload), 3.0, code.k / code.n, self.rng))
        await self.transmit(Standard.WIFI, (0, 0, 0, 0), llrs, Verdict.ACK, payload)

    async def transmit(self, standard, grant, llrs, expected, payload):
        await self.radio.send(BURST.pack(standard, *grant, len(llrs)) + llrs.tobytes())
        report = bytes(await with_timeout(self.mac.recv(), PATIENCE_MS, "ms"))
        await self.env.drain()
        verdict, iterations, first, count = REPORT.unpack_from(report)
        self.logger.info(f"{standard.name}: {Verdict(verdict).name} after {iterations} iterations")
        assert verdict == expected, f"expected {expected.name}"
        if verdict == Verdict.ACK:
            decisions = report[REPORT.size :][: -(-(first + count) // 8)]
            received = unpack_decisions(decisions, first + count)[first:]
            assert np.array_equal(received, payload), "wrong payload"
