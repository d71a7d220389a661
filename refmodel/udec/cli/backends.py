"""The decoders behind `--backend`.

Each loads at its first frame. So bad input is refused without waiting for numba, and only the RTL
needs the simulation packages.
"""

from collections.abc import Sequence
from importlib import import_module
from types import ModuleType
from typing import Protocol

import numpy as np

from udec.arrays import Reals
from udec.builds import Build
from udec.codes import Code
from udec.decoders import Decoded
from udec.error_rate import Decoder, as_a_host, floating_point, model
from udec.errors import MismatchError, UdecError
from udec.host import Change
from udec.options import Options
from udec.sweeps.curve import FixedPoint

__all__ = [
    "CheckedRtl",
    "Timing",
    "checked_rtl",
    "floating_point",
    "measure_change",
    "measure_cycles",
    "model",
]

_ITEM_NAMES = {"bits": "bit", "soft": "soft value"}


class Timing(Protocol):
    """What the RTL took for a frame of one code."""

    @property
    def cycles_per_frame(self) -> float:
        """From the status of the frame before to its own."""

    @property
    def switch_cycles(self) -> int:
        """From the last write of the frame before to its own first read."""

    @property
    def config_bits(self) -> int:
        """Its payload on the configuration bus."""


class CheckedRtl(FixedPoint):
    """A curve on the simulated RTL, whose every frame the model checks."""

    backend = "rtl"
    batch_size = 32  # Frames past the last error are wasted, which is dear here.

    def decoder(self, first_frame: int = 0) -> Decoder:
        return checked_rtl(self.code, self.options, self.chosen_build, first_frame)


def checked_rtl(code: Code, options: Options, build: Build, frames_done: int = 0) -> Decoder:
    """Return the simulated RTL. It raises `MismatchError` if it differs from the model."""
    predict = model(code, options, build)
    simulate = as_a_host(
        code, options, build, lambda llrs, own: simulator().decode(code, llrs, own, build)
    )

    def decode(llrs: Reals) -> Decoded:
        nonlocal frames_done
        seen = simulate(llrs)
        _compare(seen, predict(llrs), first_number=frames_done + 1)
        frames_done += len(llrs)
        return seen

    return decode


def measure_cycles(codes: Sequence[Code], options: Options, build: Build) -> list[Timing]:
    """Time a frame of each code on the RTL, with the codes in rotation."""
    return list(simulator().measure_cycles(codes, options, build))


def measure_change(change: Change) -> int:
    """Run a plan on the RTL, and return the cycles that it lost."""
    return int(simulator().measure_change(change))


def simulator() -> ModuleType:
    """Load `udec_sim.backend`, or say what is missing."""
    try:
        return import_module("udec_sim.backend")
    except ImportError as error:
        raise UdecError(f"cannot run the RTL ({error}); `make setup` installs its tools") from None


def _compare(seen: Decoded, expected: Decoded, first_number: int) -> None:
    for field, item in _ITEM_NAMES.items():
        rtl_shape, predicted_shape = (getattr(side, field).shape for side in (seen, expected))
        if rtl_shape != predicted_shape:
            raise MismatchError(
                f"from frame {first_number} on, the RTL gave {rtl_shape} (frames, {item}s) "
                f"and the model {predicted_shape}"
            )
    for frame in range(len(expected.bits)):
        for field in Decoded._fields:
            rtl, predicted = (np.ravel(getattr(side, field)[frame]) for side in (seen, expected))
            wrong = np.flatnonzero(rtl != predicted)
            if wrong.size:
                what = f"{_ITEM_NAMES[field]} {wrong[0]}" if field in _ITEM_NAMES else field
                raise MismatchError(
                    f"frame {first_number + frame}: {what} is {rtl[wrong[0]]} "
                    f"in the RTL but {predicted[wrong[0]]} in the model"
                )
