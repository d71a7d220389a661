"""What the sequencer needs of a mode, and what the units of a frame share."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from udec.builds import Build
from udec.host import Program
from udec.host.assembler import Mode
from udec.host.isa import Condition, Count, Opcode
from udec.iss.checker import Checker, Moment
from udec.options import StopRule
from udec.support.arrays import Integers


class Written(NamedTuple):
    """Values that a program has made: `values[i]` belongs to `places[i]`.

    kind: "extrinsics" or "decisions" of a turbo code, "messages" or "posteriors" of an LDPC code,
        or "survivors".
    owner: the component decoder, or the Viterbi block; otherwise 0.
    places: trellis steps in the owner's order, or edges.
    """

    kind: str
    owner: int
    places: Integers
    values: Integers


@dataclass
class Frame:
    """The state of a frame that belongs to no one ASIP. A list that is None is not kept.

    code, settings: of the classes that the frame's mode takes.
    """

    program: Program
    code: Any
    settings: Any
    build: Build
    channel: Integers
    checker: Checker
    written: list[Written] | None
    issues: list[tuple[int, int]] | None
    cycle_limit: int


class Unit(ABC):
    """One ASIP's state in one mode.

    `actions` has the instructions that are not flow control. One that returns True issues again.
    """

    mode: Mode
    actions: Mapping[int, Callable[[], bool | None]]

    def __init__(self, frame: Frame, asip: int) -> None:
        self.frame, self.asip = frame, asip
        self.iterations = 0
        self.passed = False
        # The sequencer keeps these: the present instruction, and how many came before it.
        self.address = self.operand = self.clock = 0

    @property
    def now(self) -> Moment:
        """The present instruction."""
        return Moment(self.asip, self.clock, self.address)

    @property
    def in_last_iteration(self) -> bool:
        """Whether this is the frame's last iteration, or a later one."""
        return bool(self.iterations >= self.frame.settings.iterations - 1)

    def holds(self, condition: int) -> bool:
        """Test a branch's condition."""
        match condition:
            case Condition.PASSED:
                return self.passed
            case Condition.NO_PARITY:
                return self.frame.settings.stop is not StopRule.PARITY
        return condition == Condition.ALWAYS

    def tally(self) -> None:
        """Count an iteration, in the status's eight bits."""
        self.iterations = (self.iterations + 1) % 256
        self.passed = False

    def judge(self) -> None:
        """Take the checker's verdict."""
        self.passed = self.frame.checker.verdict(self.now)

    def barriers(self) -> set[Opcode]:
        """Return the instructions that are barriers in this frame."""
        return set()

    def arrive(self) -> None:  # noqa: B027
        """Come to a barrier. Its action follows once every ASIP has."""

    @abstractmethod
    def count(self, name: Count) -> int:
        """Return a count of this mode, other than `iterations`."""

    @abstractmethod
    def halt(self) -> None:
        """Refuse to end a frame whose decisions have not been made."""

    @abstractmethod
    def position(self) -> Hashable:
        """Return all of the mode's state on which the flow of a program can depend."""
