"""Turbo mode: windows on each ASIP, and the ring between them."""

from collections.abc import Hashable, Mapping
from math import ceil

from udec.host.assembler import Mode
from udec.host.isa import Condition, Count, Opcode
from udec.iss.faults import require
from udec.iss.machine import Machine
from udec.iss.turbo_memory import Component, Turned
from udec.iss.unit import Frame, Unit
from udec.options import Schedule
from udec.support.arrays import Reals


class TurboMachine(Machine):
    """One ring of ASIPs if serial, and one for each component decoder if shuffled."""

    def __init__(self, frame: Frame) -> None:
        self.frame, code, settings = frame, frame.code, frame.settings
        self.shuffled = settings.schedule is Schedule.SHUFFLED
        self.sub_block: int = settings.sub_block(code)
        self.components = [Component(frame, index) for index in (0, 1)]
        blocks, group = range(ceil(code.symbols / self.sub_block)), frame.build.asips // 2
        self._rings = [
            [_Asip(self, decoder * group + block, block, decoder) for block in blocks]
            for decoder in range(1 + self.shuffled)
        ]
        self.units = [asip for ring in self._rings for asip in ring]
        self.in_step = len(self.units) == 1

    def release(self, waiting: Mapping[Unit, int]) -> None:
        first, second = self.components
        first.land(second)
        second.land(first)
        first.pass_barrier()
        second.pass_barrier()
        for ring in self._rings:
            self._exchange(ring, [waiting.get(asip) == Opcode.EXCHANGE for asip in ring])
        if waiting.get(self.speaker) == Opcode.CHECK:
            bits = (second.decisions() < 0).view("u1") if second.is_decided else None
            self.frame.checker.check(bits)

    def decisions(self) -> Reals:
        return self.components[1].decisions()

    def _exchange(self, ring: list["_Asip"], taking_part: list[bool]) -> None:
        """A neighbour that is not at an `exchange` gives equal metrics."""
        equal = self.components[0].any_state
        for block, asip in enumerate(ring):
            if taking_part[block]:
                before, after = block - 1, (block + 1) % len(ring)
                alpha = ring[before].alpha() if taking_part[before] else equal
                beta = ring[after].first_beta if taking_part[after] else equal
                asip.block_ends[asip.decoder] = (alpha, beta)


