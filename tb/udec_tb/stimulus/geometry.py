"""The awkward ways in which a frame divides into sub-blocks and windows."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from udec.codes import TurboCode
from udec.options import Options, Schedule, holds
from udec_tb.base.randomness import between, pick
from udec_tb.stimulus.maker import Randomiser
from udec_tb.stimulus.modes.turbo import most_asips


class Cut(NamedTuple):
    """A frame's symbols, cut for some ASIPs and a window length."""

    symbols: int
    asips: int
    window: int
    longest_window: int

    @property
    def sub_block(self) -> int:
        """The length of every sub-block but the last."""
        return -(-self.symbols // self.asips)

    @property
    def last_sub_block(self) -> int:
        """The length of the last sub-block that is not empty."""
        return (self.symbols - 1) % self.sub_block + 1

    def windows(self, symbols: int) -> int:
        """Count the windows of a sub-block."""
        return -(-symbols // self.window)


CORNERS: dict[str, Callable[[Cut], bool]] = {
    "windows of one symbol": lambda cut: cut.window == 1,
    "the longest window": lambda cut: cut.window == cut.longest_window <= cut.sub_block,
    "a last window of one symbol": lambda cut: (
        cut.window > 1 == cut.sub_block % cut.window < cut.sub_block
    ),
    "one window that fits exactly": lambda cut: cut.window == cut.sub_block,
    "an empty ASIP": lambda cut: cut.sub_block * (cut.asips - 1) >= cut.symbols,
    "odd sub-blocks": lambda cut: cut.asips > 1 and cut.sub_block % 2 == 1,
    "an ASIP that is a window short": lambda cut: (
        cut.windows(cut.last_sub_block) < cut.windows(cut.sub_block)
    ),
    "a ring of one ASIP": lambda cut: cut.asips == 1,
}

_TRIES = 3000


def find_corner(
    rand: Randomiser, codes: Sequence[TurboCode], corner: Callable[[Cut], bool], schedule: Schedule
) -> tuple[TurboCode, dict[str, Any]] | None:
    """Search for a code and options in a corner. There may be none among these, or on the build."""
    build = rand.build
    for _ in range(_TRIES if codes else 0):
        # Short codes are the likeliest to leave an ASIP empty, or to fit with tiny windows.
        code = min((pick(rand.rng, codes) for _ in range(3)), key=lambda code: code.k)
        asips = between(rand.rng, 1, most_asips(build, schedule))
        window = between(rand.rng, 1, build.max_window)
        cut = Cut(code.symbols, asips, window, build.max_window)
        if corner(cut) and holds(code, Options(None, schedule, asips, window), build):
            return code, {"schedule": schedule, "asips": asips, "window": window}
    return None
