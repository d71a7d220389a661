"""Frames in, results out."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from udec.builds import DEFAULT_BUILD, Build
from udec.codes import Code
from udec.decoders import Decoded
from udec.decoders.arithmetic import as_quantised, as_traced_frame, channel_values
from udec.decoders.iteration import FrameResult, Outcome, frame_result
from udec.host import Program
from udec.host.registers import DEFAULT_CYCLE_LIMIT
from udec.iss.any_matrix import MatrixUnit
from udec.iss.block_parallel import EngineUnit
from udec.iss.checker import Checker
from udec.iss.ldpc import LdpcMachine
from udec.iss.machine import Machine
from udec.iss.qc_ldpc import RingUnit
from udec.iss.turbo import TurboMachine
from udec.iss.unit import Frame, Written
from udec.iss.viterbi import ViterbiMachine
from udec.options import Options, StopRule, as_configured, resolve

_MACHINES: dict[str, Callable[[Frame], Machine]] = {
    "binary-turbo": TurboMachine,
    "double-binary-turbo": TurboMachine,
    "qc-ldpc": lambda frame: LdpcMachine(EngineUnit if frame.build.has_engine else RingUnit, frame),
    "any-matrix-ldpc": partial(LdpcMachine, MatrixUnit),
    "convolutional": ViterbiMachine,
}


@dataclass(frozen=True, eq=False)
class Run(FrameResult):
    """How a frame ended. `soft` is empty unless the options ask for it.

    written: with `record`, every value, in the order of writing.
    """

    written: list[Written]


def run_frame(
    program: Program,
    code: Code,
    port_llrs: ArrayLike,
    options: Options = Options(),
    build: Build = DEFAULT_BUILD,
    *,
    record: bool = False,
    issues: list[tuple[int, int]] | None = None,
    cycle_limit: int = DEFAULT_CYCLE_LIMIT,
) -> Run:
    """Run a program on quantised LLRs in mother order, shape (mother_n,); positive means 0.

    A fault raises `ProgramError`. Each instruction up to then is added to `issues`, as (ASIP,
    address). In the LDPC modes ASIP 0 stands for all, since they run the same instructions.
    """
    code = as_configured(code, options, build)
    settings = resolve(code, options, build)
    (channel,), clipped = channel_values(as_traced_frame(code, port_llrs), settings, build)
    checker = Checker(settings.stop, blank=not channel.any())
    written: list[Written] | None = [] if record else None
    frame = Frame(program, code, settings, build, channel, checker, written, issues, cycle_limit)
    machine = _MACHINES[code.mode](frame)
    machine.run()

    with machine.blaming(speaker := machine.speaker):
        stopped = speaker.passed and (settings.stop is StopRule.PARITY or checker.holds())
    outcome = Outcome(
        machine.decisions()[None], np.array([speaker.iterations]), np.array([stopped])
    )
    result = frame_result(outcome, settings, clipped)
    shown = result if settings.soft else replace(result, soft=result.soft[:0])
    return Run(**vars(shown), written=written or [])


def decode(
    program: Program,
    code: Code,
    port_llrs: ArrayLike,
    options: Options = Options(),
    build: Build = DEFAULT_BUILD,
) -> Decoded:
    """Do as `udec.decoders.fixed.decode`, for quantised LLRs (frames, mother_n), by a program."""
    frames = np.atleast_2d(as_quantised(code, port_llrs))
    runs = [run_frame(program, code, frame, options, build) for frame in frames]
    bits = np.array([run.bits for run in runs], np.uint8).reshape(-1, code.k)
    soft = np.array([run.soft for run in runs], np.int8).reshape(len(runs), code.k * options.soft)
    counts = np.array([(run.iterations, run.clipped) for run in runs], np.int64).reshape(-1, 2)
    flags = np.array([(run.checked, run.passed) for run in runs], bool).reshape(-1, 2)
    return Decoded._make((bits, *counts.T, *flags.T, soft))