class _Asip(Unit):
    """Walks one sub-block. Symbols are counted from that sub-block's start."""

    mode = Mode.TURBO

    def __init__(self, machine: TurboMachine, asip: int, block: int, decoder: int) -> None:
        super().__init__(machine.frame, asip)
        self._machine, self._code, self.decoder = machine, self.frame.code, decoder
        self._first = block * machine.sub_block
        self._length = min(machine.sub_block, self._code.symbols - self._first)
        self._windows: int = ceil(machine.sub_block / self.frame.settings.window)
        self._symbol_steps = 1 if self._code.double_binary else 2

        self._equal = self.first_beta = self._beta = machine.components[0].any_state
        self.block_ends = [(self._equal, self._equal)] * 2  # alpha and beta, by decoder
        self._boundaries: dict[tuple[int, int], Reals] = {}  # beta, by decoder and symbol
        self._is_decided = False
        self._released_rows = 0
        self._rewind()
        self.actions = {
            Opcode.REWIND: self._rewind,
            Opcode.SWITCH: self._switch,
            Opcode.OPEN: self._open,
            Opcode.TURN: self._turn,
            Opcode.BACKWARD: self._backward,
            Opcode.FORWARD: self._forward,
            Opcode.BOTH: self._both,
            Opcode.WALK: self._walk,
        }

    def barriers(self) -> set[Opcode]:
        checks = {Opcode.CHECK} if self.frame.checker.watched else set()
        return {Opcode.WAIT, Opcode.EXCHANGE} | checks

    def holds(self, condition: int) -> bool:
        shuffled = self._machine.shuffled
        match condition:
            case Condition.SERIAL:
                return not shuffled
            case Condition.SHUFFLED:
                return shuffled
            case Condition.LAST:
                is_last = self.iterations == self.frame.settings.iterations - 1
                return is_last and not self._unturned and (shuffled or self.decoder == 1)
        return super().holds(condition)

    def count(self, name: Count) -> int:
        return {
            Count.DECODERS: 1 if self._machine.shuffled else 2,
            Count.WINDOWS: self._windows,
            Count.BACKWARD: self._backward_left,
            Count.FORWARD: self._forward_left,
            Count.BOTH: max(self._backward_left, self._forward_left),
        }[name]

    def halt(self) -> None:
        decides = self.decoder == 1 or not self._machine.shuffled
        require(self._is_decided or not decides, "`halt` before decoder 1 has sent every decision")

    def position(self) -> Hashable:
        passes = (self._backward_left, self._forward_left, self._unturned)
        return self.decoder, self._is_open, self._start, self._stop, passes, self._released_rows

    def alpha(self) -> Reals:
        """Return alpha where the forward pass stands."""
        if self._window is None or not self._forward_left:
            return self._alpha
        done = slice(self._window.start, self._steps(self._sent, self._sent).start)
        return self._component.sweep(done, self._window.first_alpha, self._equal).last_alpha

    def _steps(self, start: int, stop: int) -> slice:
        """An odd k ends in a symbol of one step."""
        each, first = self._symbol_steps, self._first
        return slice((first + start) * each, min((first + stop) * each, self._code.steps))

    def _rewind(self) -> None:
        self._component = self._machine.components[self.decoder]
        known = self._code.terminated and not self._first
        self._alpha = self._component.state_zero if known else self.block_ends[self.decoder][0]
        self._start = self._stop = self._sent = self._backward_left = self._forward_left = 0
        self._unturned, self._is_open = self._windows, False
        self._window: Turned | None = None

    def _switch(self) -> None:
        self.decoder ^= not self._machine.shuffled
        self._rewind()

    def _open(self) -> None:
        require(not self._is_open, "`open` while a window is open")
        self._is_open, self._start = True, self._stop
        self._stop = min(self._start + self.frame.settings.window, self._length)
        self._backward_left = self._stop - self._start
        if not self._backward_left:
            return
        if self._stop < self._length:
            self._beta = self._boundaries.get((self.decoder, self._stop), self._equal)
        elif self._code.terminated and self._first + self._length == self._code.symbols:
            self._beta = self._component.beta_before_tail()
            # The last symbol of an odd frame has the tail's first step.
            self._backward_left += ceil((self._code.tail_steps - self._code.k % 2) / 2)
        else:
            self._beta = self.block_ends[self.decoder][1]

    def _backward(self) -> None:
        if self._backward_left:
            self._backward_left -= 1
            if (symbol := self._start + self._backward_left) < self._stop:
                self._component.read(self._steps(symbol, symbol + 1), self)

    def _turn(self) -> None:
        require(self._is_open, "`turn` with no window open")
        require(not self._backward_left, "`turn` while the backward pass has steps left")
        require(not self._forward_left, "`turn` while the forward pass has steps left")
        self._is_open, self._unturned = False, max(self._unturned - 1, 0)
        self._forward_left = self._stop - self._start
        if self._forward_left:
            steps = self._steps(self._start, self._stop)
            self._window = self._component.turn(steps, self._alpha, self._beta)
            self._alpha = self._window.last_alpha
            self._boundaries[self.decoder, self._start] = self._window.first_beta
            if not self._start:
                self.first_beta = self._window.first_beta

    def _forward(self) -> None:
        if self._window is None or not self._forward_left:
            return
        if self._code.table:
            self._read_row()
        self._component.post(self._steps(self._sent, self._sent + 1), self._window, self)
        self._sent += 1
        self._forward_left -= 1
        if self.decoder:
            self._is_decided |= self._sent == self._length
            if self.frame.checker.watched:
                self.frame.checker.replace(self.now)

    def _both(self) -> None:
        self._backward()
        self._forward()

    def _walk(self) -> bool:
        self._both()
        return bool(self._backward_left or self._forward_left)

    def _read_row(self) -> None:
        in_second_half = self.decoder and not self._machine.shuffled
        row = self._sent + in_second_half * self._machine.sub_block
        require(row >= self._released_rows, "the last iteration has released this row of the table")
        if self.in_last_iteration:
            self._released_rows = row + 1
