"""Turns a capture's values into natural-log LLRs, by one scale for the file's whole signal."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from udec.captures import level, soft_bits
from udec.captures.framing import PAUSE, Block, batches
from udec.captures.source import Source
from udec.channel import PORT_MAX, PORT_STEPS_PER_UNIT
from udec.errors import UdecError
from udec.support.arrays import Flags, Reals, magnitudes

_PLAUSIBLE = (1e-12, 1e12)
_SUREST = PORT_MAX / PORT_STEPS_PER_UNIT / 2  # a probability of 0 or 1 is only rounded to that
# Rises in level that end a quiet start: after what may be noise, and after anything else.
_ABOVE_NOISE, _ABOVE_A_SIGNAL = 2, 8
_SAME_SCALE = 1.4


@dataclass(frozen=True)
class Meaning:
    """What the user says of the values, in the keywords of `read_llrs`. `rate` is k / length."""

    scale: float | None
    negate: bool
    soft_bits: int | None
    rate: float | None
    rescale: bool
    decodes: Callable[[Reals], bool] | None

    def rule(self, dtype: np.dtype[Any]) -> tuple[Callable[[NDArray[Any]], Flags], str]:
        """Return what finds a value that cannot be meant, and the rule that it breaks."""
        if top := self.soft_bits:
            return lambda x: ~((x >= 0) & (x <= top)), f"--soft-bits {top} takes 0 to {top}"
        if dtype.kind == "u":  # 0 and 1 get the message that all bits get
            return lambda x: ~(x <= 1), (
                "an LLR has a sign and this type has none; "
                "for soft bits give the top of their scale, as in --soft-bits 255"
            )
        return np.isnan, "an LLR is a number, or +-Inf"


def as_llrs(
    source: Source, dtype: np.dtype[Any], blocks: Iterator[Block], meaning: Meaning, judged: int
) -> Iterator[Reals]:
    """Yield the frames as LLRs. The first `judged` that hold a signal set the scale for all."""
    scaler = _Scaler(source, dtype, meaning)
    places: list[str] = []

    def noted() -> Iterator[NDArray[Any]]:
        for place, frames in blocks:
            places.extend([place] * len(frames))
            yield frames

    for batch in batches(noted(), judged):
        yield scaler(places, batch.astype(np.float64))
        del places[: len(batch)]
        if len(batch) < judged:
            yield PAUSE.frames


class _Scaler:
    """Converts the batches of one file."""

    def __init__(self, source: Source, dtype: np.dtype[Any], meaning: Meaning) -> None:
        self._source, self._meaning = source, meaning
        self._scale = meaning.scale
        if self._scale is None and dtype == np.int8 and not meaning.soft_bits:
            self._scale = 1 / PORT_STEPS_PER_UNIT
            source.warnings.append(
                f"{source.name}: taking int8 for the port's bytes, in steps of "
                f"1/{PORT_STEPS_PER_UNIT}; --llr-scale gives the step"
            )
        self._may_be_soft_bits = meaning.soft_bits is None
        self._are_probabilities: bool | None = None
        self._is_free = self._scale is None and meaning.rescale
        self._level, self._may_be_noise = 0.0, True  # of the frames that set the scale
        self._has_doubted = False

    def __call__(self, places: list[str], frames: Reals) -> Reals:
        if top := self._meaning.soft_bits:
            frames = self._signed(frames, top)
        else:
            self._judge_the_kind(places, frames)
        if self._is_free and self._starts_the_signal(frames):
            self._choose_the_scale(places[0], frames)
        with np.errstate(over="ignore"):
            return frames * ((self._scale or 1) * (-1 if self._meaning.negate else 1))

    def _signed(self, frames: Reals, top: int) -> Reals:
        """Return the LLRs of probabilities. Other soft bits run from 1 to -1."""
        if self._are_probabilities is None:
            self._are_probabilities = top == 1 and not soft_bits.are_hard(frames)
        if not self._are_probabilities:
            return 1 - frames * 2 / top
        with np.errstate(divide="ignore"):
            return np.asarray((np.log1p(-frames) - np.log(frames)).clip(-_SUREST, _SUREST))

    def _judge_the_kind(self, places: list[str], frames: Reals) -> None:
        """Refuse soft bits, unless values with a sign came before them."""
        self._may_be_soft_bits &= not frames.min() < 0 < frames.max()
        if self._may_be_soft_bits and (found := self._as_soft_bits(frames)):
            raise UdecError(
                f"{places[0]}: {found} (or --soft-bits 0 if they are LLRs of the zero word)"
            )
        if self._has_doubted:
            return
        sizes = magnitudes(frames)
        if 4 * np.count_nonzero((sizes < _PLAUSIBLE[0]) | (sizes > _PLAUSIBLE[1])) > len(sizes):
            self._is_free = False  # no scale makes sense of these
            self._doubt(
                f"{places[0]}: many values are far too large or small for LLRs; "
                "is the type or byte order wrong?"
            )
        elif self._meaning.soft_bits is None:
            for at in np.flatnonzero(frames.min(axis=1) >= 0):
                if top := soft_bits.full_scale(frames[at]):
                    self._doubt(
                        f"{places[at]}: {soft_bits.described(frames[at], top)}; "
                        "an LLR is positive for a 0, negative for a 1, and zero for an erasure"
                    )
                    break

    def _as_soft_bits(self, frames: Reals) -> str | None:
        """Return how to read the values, if their spread or the code shows them to be soft bits."""
        if not (top := soft_bits.full_scale(frames)):
            decodes = self._meaning.decodes
            if not decodes or (centre := soft_bits.middle(frames)) is None:
                return None
            if not decodes(centre - frames):
                return None
            if not (top := soft_bits.top_about(frames, centre)):
                return (
                    f"these values look like soft bits, not LLRs; subtract each from {centre:.6g}"
                )
        return (
            f"{soft_bits.described(frames, top)}; give --soft-bits {top}, "
            f"with --negate if {top} means 0"
        )

    def _starts_the_signal(self, frames: Reals) -> bool:
        """Whether the frames that set the scale, if any did, were only the quiet before these."""
        rise = _ABOVE_NOISE if self._may_be_noise else _ABOVE_A_SIGNAL
        above = np.count_nonzero(
            np.isfinite(frames) & (np.abs(frames) > rise * self._level), axis=1
        )
        if (2 * above > np.count_nonzero(np.isfinite(frames) & (frames != 0), axis=1)).any():
            return True
        return self._may_be_noise and not level.may_be_noise(frames)

    def _choose_the_scale(self, place: str, frames: Reals) -> None:
        meaning, earlier = self._meaning, self._scale
        self._level = float(level.frame_levels(frames).max())
        self._may_be_noise = level.may_be_noise(frames)
        if meaning.soft_bits and not self._are_probabilities:  # they never had a level
            self._scale = level.best_scale(frames, meaning.rate)
            return
        scale = level.scale_if_needed(frames, meaning.rate)
        if earlier is not None and 1 / _SAME_SCALE < scale / earlier < _SAME_SCALE:
            return
        self._scale = scale
        if earlier not in (None, 1):
            self._source.warnings.append(
                f"{place}: the signal starts only here, so taking --llr-scale {scale:g} from now on"
            )
        elif scale != 1:
            self._source.warnings.append(
                f"{self._source.name}: these values are too {'small' if scale > 1 else 'large'} "
                f"for LLRs, so taking --llr-scale {scale:g}; --llr-scale 1 leaves them as they are"
            )

    def _doubt(self, message: str) -> None:
        self._has_doubted = True
        self._source.warnings.append(message)
