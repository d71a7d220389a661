"""Tests for `make sim` that must fail: in each, one monitor misreports frame 1.

Frame 0 is left alone, which shows that nothing else is wrong.
"""

import numpy as np
import pyuvm

from udec.host.formats import OUTCOME, STATUS_PACKET
from udec.host.registers import Register
from udec.options import Options
from udec_tb.agents.buffers import no_records
from udec_tb.agents.probe import (
    UPDATE_LAYOUT,
    ActivityMonitor,
    ConfigMonitor,
    DeliveredPacketMonitor,
    EdgeMonitor,
    ExtrinsicMonitor,
    SurvivorMonitor,
    UpdateMonitor,
)
from udec_tb.agents.registers import RegisterMonitor
from udec_tb.agents.stream_monitor import OutputStreamMonitor
from udec_tb.base.context import context
from udec_tb.blocks.address_generator import AddressMonitor
from udec_tb.blocks.kernel import KernelMonitor
from udec_tb.core.test import CoreTest
from udec_tb.sequences.scenario import DecodeAlone
from udec_tb.stimulus.maker import SHORT
from udec_tb.tests import blocks, closure


class Sabotage:
    """`monitor` publishes the items that `corrupt` makes of each true one; on `port`, if given."""

    port = None

    def build_phase(self):
        test = self

        class Liar(self.monitor):
            def publish(self, item):
                chosen = test.port in (None, self.get_parent().get_name())
                lying = chosen and context().outcome.current_frame == 1
                for each in test.corrupt(item) if lying else [item]:
                    super().publish(each)

        pyuvm.uvm_factory().set_type_override_by_type(self.monitor, Liar)
        super().build_phase()


class DecodeAndReadRegisters(DecodeAlone):
    async def body(self):
        await super().body()
        await self.access(Register.FRAMES)


class TwoFrames(CoreTest):
    rounds = (SHORT,)

    @staticmethod
    def stimulus(frames):
        for rand in frames.take(2):
            code = rand.code()
            options = rand.options(code, schedule="serial", asips=2, iterations=2)
            yield DecodeAndReadRegisters(rand.frame(code, options))


def target(records, iteration=1):
    """Find what ASIP 1 computed, or was sent, for offset 3 of decoder 1."""
    asip = records["node"] if "node" in records.dtype.names else records["slot"]
    chosen = (asip == 1) & (records["decoder"] == 1) & (records["offset"] == 3)
    appearances = np.flatnonzero(chosen)
    return appearances.reshape(2, -1)[iteration, 0]


@pyuvm.test()
class Honest(TwoFrames):
    pass


@pyuvm.test()
class ExtrinsicOffByOne(Sabotage, TwoFrames):
    monitor = ExtrinsicMonitor

    def corrupt(self, records):
        records["extrinsics"][target(records), 0] += 1
        return [records]


@pyuvm.test()
class LostExtrinsic(Sabotage, TwoFrames):
    monitor = ExtrinsicMonitor

    def corrupt(self, records):
        return [np.delete(records, target(records))]


@pyuvm.test()
class LostPacket(LostExtrinsic):
    monitor = DeliveredPacketMonitor


@pyuvm.test()
class ChangedPacket(ExtrinsicOffByOne):
    monitor = DeliveredPacketMonitor


@pyuvm.test()
class SurplusPacket(Sabotage, TwoFrames):
    monitor = DeliveredPacketMonitor

    def corrupt(self, records):
        return [records, records[[target(records)]]]


@pyuvm.test()
class FlippedDecision(Sabotage, TwoFrames):
    monitor, port = OutputStreamMonitor, "m_axis_bits"

    def corrupt(self, packet):
        data = bytearray(packet.data)
        data[2] ^= 1 << 5
        return [packet._replace(data=bytes(data))]


@pyuvm.test()
class LostFrame(FlippedDecision):
    def corrupt(self, _):
        return []


@pyuvm.test()
class SurplusFrame(FlippedDecision):
    def corrupt(self, packet):
        return [packet, packet]


def with_outcome(packet, **fields):
    words, index = np.frombuffer(packet.data, "<u4").copy(), STATUS_PACKET.index(OUTCOME)
    words[index] = OUTCOME.replace(int(words[index]), **fields)
    return packet._replace(data=words.tobytes())


@pyuvm.test()
class WrongStatus(Sabotage, TwoFrames):
    monitor, port = OutputStreamMonitor, "m_axis_status"

    def corrupt(self, packet):
        return [with_outcome(packet, iterations=3)]


class TwoLdpcFrames(CoreTest):
    rounds = (SHORT,)

    @staticmethod
    def stimulus(frames):
        for rand in frames.take(2):
            code = rand.code()
            llrs = rand.through_noise(code, rand.codeword(code), ebn0_db=0)
            options = rand.options(code, stop="parity", iterations=2)
            yield DecodeAlone(rand.frame(code, options, llrs))


def ldpc_target(updates):
    """Find one of the updates of iteration 1 by check 5 of layer 2."""
    return np.flatnonzero((updates["layer"] == 2) & (updates["check"] == 5))[-1]


@pyuvm.test()
class HonestLdpc(TwoLdpcFrames):
    pass


@pyuvm.test()
class MessageOffByOne(Sabotage, TwoLdpcFrames):
    monitor, field = UpdateMonitor, "message"

    def corrupt(self, updates):
        updates[self.field][ldpc_target(updates)] += 1
        return [updates]


@pyuvm.test()
class PosteriorOffByOne(MessageOffByOne):
    field = "posterior"


