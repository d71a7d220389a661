"""Tests for `make sim` that `test_kernel_builds.py` and `test_kernel_checkers.py` run."""

from itertools import cycle

import numpy as np
import pyuvm
import recorded
from sabotaged import Sabotage

from udec.options import Options, Schedule, StopRule
from udec_tb.blocks.check_node import CheckNodeMonitor
from udec_tb.stimulus.frame import StreamStalls
from udec_tb.tests import blocks


@pyuvm.test()
class RecordedExtrinsics(recorded.RecordedValues):
    """The schedules in turn, in windows short enough that the two kernels work together."""

    @staticmethod
    def stimulus(frames):
        for code, schedule in zip(frames.codes, cycle(Schedule)):
            options = Options(iterations=2, schedule=schedule, window=4, stop=StopRule.NONE)
            yield frames.next().frame(code, options, stalls=StreamStalls())


@pyuvm.test()
class LostMessage(Sabotage, blocks.CheckNodes):
    monitor = CheckNodeMonitor

    def corrupt(self, records):
        return [np.delete(records, 5)]


@pyuvm.test()
class MisplacedMessage(LostMessage):
    def corrupt(self, records):
        records["edge"][5] += 1
        return [records]


@pyuvm.test()
class WrongPosterior(LostMessage):
    def corrupt(self, records):
        records["posterior"][5] ^= 1
        return [records]


@pyuvm.test()
class UnaskedTreeWay(LostMessage):
    def corrupt(self, records):
        records["computing"][5] = 1
        return [records]


@pyuvm.test()
class WrongShift(blocks.CheckNodes):
    """Spoils every burst, since the one that `Sabotage` picks has no Tree-Way check."""

    def build_phase(self):
        class Liar(CheckNodeMonitor):
            def publish(self, item):
                item["shift"] += 1
                super().publish(item)

        pyuvm.uvm_factory().set_type_override_by_type(CheckNodeMonitor, Liar)
        super().build_phase()
