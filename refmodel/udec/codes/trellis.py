"""The trellis of a recursive systematic encoder, as tables: the standards', and a user's own."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from numbers import Integral
from typing import Any

import numpy as np

from udec.errors import SettingError
from udec.support.arrays import Bits, Integers
from udec.support.declared import is_list_of

_CELLS = (2, 3, 4)


def label_bits(width: int) -> Integers:
    """Return the bits of every label of `width` bits, [label, bit], most significant first."""
    return (np.arange(1 << width)[:, None] >> np.arange(width)[::-1]) & 1


def pack_labels(bits: Integers) -> Integers:
    """Return the labels whose bits lie along the last axis, most significant first."""
    return bits @ (1 << np.arange(bits.shape[-1])[::-1])


@dataclass(frozen=True)
class Trellis:
    """One step of a linear encoder. Inputs and parities are labels: a couple is 2A + B.

    feedback, parities, input_taps: as `recursive` takes them. Trellises compare by these.
    next_state, parity: tables indexed by [state, input].
    """

    feedback: tuple[int, ...]
    parities: tuple[tuple[int, ...], ...]
    input_taps: tuple[tuple[int, ...], ...]
    next_state: Integers = field(repr=False, compare=False)
    parity: Integers = field(repr=False, compare=False)

    @classmethod
    def recursive(
        cls,
        feedback: Sequence[int],
        parities: Sequence[Sequence[int]],
        input_taps: Sequence[Sequence[int]],
    ) -> "Trellis":
        """Tabulate a shift register s1..sm, with s1 the state's most significant bit.

        feedback, parities: polynomials, with the coefficient of D^0 first.
        input_taps: for each input bit, a 1 for every cell s1..sm that it is added into.
        """
        registers = label_bits(len(feedback) - 1)
        inputs = label_bits(len(input_taps))
        next_state = np.zeros((len(registers), len(inputs)), dtype=np.int64)
        parity = np.zeros_like(next_state)
        for state, cells in enumerate(registers):
            shifted = np.array([cells @ feedback[1:], *cells[:-1]])
            for label, bits in enumerate(inputs):
                next_cells = (shifted + bits @ np.array(input_taps)) % 2
                next_state[state, label] = pack_labels(next_cells)
                parity[state, label] = pack_labels(np.array(parities) @ [next_cells[0], *cells] % 2)
        outputs, taps = (tuple(map(tuple, rows)) for rows in (parities, input_taps))
        return cls(tuple(feedback), outputs, taps, next_state, parity)

    @property
    def input_bits(self) -> int:
        """Information bits in a step."""
        return len(self.input_taps)

    @property
    def parity_bits(self) -> int:
        """Parity bits in a step."""
        return len(self.parities)

    @property
    def states(self) -> int:
        """The number of states."""
        return len(self.next_state)

    @property
    def memory(self) -> int:
        """The number of cells in the register."""
        return self.states.bit_length() - 1

    def walk(self, start: Integers, inputs: Integers) -> Integers:
        """Return the states visited, [step + 1, frame], from `start` under inputs [step, frame]."""
        states = np.empty((len(inputs) + 1, len(start)), dtype=np.int64)
        states[0] = start
        for step, labels in enumerate(inputs):
            states[step + 1] = self.next_state[states[step], labels]
        return states

    def periods(self) -> list[int]:
        """Return the steps after which zero inputs bring some state other than 0 back, rising.

        A circular trellis has no circulation state if one of them divides its length.
        """
        starts = np.arange(1, self.states)
        visited = self.walk(starts, np.zeros((self.states, 1), dtype=np.int64))[1:]
        return sorted(set(((visited == starts).argmax(axis=0) + 1).tolist()))

    def circulation_states(self, steps: int) -> Integers:
        """Return, for each state in which an input ends from state 0, the start that it returns to.

        The encoder is linear: from start s it ends in (the end from 0) xor (s after zero inputs).
        """
        after_zeros, doubling = np.arange(self.states), self.next_state[:, 0]
        for digit in reversed(f"{steps:b}"):
            after_zeros = doubling[after_zeros] if digit == "1" else after_zeros
            doubling = doubling[doubling]
        return np.argsort(np.arange(self.states) ^ after_zeros)

    def encode(self, inputs: Bits, *, terminated: bool) -> tuple[Bits, Bits]:
        """Return the tail's inputs and all the parities. Each is in slices, [bit, step, byte]."""
        steps, tail = inputs.shape[1], self.memory * terminated
        inputs = np.concatenate(
            [inputs, np.zeros_like(inputs, shape=(len(inputs), tail, inputs.shape[2]))], axis=1
        )
        # Each step's share of the state after it, which `_add_up` carries on through the frame.
        states = np.zeros((self.memory, steps + tail + 1, inputs.shape[2]), np.uint8)
        _add_image(states[:, 1:], self.next_state[0], inputs)
        if not terminated:
            end = self._add_up(states.copy())[:, -1]
            _add_image(states[:, 0], self.circulation_states(steps), end)
        self._add_up(states[:, : steps + 1])
        for step in range(steps, steps + tail):  # Each input is the one that shifts a zero in.
            _add_image(inputs[:, step], self.next_state.argmin(axis=1), states[:, step])
            states[1:, step + 1] = states[:-1, step]
        parities = np.zeros((self.parity_bits, *inputs.shape[1:]), np.uint8)
        _add_image(parities, self.parity[:, 0], states[:, :-1])
        _add_image(parities, self.parity[0], inputs)
        return inputs[:, steps:], parities

    def _add_up(self, states: Bits) -> Bits:
        """Add to each state what the earlier ones become by then, over a span that doubles."""
        span, after_span = 1, self.next_state[:, 0]
        while span < states.shape[1]:
            _add_image(states[:, span:], after_span, states[:, :-span].copy())
            span, after_span = 2 * span, after_span[after_span]
        return states


