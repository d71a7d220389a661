"""Follows frames that no sequence has announced, and works out from the ports what they are."""

from collections.abc import Callable
from dataclasses import replace
from itertools import count

import numpy as np

from udec import iss
from udec.errors import UdecError
from udec.host import Error, Program
from udec.host.formats import TABLE_OPENING, Piece
from udec.host.stream import piece_of
from udec.options import resolve
from udec_tb.agents.reset import ResetKind
from udec_tb.agents.stream_monitor import Packet
from udec_tb.base.mismatch import Mismatch
from udec_tb.checking.observation import Ending, Observation, Tracked, words_of
from udec_tb.checking.scoreboards.outputs import OF_A_FAILURE
from udec_tb.checking.tracker import FrameTracker
from udec_tb.stimulus.frame import Frame, StreamStalls
from udec_tb.vip.modes.block_parallel import BlockParallelRequest
from udec_tb.vip.reader import PortReader, Reading

_SPARE_INSTRUCTIONS = 1000


class PassiveTracker(FrameTracker):
    """A frame begins with its control packet, and is compared once all its packets have passed."""

    def build_phase(self) -> None:
        super().build_phase()
        self._numbers = count()

    def _reset(self, kind: ResetKind) -> None:
        super()._reset(kind)
        self._reader, self._readings = PortReader(self.config.build), dict[Tracked, Reading]()

    def _owner(self, lacks: Callable[[Tracked], object], *, begins: bool = False) -> Tracked | None:
        if begins and not any(map(lacks, self.in_flight)):
            self.in_flight.append(Tracked(self.config, next(self._numbers), None))
        return super()._owner(lacks)

    def _packet(self, stream: str, packet: Packet) -> None:
        super()._packet(stream, packet)
        if stream == "control" and (reading := self._reader.take(self._as_compiled(packet))):
            self._readings[next(it for it in self.in_flight if it.control is packet)] = reading
        if self.in_flight and self.in_flight[0].llrs is packet:
            self._watch_oldest()

    def _as_compiled(self, packet: Packet) -> list[int]:
        """Only a table's entries fill their beats."""
        words, buses = words_of(packet), self.config.build.table_buses
        alone = {Piece.OPENING: len(TABLE_OPENING), Piece.MORE: 1, None: len(words)}[
            piece_of(words)
        ]
        return words[: alone * buses : buses] + words[alone * buses :]

    def _watch_oldest(self) -> None:
        self.watchdog.rest()
        if self.in_flight and (oldest := self.in_flight[0]).llrs:
            self.watchdog.expect(f"frame {oldest.number} to come out", self.config.patience)

    def _judge(self, seen: Tracked, ending: Ending) -> tuple[Observation | None, Mismatch | None]:
        if ending is not Ending.COMPLETE or not (seen.llrs and seen.bits):
            return None, None
        self._reading = reading = self._readings.pop(seen)
        (settings, *_) = self.control.file.settings_between(seen.llrs.cycle, seen.llrs.cycle)
        self._reader.finish(
            reading, len(seen.llrs.data), seen.llrs.keep, padded=settings.padded_llrs
        )
        expected: dict[str, object] = {"frame_id": reading.frame_id}
        try:
            if (verdict := super()._judge(seen, ending))[0]:
                return verdict
            expected |= {"error": self._error_of(seen), **OF_A_FAILURE}
            self.config.outcome.frames += 1
        except UdecError as reason:
            self.logger.warning(f"the values of frame {seen.number} are not checked: {reason}")
        return None, self._judge_the_envelope(seen, seen.bits, expected)

    def _error_of(self, seen: Tracked) -> Error:
        """A frame may end before its table is whole, or known to be bad. Nothing predicts when."""
        if self._reading.started and (status := seen.readable_status):
            if status.error is Error.PROGRAM and any(self.control.programs(seen)):
                return status.error
            if status.error is Error.TIMEOUT and status.cycles > min(self._limits(seen)):
                return status.error
        return self._reading.error

    def _judge_the_envelope(
        self, seen: Tracked, bits: Packet, expected: dict[str, object]
    ) -> Mismatch | None:
        """Judge a frame that has no code: one that is refused, or that the model cannot express."""
        mismatch: Mismatch | None = self.scoreboard.status.compare(seen, expected)
        due = expected["frame_id"], bytes(1) if "error" in expected else bits.data
        if not mismatch and (bits.tid, bits.data) != due:
            details = {"expected": due, "seen": (bits.tid, bits.data)}
            mismatch = Mismatch("wrong TID or packet for a failed frame", bits.cycle, details)
        return mismatch and replace(mismatch, details={"frame": seen.number, **mismatch.details})

    def _frame_under(self, seen: Tracked, program: Program | None) -> Frame | None:
        reading, build = self._reading, self.config.build
        if reading.request is None or reading.entries is None or seen.llrs is None:
            return None
        if reading.error in (Error.INTERLEAVER, Error.MATRIX):
            return None
        try:
            code, options, placement = reading.request.decompile(reading.entries)
            resolve(code, options, build)
        except UdecError:
            if reading.error and not seen.starts and seen.bits and len(seen.bits.data) == 1:
                return None
            raise

        llrs, keep = np.frombuffer(seen.llrs.data, np.int8), seen.llrs.keep
        if keep:
            llrs, kept = np.zeros(len(keep), np.int8), llrs
            llrs[np.array(keep)] = kept
        frame = Frame(
            *(seen.number, reading.frame_id, code, options, tuple(seen.control_words), llrs),
            StreamStalls(),
            after=(reading.late_words,) if reading.late_words else (),
            keep=keep,
            error=reading.error,
            program=program,
            placement=placement,
            on_engine=isinstance(reading.request, BlockParallelRequest),
        )
        return self._simulated(frame, seen) if program and not frame.error else frame

    def _simulated(self, frame: Frame, seen: Tracked) -> Frame:
        """The instruction-set simulator predicts a loaded program's results, but not its traces."""
        build, frame = self.config.build, replace(frame, garbled=True)
        llrs = np.resize(frame.llrs_taken(build), frame.code.mother_n)
        inputs = frame.running_program, frame.code, llrs, frame.options, build
        try:
            run = iss.run_frame(*inputs, cycle_limit=seen.cycles + _SPARE_INSTRUCTIONS)
        except iss.ProgramError as error:
            if error.fault is iss.Fault.TIMING:
                raise
            return replace(frame, error=Error[error.fault])
        return replace(frame, result=run)
