"""How a frame is cut into windows, and the order in which they are decoded."""

from itertools import zip_longest
from typing import NamedTuple

from udec.codes import TurboCode
from udec.options import Schedule, TurboSettings


class Window(NamedTuple):
    """Trellis steps `start` to `stop` - 1 of one component decoder."""

    decoder: int
    start: int
    stop: int
    opens_sub_block: bool
    closes_sub_block: bool

    @property
    def steps(self) -> slice:
        """The window's steps, as an index."""
        return slice(self.start, self.stop)


def slots(code: TurboCode, settings: TurboSettings) -> list[list[Window]]:
    """Return one iteration as slots. What a slot's windows send is visible from the next slot."""
    first, second = (_sub_blocks(code, settings, decoder) for decoder in (0, 1))
    if settings.schedule is Schedule.SERIAL:
        return [[window for windows in half for window in windows] for half in (first, second)]
    return [[window for window in slot if window] for slot in zip_longest(*first, *second)]


def _sub_blocks(code: TurboCode, settings: TurboSettings, decoder: int) -> list[list[Window]]:
    """Return the windows of each ASIP that has any. An odd k ends in a symbol of one step."""
    steps_per_symbol = 1 if code.double_binary else 2
    sub_block_steps = settings.sub_block(code) * steps_per_symbol
    window_steps = settings.window * steps_per_symbol
    return [
        [
            Window(decoder, start, stop, start == first, stop == end)
            for start, stop in _pieces(first, end, window_steps)
        ]
        for first, end in _pieces(0, code.steps, sub_block_steps)
    ]


def _pieces(first: int, end: int, length: int) -> list[tuple[int, int]]:
    return [(start, min(start + length, end)) for start in range(first, end, length)]
