"""What lies between the encoder and the decoder, as a user states it."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from itertools import cycle, islice
from numbers import Real

from udec.channel import BITS_PER_SYMBOL, CHANNELS, DEMAPPERS
from udec.errors import UdecError, checked_choice, checked_integer
from udec.matching.matcher import MOST_BITS

NOISES = ("splitmix", "numpy")
"""The generators: SplitMix64 with Box and Muller's transform, and that of `noisy_frames`."""
MOST_TRANSMISSIONS = 16
LLR_GAINS = (0.001, 1000)
USUAL_VERSIONS = (0, 2, 3, 1)

Stated = dict[str, str | int | float]


@dataclass(frozen=True)
class Link:
    """By default, each codeword is sent once, by BPSK through white noise.

    fading_block: the symbols in a row that share a Rayleigh gain.
    llr_gain: multiplies the LLRs, as a wrong estimate of the noise would.
    length: the bits of a transmission after rate matching, or None for the codeword itself.
    fillers, buffer: as in `RateMatcher`.
    harq: the most transmissions of a frame.
    rv: their redundancy versions, in rotation; by default 0, 2, 3, 1 if the code has them.
    """

    modulation: str = "bpsk"
    demapper: str = "exact"
    channel: str = "awgn"
    fading_block: int = 1
    llr_gain: float = 1.0
    length: int | None = None
    fillers: int = 0
    buffer: int | None = None
    harq: int = 1
    rv: tuple[int, ...] = ()
    noise: str = NOISES[0]

    def __post_init__(self) -> None:
        checked = vars(self)
        words = {"modulation": BITS_PER_SYMBOL, "demapper": DEMAPPERS, "channel": CHANNELS}
        for name, choices in (words | {"noise": NOISES}).items():
            checked_choice(name, checked[name], choices)
        for name, least in {"fading_block": 1, "length": 1, "fillers": 0, "buffer": 1}.items():
            if checked[name] is not None or name not in ("length", "buffer"):
                checked[name] = checked_integer(name, checked[name], least, MOST_BITS)
        checked["harq"] = checked_integer("harq", self.harq, 1, MOST_TRANSMISSIONS)
        versions = self.rv if isinstance(self.rv, Iterable) else [self.rv]
        checked["rv"] = tuple(checked_integer("rv", each, 0, 3) for each in versions)
        low, high = LLR_GAINS
        if not (isinstance(self.llr_gain, Real) and low <= self.llr_gain <= high):
            raise UdecError(f"llr_gain must be from {low} to {high}, not {self.llr_gain!r}")
        checked["llr_gain"] = float(self.llr_gain)
        self._check_together()

    @property
    def bits_per_symbol(self) -> int:
        """Those of the modulation (Qm)."""
        return BITS_PER_SYMBOL[self.modulation]

    def versions(self, has_versions: bool) -> list[int]:
        """Return the redundancy version of each transmission."""
        usual = USUAL_VERSIONS if has_versions else (0,)
        return list(islice(cycle(self.rv or usual), self.harq))

    def stated(self) -> Stated:
        """Return what a results file says: all that differs from the first release's one link."""
        usual = {each.name: each.default for each in fields(self)} | {"noise": "numpy"}
        return {
            name: ",".join(map(str, value)) if name == "rv" else value
            for name, value in vars(self).items()
            if value != usual[name]
        }

    def _check_together(self) -> None:
        if self.fading_block > 1 and self.channel == "awgn":
            raise UdecError("a fading block is for the channel rayleigh, and awgn does not fade")
        for name in ("fillers", "buffer", "rv"):
            if getattr(self, name) and self.length is None:
                raise UdecError(f"{name} is for rate matching; give a length too")
        if len(self.rv) > self.harq:
            raise UdecError(f"rv lists {len(self.rv)} transmissions; give a harq of that or more")
        if self.noise == "numpy" and (others := ", ".join(self.stated())):
            raise UdecError(f"the noise numpy is only for plain BPSK in awgn, with no {others}")