@pyuvm.test()
class LostMessage(MessageOffByOne):
    def corrupt(self, updates):
        return [np.delete(updates, ldpc_target(updates))]


@pyuvm.test()
class SurplusMessage(MessageOffByOne):
    def corrupt(self, updates):
        return [updates, updates[[ldpc_target(updates)]]]


def edge_target(edges):
    """Find what ASIP 1 computed at step 3 of its second iteration."""
    return np.flatnonzero((edges["slot"] == 1) & (edges["step"] == 3))[1]


@pyuvm.test()
class EdgeOffByOne(Sabotage, TwoLdpcFrames):
    monitor = EdgeMonitor

    def corrupt(self, edges):
        edges["message"][edge_target(edges)] += 1
        return [edges]


@pyuvm.test()
class LostEdge(EdgeOffByOne):
    def corrupt(self, edges):
        return [np.delete(edges, edge_target(edges))]


@pyuvm.test()
class LostPosterior(Sabotage, TwoLdpcFrames):
    monitor = DeliveredPacketMonitor

    def corrupt(self, records):
        return [records[:-1]]


@pyuvm.test()
class SurplusPosterior(LostPosterior):
    def corrupt(self, records):
        return [records, records[-1:]]


@pyuvm.test()
class ChangedPosterior(LostPosterior):
    def corrupt(self, records):
        records["extrinsics"][-1, 0] ^= 1
        return [records]


class TwoViterbiFrames(CoreTest):
    rounds = (SHORT,)

    @staticmethod
    def stimulus(frames):
        for rand in frames.take(2):
            code = rand.code()
            yield DecodeAlone(rand.frame(code, Options(block=8, warm_up=4, depth=8)))


def beat_target(beats):
    """Find beat 2 of symbol 3 on ASIP 1."""
    return np.flatnonzero((beats["slot"] == 1) & (beats["symbol"] == 3) & (beats["beat"] == 2))[0]


@pyuvm.test()
class HonestViterbi(TwoViterbiFrames):
    pass


@pyuvm.test()
class FlippedSurvivor(Sabotage, TwoViterbiFrames):
    monitor = SurvivorMonitor

    def corrupt(self, beats):
        beats["survivors"][beat_target(beats)] ^= 1 << 2 * 5
        return [beats]


@pyuvm.test()
class LostSurvivor(FlippedSurvivor):
    def corrupt(self, beats):
        return [np.delete(beats, beat_target(beats))]


@pyuvm.test()
class SurplusSurvivor(FlippedSurvivor):
    def corrupt(self, beats):
        return [beats, beats[[beat_target(beats)]]]


@pyuvm.test()
class FalsePass(Sabotage, TwoLdpcFrames):
    monitor, port = OutputStreamMonitor, "m_axis_status"

    def corrupt(self, packet):
        return [with_outcome(packet, passed=1)]


@pyuvm.test()
class MessageInTurboFrame(Sabotage, TwoFrames):
    monitor = ExtrinsicMonitor

    def corrupt(self, records):
        self.env.probes["updates"].publish(no_records(UPDATE_LAYOUT, 1))
        return [records]


@pyuvm.test()
class ChangedConfiguration(Sabotage, TwoFrames):
    monitor = ConfigMonitor

    def corrupt(self, records):
        records["word"][(records["slot"] == 5) & (records["address"] == 2)] ^= 1
        return [records]


@pyuvm.test()
class LostConfiguration(ChangedConfiguration):
    def corrupt(self, records):
        return [records[(records["slot"] != 5) | (records["address"] != 15)]]


@pyuvm.test()
class RestlessAsip(Sabotage, TwoFrames):
    monitor = ActivityMonitor

    def corrupt(self, asips):
        return [asips and asips | 1 << 7]


@pyuvm.test()
class WrongRegister(Sabotage, TwoFrames):
    monitor = RegisterMonitor

    def corrupt(self, transfer):
        return [transfer._replace(value=transfer.value + 1)]


@pyuvm.test()
class NothingSent(TwoFrames):
    async def stimulate(self):
        pass


@pyuvm.test()
class NoStimulus(CoreTest):
    pass


@pyuvm.test()
class WrongMetric(Sabotage, blocks.Kernel):
    monitor = KernelMonitor

    def corrupt(self, records):
        records["metrics"][5, 1, 0] ^= 1
        return [records]


@pyuvm.test()
class WrongAddress(Sabotage, blocks.AddressGenerator):
    monitor = AddressMonitor

    def corrupt(self, records):
        records["lanes"][5, 1] += 1
        return [records]


@pyuvm.test()
class LostInNetwork(Sabotage, blocks.Network):
    monitor = DeliveredPacketMonitor

    def corrupt(self, records):
        return [records[:-1]]


@pyuvm.test()
class CorruptClosure(Sabotage, closure.Closure):
    monitor, port = OutputStreamMonitor, "m_axis_status"

    def corrupt(self, packet):
        return [with_outcome(packet, iterations=99)]


@pyuvm.test()
class OtherLength(TwoFrames):
    """Passes, but the coverage is shown a control packet of no standard code for frame 1."""

    def connect_phase(self):
        inbox = self.env.coverage.frames
        write = inbox.write

        def lie(seen):
            if seen.frame.number == 1:
                words = np.frombuffer(seen.control.data, "<u4").copy()
                words[1] += 2
                seen.control = seen.control._replace(data=words.tobytes())
            write(seen)

        inbox.write = lie
