"""Frames in, results out."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from udec.builds import Build, load_build
from udec.codes import Code, ConvolutionalCode, LdpcCode, SparseCode
from udec.decoders import Decoded
from udec.decoders.arithmetic import as_port_bytes, as_traced_frame, channel_values, output_bytes
from udec.decoders.tracing import FrameResult
from udec.host import Program
from udec.host.registers import DEFAULT_CYCLE_LIMIT
from udec.iss.any_matrix import MatrixUnit
from udec.iss.checker import Checker
from udec.iss.ldpc import LdpcMachine
from udec.iss.machine import Machine
from udec.iss.ring import RingUnit
from udec.iss.turbo import TurboMachine
from udec.iss.unit import Frame, Written
from udec.iss.viterbi import ViterbiMachine
from udec.options import Options, StopRule, ViterbiSettings, as_configured, resolve
from udec.support.arrays import Integers, PortBytes

_DEFAULT_OPTIONS = Options()
_DEFAULT_BUILD = load_build("default")


@dataclass(frozen=True, eq=False)
class Run(FrameResult):
    """How a frame ended. `soft` is empty unless the options ask for it.

    written: with `record`, every value, in the order of writing.
    """

    written: list[Written]

    def as_decoded(self) -> Decoded:
        """Return a batch of this one frame."""
        fields = (self.bits, self.iterations, self.clipped, self.checked, self.passed, self.soft)
        return Decoded._make(np.array([field]) for field in fields)


def run_frame(
    program: Program,
    code: Code,
    port_llrs: ArrayLike,
    options: Options = _DEFAULT_OPTIONS,
    build: Build = _DEFAULT_BUILD,
    *,
    record: bool = False,
    issues: list[tuple[int, int]] | None = None,
    cycle_limit: int = DEFAULT_CYCLE_LIMIT,
) -> Run:
    """Run a program on port bytes in mother order, shape (mother_n,); positive means 0.

    A fault raises `ProgramError`. Each instruction up to then is added to `issues`, as (ASIP,
    address). In the LDPC modes ASIP 0 stands for all, since they run the same instructions.
    """
    code = as_configured(code, options, build)
    settings = resolve(code, options, build)
    (channel,), (clipped,) = channel_values(as_traced_frame(code, port_llrs), settings, build)
    checker = Checker(settings.stop, blank=not channel.any())
    frame = Frame(program, settings, checker, [] if record else None, issues, cycle_limit)
    machine = _machine(frame, code, channel, options, build)
    machine.run()

    with machine.blaming(speaker := machine.speaker):
        stopped = speaker.passed and (settings.stop is StopRule.PARITY or checker.holds())
    llrs = machine.decisions()
    soft: PortBytes = np.zeros(0, np.int8)
    if not isinstance(settings, ViterbiSettings) and settings.soft:
        soft = output_bytes(llrs, settings)
    return Run(
        bits=(llrs < 0).view(np.uint8),
        soft=soft,
        iterations=speaker.iterations,
        checked=settings.stop.is_check,
        passed=stopped and settings.stop.is_check,
        stopped=stopped,
        clipped=int(clipped),
        written=frame.written or [],
    )


def decode(
    program: Program,
    code: Code,
    port_llrs: ArrayLike,
    options: Options = _DEFAULT_OPTIONS,
    build: Build = _DEFAULT_BUILD,
) -> Decoded:
    """Do as `udec.decoders.fixed.decode`, for port bytes (frames, mother_n), under a program."""
    frames = np.atleast_2d(as_port_bytes(code, port_llrs))
    runs = [run_frame(program, code, frame, options, build) for frame in frames]
    if not runs:
        counts, flags = np.zeros(0, np.int64), np.zeros(0, bool)
        soft = np.zeros((0, code.k * options.soft), np.int8)
        return Decoded(np.zeros((0, code.k), np.uint8), counts, counts, flags, flags, soft)
    return Decoded.join([run.as_decoded() for run in runs])


def _machine(
    frame: Frame, code: Code, channel: Integers, options: Options, build: Build
) -> Machine:
    if isinstance(code, LdpcCode):
        ring = RingUnit(frame, code, channel, resolve(code, options, build), build)
        return LdpcMachine(ring, in_step=True)
    if isinstance(code, SparseCode):
        matrix = MatrixUnit(frame, code, channel, resolve(code, options, build), build)
        return LdpcMachine(matrix, in_step=False)
    if isinstance(code, ConvolutionalCode):
        return ViterbiMachine(frame, code, channel, resolve(code, options, build), build)
    return TurboMachine(frame, code, channel, resolve(code, options, build), build)
