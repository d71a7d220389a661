"""What a fault is, and the plain ways to change a word of a good frame's control packet."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from udec.codes import Code, ConvolutionalCode, LdpcCode, TurboCode
from udec.host import Error, formats
from udec.host.layout import Layout
from udec_tb.base.randomness import between, pick
from udec_tb.stimulus.frame import Frame
from udec_tb.stimulus.maker import Dice
from udec_tb.stimulus.trellises import has_own_trellis

Spoiler = Callable[[Frame, Dice], Frame]
Value = int | Callable[[Frame, Dice], int]

TRELLIS_ADDRESS = formats.TURBO_PACKET.index(formats.EXCHANGE) + 1


class Fault(NamedTuple):
    """A way to spoil any frame, or only those of one kind of code, by mode or by `table`."""

    error: Error
    kind: type[Code] | None
    spoil: Spoiler
    mode: str | None = None
    table: bool | None = None

    def suits(self, code: Code) -> bool:
        """Tell whether a frame of this code can have the fault."""
        return (
            isinstance(code, self.kind or object)
            and self.mode in (None, code.mode)
            and self.table in (None, code.table)
        )

    def frame(self, dice: Dice) -> Frame:
        """Make a frame with this fault."""
        code = dice.code(self.kind, self.mode, table=self.table)
        frame = replace(self.spoil(dice.frame(code), dice), error=self.error)
        # Its table's rows may follow its refusal. Were it to leave before them, their time would
        # count against the next frame's deadline.
        beats = sum(map(len, frame.after)) / dice.build.table_buses
        rows = int(beats / (1 - frame.stalls.control.chance))
        status = replace(frame.stalls.status, first=max(frame.stalls.status.first, rows))
        return replace(frame, stalls=frame.stalls._replace(status=status))


def _layouts(code: Code) -> list[Layout]:
    if isinstance(code, ConvolutionalCode):
        return [*formats.CONVOLUTIONAL_PACKET]
    if isinstance(code, LdpcCode):
        columns, edges = [formats.COLUMN] * code.columns, [formats.EDGE] * len(code.edges)
        return [*formats.LDPC_PREAMBLE, *columns, *edges]
    if not isinstance(code, TurboCode):
        return [*formats.ANY_MATRIX_PACKET]
    packet = [*(formats.TABLE_TURBO_PACKET if code.table else formats.TURBO_PACKET)]
    packet[TRELLIS_ADDRESS:TRELLIS_ADDRESS] = [formats.TRELLIS] * has_own_trellis(code)
    return packet


def addresses(frame: Frame, layout: Layout) -> list[int]:
    """Return where the words of a layout lie in a good frame's control packet."""
    return [address for address, word in enumerate(_layouts(frame.code)) if word is layout]


def with_word(frame: Frame, address: int, word: int) -> Frame:
    """Replace a word of the control packet."""
    return replace(frame, control=(*frame.control[:address], word, *frame.control[address + 1 :]))


def set_field(layout: Layout, name: str, value: Value, index: int | None = None) -> Spoiler:
    """Change a field in the layout's word of that index, or in any."""

    def spoil(frame: Frame, dice: Dice) -> Frame:
        places = addresses(frame, layout)
        address = places[between(dice.rng, 0, len(places) - 1) if index is None else index]
        chosen = value(frame, dice) if callable(value) else value
        return with_word(frame, address, layout.replace(frame.control[address], **{name: chosen}))

    return spoil


def reserved_bit(layout: Layout) -> Spoiler:
    """Set any reserved bit, in any word of the layout."""

    def spoil(frame: Frame, dice: Dice) -> Frame:
        address = pick(dice.rng, addresses(frame, layout))
        bit = pick(dice.rng, layout.reserved_bits)
        return with_word(frame, address, frame.control[address] | 1 << bit)

    return spoil
