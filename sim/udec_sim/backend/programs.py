"""Runs a program on the RTL, and compares that with the instruction-set simulator."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from udec import iss
from udec.builds import Build
from udec.codes import ParityCheckCode
from udec.errors import MismatchError
from udec.host import ControlStream, Error, Program, program_writes
from udec.host.registers import DEFAULT_CYCLE_LIMIT, Register
from udec.vectors.ports import Frame, decision_packet, expected_status
from udec_sim.backend.harness import Reply, Request, run_frames


class Prediction(NamedTuple):
    """How a frame must end, and its instructions until then, as (ASIP, address)."""

    outcome: iss.Run | iss.ProgramError
    issues: list[tuple[int, int]]


def run_program(
    program: Program | None,
    frames: Sequence[Frame],
    build: Build,
    *,
    cycle_limit: int = DEFAULT_CYCLE_LIMIT,
    stall_seed: int = 0,
) -> list[Reply]:
    """Load a program, or keep the resident one, and trace the frames. Their ids are 0."""
    stream = ControlStream(build)
    requests = [
        Request(stream.frame(code, options), llrs.tobytes()) for code, llrs, options in frames
    ]
    writes = [(int(Register.CYCLE_LIMIT), cycle_limit), *program_writes(program)]
    return run_frames(requests, build, stall_seed, writes=writes, trace=True)


def verify_program(
    program: Program, frames: Sequence[Frame], build: Build, first_number: int = 1
) -> tuple[list[iss.Run], list[int]]:
    """Return the frames' results and their cycles, or raise `MismatchError`.

    A fault raises `ProgramError` before the RTL is started, where it might take long to time out.
    """
    predictions, runs = [predict(program, frame, build) for frame in frames], []
    for outcome, _ in predictions:
        if isinstance(outcome, iss.ProgramError):
            raise outcome
        runs.append(outcome)
    replies = run_program(program, frames, build)
    for at, (frame, predicted, reply) in enumerate(zip(frames, predictions, replies, strict=True)):
        if found := difference(program, frame, build, predicted, reply):
            raise MismatchError(f"frame {first_number + at} of {frame.code.name}: {found}")
    return runs, [reply.status.cycles for reply in replies]


def predict(
    program: Program, frame: Frame, build: Build, cycle_limit: int = DEFAULT_CYCLE_LIMIT
) -> Prediction:
    """Run a frame on the instruction-set simulator."""
    issues: list[tuple[int, int]] = []
    try:
        run = iss.run_frame(program, *frame, build, issues=issues, cycle_limit=cycle_limit)
    except iss.ProgramError as error:
        return Prediction(error, issues)
    return Prediction(run, issues)


def difference(
    program: Program, frame: Frame, build: Build, predicted: Prediction, reply: Reply
) -> str | None:
    """Describe the first thing in which the RTL departs from a prediction, if there is any."""
    outcome, error = predicted.outcome, reply.status.error
    if isinstance(outcome, iss.ProgramError):
        if outcome.fault is iss.Fault.TIMING:
            return None
        if error is not Error[outcome.fault]:
            return f"the RTL gave error {error.name}, but the simulator found {outcome}"
        return _wrong_instruction(program, frame, build, predicted, reply)
    if error is not Error.NONE:
        return f"the RTL gave error {error.name}, but the simulator found no fault"
    return (
        _wrong_instruction(program, frame, build, predicted, reply)
        or _wrong_status(outcome, reply)
        or _wrong_decision(outcome, reply, soft=frame.options.soft)
    )


def _wrong_instruction(
    program: Program, frame: Frame, build: Build, predicted: Prediction, reply: Reply
) -> str | None:
    """After a fault some ASIPs run on and some are stopped. One must reach the fault itself."""
    issues, (asips, addresses) = reply.issues, np.reshape(predicted.issues, (-1, 2)).T
    stands_for_all = isinstance(frame.code, ParityCheckCode)
    fault = predicted.outcome.fault if isinstance(predicted.outcome, iss.ProgramError) else None
    traces = [issues["address"][issues["asip"] == asip] for asip in range(build.asips)]
    culprit = np.argmax(list(map(len, traces))) if stands_for_all else asips[-1]
    for asip, whole in enumerate(traces):
        wanted = addresses[asips == (0 if stands_for_all else asip)]
        seen = whole[: len(wanted)] if fault else whole
        if fault and (fault is iss.Fault.TIMEOUT or asip != culprit):
            wanted = wanted[: len(seen)]
        if not np.array_equal(seen, wanted):
            both = min(len(seen), len(wanted))
            at = next(iter(np.flatnonzero(seen[:both] != wanted[:both])), both)
            rtl, simulator = (
                program.source(int(side[at])) if at < len(side) else "missing"
                for side in (seen, wanted)
            )
            return _differs(f"instruction {at + 1} of ASIP {asip}", rtl, simulator)
    return None


def _wrong_status(run: iss.Run, reply: Reply) -> str | None:
    seen, wanted = vars(reply.status), vars(expected_status(run))
    wrong = [name for name in wanted if name != "cycles" and seen[name] != wanted[name]]
    return _differs(wrong[0], seen[wrong[0]], wanted[wrong[0]]) if wrong else None


def _wrong_decision(run: iss.Run, reply: Reply, *, soft: bool) -> str | None:
    packets = (reply.decisions, decision_packet(run, soft=soft))
    if len(packets[0]) != len(packets[1]):
        return _differs("the number of decision bytes", *map(len, packets))
    data = np.frombuffer(b"".join(packets), np.uint8)
    values = data.view(np.int8) if soft else np.unpackbits(data, bitorder="little")
    seen, wanted = values.reshape(2, -1)
    for at in np.flatnonzero(seen != wanted):
        return _differs(f"{'soft value' if soft else 'bit'} {at}", seen[at], wanted[at])
    return None


def _differs(what: str, rtl: object, simulator: object) -> str:
    return f"{what} is {rtl} in the RTL but {simulator} in the simulator"
