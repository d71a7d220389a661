"""What every mode's prediction gives the scoreboards."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import Any, ClassVar

import numpy as np

from udec.builds import Build
from udec.host import formats
from udec.support.arrays import Quantised
from udec_tb.stimulus.frame import Frame

COMMON_WORDS = len(formats.LDPC_PREAMBLE)
"""Every ASIP gets these first words of any control packet."""

Write = tuple[int, int]
"""An address on the configuration bus, and a word."""


class Prediction(ABC):
    """One frame through the reference decoder.

    Attributes:
        probes: Those that show the mode's work. The others must stay silent.
        scoreboards: Those of `FrameScoreboard` that judge it.
        asips: Those that have a share of the frame.
    """

    probes: ClassVar[tuple[str, ...]]
    scoreboards: ClassVar[tuple[str, ...]]

    def __init__(self, frame: Frame, llrs: Quantised, build: Build) -> None:
        self._frame, self._build = frame, build
        self._code: Any = frame.code
        self.asips = set(range(build.asips))
        # Padding is dropped, and LLRs that are missing count as erasures.
        count = frame.code.mother_n
        self.trace = self._decode(np.pad(llrs[:count], (0, max(count - len(llrs), 0))))
        self.result = frame.result or self.trace

    @abstractmethod
    def _decode(self, llrs: Quantised) -> Any:
        """Return the model's trace, and lay it out as the probes will show it."""

    @abstractmethod
    def describe_information_bit(self, bit: int) -> dict[str, object]:
        """Say where an information bit was decided."""

    def configuration(self, _words: Sequence[int], _asip: int, /) -> Iterator[Write]:
        """Yield what an ASIP gets of a control packet's words, after the common ones."""
        return iter(())

    @classmethod
    def starts(cls, frame: Frame, _build: Build, /) -> int:
        """Count the times that the ASIPs start on a frame."""
        return int(frame.reaches_asips)

    @classmethod
    def failure_packets(cls, _frame: Frame, _build: Build, /) -> list[bytes]:
        """Return what a failed frame's decision packet may be."""
        return [bytes(1)]
