"""What a fault is, and the plain ways to change a word of a good frame's control packet."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from udec.host import Error
from udec.host.layout import Layout
from udec_tb.base.randomness import between, pick
from udec_tb.stimulus.frame import Frame
from udec_tb.stimulus.maker import Randomiser
from udec_tb.stimulus.modes import mode_of

Injector = Callable[[Frame, Randomiser], Frame]
Value = int | Callable[[Frame, Randomiser], int]


class Fault(NamedTuple):
    """An error, a way to inject it, and which codes can have it."""

    error: Error
    inject: Injector
    suits: Callable[[Any], bool] = lambda _: True

    def frame(self, rand: Randomiser) -> Frame:
        """Make a frame with this fault."""
        frame = replace(self.inject(rand.frame(rand.code(self.suits)), rand), error=self.error)
        # Its table's rows may follow its refusal. Were it to leave before them, their time would
        # count against the next frame's deadline.
        beats = sum(map(len, frame.after)) / rand.build.table_buses
        rows = int(beats / (1 - frame.stalls.control.chance))
        status = replace(frame.stalls.status, first=max(frame.stalls.status.first, rows))
        return replace(frame, stalls=frame.stalls._replace(status=status))


class Limit(NamedTuple):
    """A field's largest value, and the error beyond it."""

    layout: Layout
    field: str
    most: int
    error: Error


def faults_of(
    injectors: Mapping[Error, Sequence[Injector]], suits: Callable[[Any], bool] = lambda _: True
) -> Iterator[Fault]:
    """Yield a fault for each injector of a table."""
    return (Fault(error, inject, suits) for error, own in injectors.items() for inject in own)


def addresses(frame: Frame, layout: Layout) -> list[int]:
    """Return where the words of a layout lie in a good frame's control packet."""
    layouts = mode_of(frame.code).layouts(frame.code)
    return [address for address, word in enumerate(layouts) if word is layout]


def with_word(frame: Frame, address: int, word: int) -> Frame:
    """Replace a word of the control packet."""
    return replace(frame, control=(*frame.control[:address], word, *frame.control[address + 1 :]))


def set_field(layout: Layout, name: str, value: Value, index: int | None = None) -> Injector:
    """Change a field in the layout's word of that index, or in any."""

    def inject(frame: Frame, rand: Randomiser) -> Frame:
        places = addresses(frame, layout)
        address = places[between(rand.rng, 0, len(places) - 1) if index is None else index]
        chosen = value(frame, rand) if callable(value) else value
        return with_word(frame, address, layout.replace(frame.control[address], **{name: chosen}))

    return inject


def reserved_bit(layout: Layout) -> Injector:
    """Set any reserved bit, in any word of the layout."""

    def inject(frame: Frame, rand: Randomiser) -> Frame:
        address = pick(rand.rng, addresses(frame, layout))
        bit = pick(rand.rng, layout.reserved_bits)
        return with_word(frame, address, frame.control[address] | 1 << bit)

    return inject
