"""Writes random programs: a schedule made of random choices, and then sometimes random damage."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import count
from random import Random

from udec.builds import Build
from udec.errors import UdecError
from udec.host import Program
from udec.host.assembler import Mode, assemble_part
from udec.host.isa import INSTRUCTION, WITH_TARGET, CheckNode, Condition, Opcode
from udec.host.linker import COUNTS, OPCODES, link

Lines = list[str]

_CONDITIONS = [condition.name.lower() for condition in Condition]


def random_program(mode: Mode, rng: Random, build: Build) -> Program:
    """Return a program for one mode. Most are legal on most frames."""
    while True:
        writer = _WRITERS[mode](rng, build)
        lines = writer.whole()
        for _ in range(rng.choice([0, 0, 0, 1, 1, 2])):
            writer.damage(lines)
        source = "\n".join([f".mode {mode.name}", *lines])
        try:
            program = link([assemble_part(source, "random")], only=True)
        except UdecError:  # too long, nested too deeply, or damaged beyond the assembler's rules
            continue
        words = list(program.words)
        if rng.random() < 0.08:
            words[rng.randrange(len(words))] ^= 1 << rng.randrange(INSTRUCTION.width)
        return replace(program, words=tuple(words), sources=())


def loop(passes: str, *body: str) -> Lines:
    """Repeat some lines, with the `nop` that a loop may need at its end."""
    is_own = body and not body[-1].startswith(("end", "jump", "break")) and ":" not in body[-1]
    return [f"loop {passes}", *body, *([] if is_own else ["nop"]), "end"]


class _Writer:
    """The choices that all modes have. A program that stops early breaks to the label `out`."""

    mode: Mode

    def __init__(self, rng: Random, build: Build) -> None:
        self.rng = rng
        self.check_nodes = sorted(map(CheckNode.named, build.check_nodes))
        self._labels = (f"l{number}" for number in count())
        self._counts = [name.name.lower() for name in sorted(COUNTS[self.mode])]
        self._opcodes = [each.name.lower() for each in sorted(OPCODES[self.mode] - WITH_TARGET)]

    def whole(self) -> Lines:
        raise NotImplementedError

    def one_of(self, *choices: str | Sequence[str]) -> Lines:
        choice = self.rng.choice(choices)
        return choice.split(";") if isinstance(choice, str) else list(choice)

    def maybe(self, chance: float, *lines: str) -> Lines:
        return list(lines) if self.rng.random() < chance else []

    def unless(self, condition: str, *lines: str) -> Lines:
        label = next(self._labels)
        return [f"jump {condition}, {label}", *lines, f"{label}:"]

    def forked(self, write: Callable[[], Lines]) -> Lines:
        """Sometimes write a thing in two ways, between which a condition chooses."""
        if self.rng.random() > 0.2:
            return write()
        joined = next(self._labels)
        first = self.unless(self.rng.choice(_CONDITIONS), *write(), f"jump {joined}")
        return [*first, *write(), f"{joined}:"]

    def some(self, step: str) -> Lines:
        """Take a few steps of a pass, or many, or none."""
        return self.one_of(
            [], [step] * self.rng.randint(1, 3), loop(self.rng.choice(self._counts), step)
        )

    def finish(self, step: str, passes: str) -> Lines:
        """Take every step that is left of a pass."""
        body = self.one_of(
            [step], [step], [step], [step, step], [step, "nop"], ["nop", step, "nop"]
        )
        return [*self.maybe(0.25, *self.some(step)), *loop(passes, *body)]

    def stop(self, chance: float) -> Lines:
        return self.maybe(chance, "judge", *self.maybe(0.85, "break passed, out"))

    def iterate(self, write: Callable[[], Lines]) -> Lines:
        """Repeat an iteration: up to the limit, a fixed number of times, or until it passes."""
        again = next(self._labels)
        counted = [*self.maybe(0.2, *write()), *loop("iterations", *write())]
        until = [f"{again}:", *write(), "break passed, out", f"jump {again}"]
        return self.rng.choices([counted, write(), [*write(), *write()], until], [12, 2, 3, 1])[0]

    def damage(self, lines: Lines) -> None:
        """Drop, add, move or change a line."""
        rng, at = self.rng, self.rng.randrange(len(lines))
        foreign = rng.choice(sorted(set(Opcode) - WITH_TARGET)).name
        loops = [number for number, line in enumerate(lines) if line.startswith("loop")]
        match rng.randrange(6):
            case 0:
                del lines[at]
            case 1 | 2:
                lines.insert(at, rng.choice([*self._opcodes, foreign]))
            case 3:
                lines.insert(max(at + rng.randint(-4, 4), 0), lines.pop(at))
            case 4 if loops:
                lines[rng.choice(loops)] = f"loop {rng.choice(self._counts)}"
            case _:
                lines.insert(at, f"break {rng.choice(_CONDITIONS)}, out")


class _Turbo(_Writer):
    mode = Mode.TURBO

    def whole(self) -> Lines:
        start = self.one_of([], [], "switch", "exchange", [*self._half(), "rewind"])
        ending = [*self.maybe(0.5, "tally"), *self.maybe(0.6, "check"), *self.maybe(0.7, "judge")]
        return [*start, *self.iterate(self._iteration), "done:", *ending, "out:", "halt"]

    def _iteration(self) -> Lines:
        first, second, third = self._half(), self._half(), self._half()
        halves = self.one_of(
            *[loop("decoders", *first)] * 4,
            [*first, *second],
            [*self._half(whole=False), *loop("decoders", *third)],
        )
        return [*halves, *self.maybe(0.85, "tally"), *self.maybe(0.8, "check"), *self.stop(0.5)]

    def _half(self, *, whole: bool = True) -> Lines:
        windows = "windows" if whole else self.rng.choice(["decoders", "iterations"])
        walk = self.rng.choice([self._one_at_a_time, self._one_at_a_time, self._overlapped])
        # A window left with only some of its symbols sent, or only read.
        stub = self.one_of(
            [], ["open", *loop("both", "both"), "turn", *self._fence(), *self.some("forward")]
        )
        return [
            *walk(windows),
            *([] if whole else stub),
            *self.maybe(0.3, "break last, done"),
            *self.one_of(
                "exchange", "exchange", "exchange", "wait", "check;exchange", "rewind;exchange"
            ),
            *self.stop(0.3),
            *self.one_of(
                *["switch"] * 6, "rewind;switch", "switch;exchange", "open;switch", "rewind"
            ),
        ]

    def _one_at_a_time(self, windows: str) -> Lines:
        read = ["open", *self.forked(lambda: self._pass("backward"))]
        turn = self.one_of(["turn", *self._fence()], [*self._fence(), "turn"])
        return loop(windows, *read, *turn, *self._pass("forward"), *self._fence())

    def _overlapped(self, windows: str) -> Lines:
        forward, backward = (self.finish(step, step) for step in ("forward", "backward"))
        beside = self.one_of(
            self.finish("both", "both"),
            self.one_of("walk", "forward;walk", "walk;walk", loop("decoders", "walk")),
            loop("both", "forward", "backward"),
            [*loop("backward", "both"), *forward],
            *[[*self._fence(), *forward, *self._fence(), *backward]] * 2,
        )
        return ["open", *self._pass("backward"), "turn", *loop(windows, "open", *beside, "turn")]

    def _pass(self, name: str) -> Lines:
        if self.rng.random() < 0.08:  # ASIPs whose passes differ in length then fall out of step
            return loop(name, name, self.rng.choice(["wait", "exchange", "exchange", "judge"]))
        return self.finish(self.rng.choice([name, name, "both"]), self.rng.choice([name, "both"]))

    def _fence(self) -> Lines:
        """Keep reading and sending apart, as a shuffled frame needs."""
        return self.one_of(
            *["wait"] * 3, *[self.unless("serial", "wait")] * 3, "exchange", "check;wait"
        )


class _Ldpc(_Writer):
    """What the two LDPC modes share."""

    def whole(self) -> Lines:
        last = self.one_of([], self.unless("no_parity", *self.parity()), self.parity())
        checked = self.maybe(0.4, *self.decide("slots"), "check")
        ending = [*last, *checked, *self.maybe(0.8 if last else 0.1, "judge")]
        return [
            *self.start(),
            *self.iterate(self._iteration),
            *ending,
            "out:",
            *self.decide("slots"),
            "halt",
        ]

    def _iteration(self) -> Lines:
        return [
            *self.maybe(0.1, *self.decide("early")),
            *self.sweep(),
            *self.maybe(0.15, *self.decide("slots"), *self.maybe(0.5, "check")),
            *self.stop(0.8),
            "tally",
            *self.maybe(0.8, *self.decide(self.rng.choice(["early", "early", "slots"]))),
            *self.maybe(0.8, "check"),
        ]

    def beats(self) -> Lines:
        amid = self.maybe(0.04, *self.some("beat"), "check")
        return [*amid, *self.finish("beat", "beats")]

    def decide(self, slots: str) -> Lines:
        return loop(slots, "decide", *self.beats())

    def start(self) -> Lines:
        raise NotImplementedError

    def sweep(self) -> Lines:
        raise NotImplementedError

    def parity(self) -> Lines:
        raise NotImplementedError


class _Ring(_Ldpc):
    mode = Mode.LDPC

    def start(self) -> Lines:
        return self.maybe(
            0.15, *self.one_of(self.decide("slots"), ["decide", *self.beats()]), "check"
        )

    def sweep(self) -> Lines:
        first = self.maybe(0.2, *self._layer())
        if first:  # `layers` does not count down, so the rest have to be opened one by one
            return [*first, *self._layer(), *self.maybe(0.5, *self._layer())]
        return loop("layers", *self.forked(self._layer))

    def parity(self) -> Lines:
        return loop("layers", "layer", *self._rounds("gather"))

    def _layer(self) -> Lines:
        early = self.maybe(0.4, *["beat"] * self.rng.randint(1, 5))
        between = self.one_of([], [], [], self.decide("slots"), self.decide("early"), "check")
        passes = self.one_of(
            loop("passes", "gather", *early, "scatter", *self.beats()),
            loop("passes", "scatter", "gather", *self.beats()) + self._rounds("scatter"),
            [*self._rounds("gather"), *between, *self._rounds("scatter")],
        )
        return ["layer", *passes, *self.maybe(0.1, *self.decide("early"))]

    def _rounds(self, name: str) -> Lines:
        return loop(self.rng.choice(["rounds", "rounds", "passes"]), name, *self.beats())


class _AnyMatrix(_Ldpc):
    mode = Mode.ANY_MATRIX

    def start(self) -> Lines:
        return ["inject", *self.beats(), *self.maybe(0.15, *self.decide("slots"), "check")]

    def sweep(self) -> Lines:
        return self.forked(
            lambda: [f"sweep {self.rng.choice(self.check_nodes).name}", *self.beats()]
        )

    def parity(self) -> Lines:
        return ["gather", *self.beats()]


class _Viterbi(_Writer):
    mode = Mode.VITERBI

    def whole(self) -> Lines:
        forward = self.forked(lambda: self.finish("forward", "forward"))
        backward = self.forked(lambda: self.finish("backward", "backward"))
        steps = (["open"], forward, ["turn"], backward, ["out:"])
        return [*(line for step in steps for line in (*self._harmless(), *step)), "halt"]

    def _harmless(self) -> Lines:
        step = self.rng.choice(["tally", "tally", "forward", "backward", "nop"])
        return self.one_of([], self.some(step), self.unless(self.rng.choice(_CONDITIONS), step))


_WRITERS = {writer.mode: writer for writer in (_Turbo, _Ring, _AnyMatrix, _Viterbi)}
