"""Faults that frames of several modes can have."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from udec.host import Error, formats
from udec.host.formats import EXCHANGE, FRAME
from udec_tb.base.randomness import between
from udec_tb.stimulus.faults.injectors import Injector, Limit, reserved_bit, set_field
from udec_tb.stimulus.frame import Frame
from udec_tb.stimulus.maker import Randomiser


def _control_length(length: Callable[[int], tuple[int, int]]) -> Injector:
    def inject(frame: Frame, rand: Randomiser) -> Frame:
        words = between(rand.rng, *length(len(frame.control)))
        return replace(frame, control=(frame.control * 3)[:words])

    return inject


def _llr_length(length: Callable[[int], int]) -> Injector:
    return lambda frame, _: replace(frame, llrs=np.resize(frame.llrs, length(len(frame.llrs))))


def _keep_hole(frame: Frame, rand: Randomiser) -> Frame:
    """Drop a byte that is not the last of its beat."""
    hole = between(rand.rng, 0, len(frame.llrs) - 2)
    hole -= (hole + 1) % rand.build.beat_bytes == 0
    return replace(frame, keep=tuple(byte != hole for byte in range(len(frame.llrs))))


OF_ITERATING_CODES: dict[Error, list[Injector]] = {
    Error.LENGTH: [set_field(FRAME, "length", 0xFFFFE)],
    Error.OPTION: [
        set_field(EXCHANGE, "scale", 0),
        set_field(EXCHANGE, "scale", 17),
        set_field(EXCHANGE, "rounding", 16),
        set_field(EXCHANGE, "check", max(formats.Check) + 1),
        reserved_bit(EXCHANGE),
    ],
}

OF_OTHERS_THAN_THE_ENGINE: dict[Error, list[Injector]] = {
    Error.OPTION: [
        set_field(EXCHANGE, "three_min", 1),
        set_field(EXCHANGE, "check", formats.Check.CRC16),
    ]
}

OF_ANY_CODE: dict[Error, list[Injector]] = {
    Error.LENGTH: [set_field(FRAME, "length", 0)],
    Error.OPTION: [set_field(FRAME, "iterations", 0), reserved_bit(FRAME)],
    Error.CONTROL_SHORT: [_control_length(f) for f in (lambda _: (1, 1), lambda n: (2, n - 1))],
    Error.CONTROL_LONG: [
        _control_length(f) for f in (lambda n: (n + 1, n + 1), lambda n: (n + 2, 3 * n))
    ],
    Error.LLR_SHORT: [_llr_length(f) for f in (lambda _: 1, lambda n: n // 2, lambda n: n - 1)],
    Error.LLR_LONG: [_llr_length(f) for f in (lambda n: n + 1, lambda n: n + 6, lambda n: 2 * n)],
    Error.LLR_KEEP: [_keep_hole],
}

CHECK_LIMIT = Limit(EXCHANGE, "check", max(formats.Check), Error.OPTION)