def _add_image(total: Bits, table: Integers, bits: Bits) -> None:
    """Add what a linear table gives for some labels. Their bits lie along the first axis."""
    for place, source in enumerate(bits[::-1]):
        image = int(table[1 << place])
        for bit, target in enumerate(total[::-1]):
            if image >> bit & 1:
                np.bitwise_xor(target, source, out=target)


# 3GPP TS 36.212, clause 5.1.3.2.1, and TS 25.212, clause 4.2.3.2.1.
LTE_TRELLIS = Trellis.recursive(
    feedback=(1, 0, 1, 1), parities=[(1, 1, 0, 1)], input_taps=[(1, 0, 0)]
)

# IEEE 802.16e, clause 8.4.9.2.3, and ETSI EN 301 790, clause 6.4.4: inputs A, B; parities Y, W.
DOUBLE_BINARY_TRELLIS = Trellis.recursive(
    feedback=(1, 1, 0, 1),
    parities=[(1, 0, 1, 1), (1, 0, 0, 1)],
    input_taps=[(1, 0, 0), (1, 1, 1)],
)

# HomePlug AV 1.1, clause 3.4.2. It numbers its states otherwise, but its parity is that Y.
HOMEPLUG_TRELLIS = Trellis.recursive(
    feedback=(1, 1, 0, 1), parities=[(1, 0, 1, 1)], input_taps=[(1, 0, 0), (1, 1, 1)]
)

# 3GPP2 C.S0002-E, clause 2.1.3.1.5.2: parities Y0, Y1.
CDMA2000_TRELLIS = Trellis.recursive(
    feedback=(1, 0, 1, 1), parities=[(1, 1, 0, 1), (1, 1, 1, 1)], input_taps=[(1, 0, 0)]
)

# CCSDS 131.0-B, section 6: feedback G0; parities G1, G2, G3.
CCSDS_TRELLIS = Trellis.recursive(
    feedback=(1, 0, 0, 1, 1),
    parities=[(1, 1, 0, 1, 1), (1, 0, 1, 0, 1), (1, 1, 1, 1, 1)],
    input_taps=[(1, 0, 0, 0)],
)

# ETSI EN 301 545-2, clause 7.3.5.1: inputs A, B; parities Y, W.
DVB_RCS2_TRELLIS = Trellis.recursive(
    feedback=(1, 0, 0, 1, 1),
    parities=[(1, 1, 1, 0, 1), (1, 0, 1, 1, 1)],
    input_taps=[(1, 0, 0, 0), (1, 1, 0, 1)],
)

BUILT_IN_TRELLISES = (LTE_TRELLIS, DOUBLE_BINARY_TRELLIS, HOMEPLUG_TRELLIS)
"""Those that a core knows without being given their polynomials."""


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
