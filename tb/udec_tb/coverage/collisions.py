"""The pairs of control events that must meet: in the same cycle, and in neighbouring ones."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from udec.codes import Code
from udec_tb.agents.probe import Control
from udec_tb.checking.events import WHEN
from udec_tb.checking.scoreboards.control import Moment
from udec_tb.coverage.classes import Bin, Sample
from udec_tb.stimulus.modes import ANY_MATRIX, mode_of

OF_TABLES = Control.OPENING | Control.LAST_ROW


class Collision(NamedTuple):
    """`moved` comes each of `offsets` cycles after `fixed`. No other neighbour is possible."""

    moved: Control
    fixed: Control
    offsets: tuple[int, ...] = (-1, 0, 1)

    def bin(self, offset: int) -> Bin:
        """Name one of its bins."""
        moved, fixed = (str(event.name).lower() for event in (self.moved, self.fixed))
        return moved, fixed, WHEN[offset + 1]


_OF_A_FRAME = (Control.CONFIGURED, Control.LOADED, Control.TAKEN, Control.DECODED, Control.LEFT)
COLLISIONS = (
    # A commit holds back the frame that would be taken in the next cycle.
    Collision(Control.COMMIT, Control.TAKEN, (0, 1)),
    Collision(Control.COMMIT, Control.DECODED),
    # After a reset nothing comes, but that a pending program takes over.
    Collision(Control.SOFT_RESET, Control.TAKEOVER),
    *(Collision(Control.SOFT_RESET, event, (0, 1)) for event in (*_OF_A_FRAME, Control.LAST_ROW)),
    *(Collision(event, Control.LEFT) for event in _OF_A_FRAME[:4]),
    *(Collision(event, Control.DECODED) for event in (*_OF_A_FRAME[:2], *OF_TABLES)),
    Collision(Control.TAKEN, Control.LAST_ROW),
    # A frame's end sets its causes a cycle later.
    Collision(Control.CLEAR, Control.DECODED),
    Collision(Control.CLEAR, Control.TAKEOVER),
)


def collision_bins(codes: Sequence[Code]) -> dict[Bin, Collision]:
    """Return the bins that these codes can fill, each with its collision."""
    iterating = [code for code in codes if mode_of(code).iterates]

    def is_possible(moved: Control, fixed: Control) -> object:
        if (moved, fixed) == (Control.TAKEN, Control.LAST_ROW):
            return ANY_MATRIX.among(iterating)
        return any(code.table or not (moved | fixed) & OF_TABLES for code in iterating)

    possible = (each for each in COLLISIONS if is_possible(each.moved, each.fixed))
    return {each.bin(offset): each for each in possible for offset in each.offsets}


def of_a_moment(moment: Moment, before: Moment | None) -> Iterator[Sample]:
    """Yield the bins that a cycle's events fill, among themselves and with the cycle's before."""
    now = int(moment.flags)
    earlier = int(before.flags) if before and before.cycle + 1 == moment.cycle else 0
    for each in COLLISIONS:
        moved, fixed = each.moved.value, each.fixed.value
        for offset, (moved_in, fixed_in) in enumerate(
            ((earlier, now), (now, now), (now, earlier)), -1
        ):
            if moved_in & moved and fixed_in & fixed:
                yield "collisions", each.bin(offset)
