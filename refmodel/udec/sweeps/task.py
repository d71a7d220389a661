"""The piece of work that a worker gets: a run of frames of one point."""

import io
import pickle
from dataclasses import dataclass, fields, is_dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from udec.error_rate import BATCH_SIZE, Outcomes, noisy_frames
from udec.errors import MismatchError
from udec.options import stop_rule
from udec.sweeps.curve import Curve


@dataclass(frozen=True)
class Task:
    """Frames `numbers` of a point. The outcome is the same wherever and however often it runs.

    curve: from `pickled`, so that a worker needs none of the user's files, and can tell that it has
        already worked out this code's tables.
    """

    curve: bytes
    ebn0: float
    seed: int
    numbers: range

    def run(self) -> Outcomes:
        """Make the frames and decode them."""
        curve, numbers = _unpickled(self.curve), self.numbers
        stop = stop_rule(curve.code, curve.options)
        crc_name, size, batches = stop if stop.is_crc else None, batch_size(curve), []
        try:
            for batch in (numbers[at : at + size] for at in range(0, len(numbers), size)):
                bits, llrs = noisy_frames(curve.code, self.ebn0, self.seed, batch, crc_name)
                batches.append(Outcomes.of(bits, curve.decode_mother(llrs, batch.start)))
        except MismatchError as error:
            raise MismatchError(f"{error} ({curve.code.name} at {self.ebn0:g} dB)") from None
        return Outcomes(*map(np.concatenate, zip(*batches, strict=True)))


def batch_size(curve: Curve) -> int:
    """Frames past a point's last error are wasted, which is dear on the RTL."""
    return BATCH_SIZE // 4 if curve.backend == "rtl" else BATCH_SIZE


def pickled(curve: Curve) -> bytes:
    """Return a curve without its code's cached tables, which can take megabytes."""
    stream = io.BytesIO()
    _FieldsOnly(stream).dump(curve)
    return stream.getvalue()


_unpickled = lru_cache(maxsize=4)(pickle.loads)


class _FieldsOnly(pickle.Pickler):
    def reducer_override(self, value: object) -> Any:
        if isinstance(value, type) or not is_dataclass(value):
            return NotImplemented
        state = {field.name: getattr(value, field.name) for field in fields(value)}
        return object.__new__, (type(value),), state
