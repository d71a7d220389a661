"""What `udec decode` suggests when a capture does not fit its code, or does not decode."""

from dataclasses import dataclass

import numpy as np

from udec.arrays import Reals
from udec.codes import Code, ConvolutionalCode, LdpcCode, TurboCode
from udec.decoders import Decoded
from udec.errors import UdecError
from udec.matching import RateMatcher

_FAINT_LLR = 0.5  # the least that LDPC's default input shift leaves above zero


def other_lengths(code: Code) -> str:
    """Return the end of a message about a wrong length: how the code takes other lengths."""
    if code.rate is not None:
        return ""
    ways = []
    if isinstance(code, LdpcCode) and code.unsent_bits:
        ways.append(f"; the first {code.unsent_bits} are never sent, so give them as zeros")
    if isinstance(code, TurboCode | ConvolutionalCode) and code.puncturing:
        ways.append("; if the frames are punctured, give --rate")
    if _has_rate_matching(code):
        ways.append("; if the frames are rate-matched, pipe them through `udec combine`")
    return "".join(ways)


def _has_rate_matching(code: Code) -> bool:
    try:
        RateMatcher(code)
    except UdecError:
        return False
    return True


@dataclass
class Outcome:
    """Counts over a capture's frames, which hint at the cause if none passes its check."""

    checked: int = 0
    passed: int = 0
    heard: int = 0
    clipped: int = 0
    faint: int = 0

    def add(self, llrs: Reals, decoded: Decoded) -> None:
        """Count a batch. Erasures and known bits say nothing of the scale, and are left out."""
        sizes = np.abs(llrs[np.isfinite(llrs) & (llrs != 0)])
        self.checked += int(decoded.checked.sum())
        self.passed += int(decoded.passed.sum())
        self.heard += len(sizes)
        self.clipped += int(decoded.clipped.sum() - np.isinf(llrs).sum())
        self.faint += int((sizes < _FAINT_LLR).sum())

    def doubt(self) -> str | None:
        """Return what to look at, if frames were checked and all of them failed."""
        if self.passed or not self.checked:
            return None
        suspects = "the sign (--negate) and the bit order"
        if 2 * self.clipped > self.heard:
            suspects = f"the scale (--llr-scale), as most LLRs were clipped, then {suspects}"
        elif 2 * self.faint > self.heard:
            suspects = f"the scale (--llr-scale), as most LLRs are tiny, then {suspects}"
        return f"no frame passed; unless noise explains that, check {suspects}"
