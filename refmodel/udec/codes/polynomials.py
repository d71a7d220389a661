"""Checks the polynomials of a user's turbo code, and makes their trellis."""

from numbers import Integral
from typing import Any

import numpy as np

from udec.codes.trellis import DOUBLE_BINARY_TRELLIS, LTE_TRELLIS, Trellis
from udec.errors import SettingError
from udec.support.declared import is_list_of

_CELLS = (2, 3, 4)


def _fault(key: str, complaint: str) -> SettingError:
    return SettingError(f"{key} {complaint}", key)


def user_trellis(
    *, double_binary: bool, feedback: object = None, parities: object = None, b_taps: object = None
) -> Trellis:
    """Return a trellis of 4, 8 or 16 states. What is left out is LTE's, or for couples WiMAX's."""
    standard = DOUBLE_BINARY_TRELLIS if double_binary else LTE_TRELLIS
    loop = standard.feedback if feedback is None else _checked_feedback(feedback)
    cells = len(loop) - 1
    if b_taps is not None and not double_binary:
        raise _fault("b_taps", "is for double-binary codes: a binary one has no B")
    if cells != standard.memory and (parities is None or (double_binary and b_taps is None)):
        needed = "parities and b_taps" if double_binary else "parities"
        raise _fault("feedback", f"has {1 << cells} states, so give its {needed} too")

    outputs = standard.parities
    if parities is not None:
        outputs = _checked_parities(parities, cells, most=2 if double_binary else 3)
    inputs = [(1, *[0] * (cells - 1))]
    if double_binary:
        inputs.append(standard.input_taps[1] if b_taps is None else _checked_b_taps(b_taps, cells))
    trellis = Trellis.recursive(loop, outputs, inputs)
    if double_binary and 1 in trellis.periods():
        raise _fault(
            "feedback",
            "has an even number of ones, so 1 + D divides it, "
            "and a circular trellis has no circulation state at any length",
        )
    return trellis


def _coefficients(key: str, given: Any, form: str) -> tuple[int, ...]:
    if not is_list_of(given, Integral) or not set(given) <= {0, 1}:
        raise _fault(key, f"must be {form}")
    return tuple(map(int, given))


def _checked_feedback(given: object) -> tuple[int, ...]:
    loop = _coefficients("feedback", given, "a list of 0 and 1, D^0 first, as in [1, 0, 1, 1]")
    if len(loop) - 1 not in _CELLS:
        raise _fault(
            "feedback", f"must have 3, 4 or 5 coefficients, for 4, 8 or 16 states, not {len(loop)}"
        )
    if not (loop[0] and loop[-1]):
        raise _fault("feedback", "must have 1 as its first and its last coefficient")
    return loop


def _checked_parities(given: object, cells: int, most: int) -> tuple[tuple[int, ...], ...]:
    form = "a list of lists of 0 and 1, D^0 first, as in [[1, 1, 0, 1]]"
    if not isinstance(given, list | tuple | np.ndarray):
        raise _fault("parities", f"must be {form}")
    parities = tuple(_coefficients("parities", parity, form) for parity in given)
    if not 1 <= len(parities) <= most:
        raise _fault("parities", f"must list 1 to {most} polynomials, not {len(parities)}")
    if any(len(parity) != cells + 1 for parity in parities):
        raise _fault("parities", f"must each have {cells + 1} coefficients, like feedback")
    if not all(map(any, parities)):
        raise _fault("parities", "must each have a coefficient of 1")
    return parities


def _checked_b_taps(given: object, cells: int) -> tuple[int, ...]:
    taps = _coefficients("b_taps", given, "a list of 0 and 1, first cell first, as in [1, 1, 1]")
    if len(taps) != cells:
        raise _fault("b_taps", f"must have a tap for each of {cells} cells, not {len(taps)}")
    if not any(taps[1:]):
        raise _fault(
            "b_taps", "must reach a cell after the first, or two couples would take the same branch"
        )
    return taps
