"""A shortened binary BCH code, whose roots are the first 2t powers of a primitive element.

A word's first bit is its highest power. A polynomial over GF(2) is an int whose bit i is the
coefficient of x^i.
"""

from dataclasses import dataclass
from functools import cache
from itertools import zip_longest

import numpy as np

from udec.codes.slices import sliced, unsliced
from udec.support.arrays import Bits, Flags, Integers


class _Field:
    """GF(2^m), by tables of the powers of a root α of its polynomial, and of their logarithms."""

    def __init__(self, primitive: int) -> None:
        degree = primitive.bit_length() - 1
        self.order, powers = (1 << degree) - 1, [1]
        while len(powers) < self.order:
            shifted = powers[-1] << 1
            powers.append(shifted ^ primitive if shifted >> degree else shifted)
        self.powers = np.array(powers)
        self._powers, self._logs = powers, dict(zip(powers, range(self.order), strict=True))

    def log(self, a: int) -> int:
        return self._logs[a]

    def times(self, a: int, b: int) -> int:
        return a and b and self._powers[(self._logs[a] + self._logs[b]) % self.order]

    def over(self, a: int, b: int) -> int:
        return self.times(a, self._powers[-self._logs[b]])


_field = cache(_Field)


@cache
def generator(primitive: int, t: int) -> int:
    """Return the product of x - r over the roots and their conjugates."""
    field, coefficients = _field(primitive), [1]
    doublings = range(primitive.bit_length() - 1)
    for exponent in {(odd << i) % field.order for odd in range(1, 2 * t, 2) for i in doublings}:
        scaled = (field.times(each, int(field.powers[exponent])) for each in coefficients)
        coefficients = [a ^ b for a, b in zip((0, *coefficients), (*scaled, 0), strict=True)]
    return sum(bit << power for power, bit in enumerate(coefficients))


@dataclass(frozen=True)
class BchCode:
    """A code of n bits that corrects t errors, over the field that `primitive` defines."""

    n: int
    t: int
    primitive: int

    @property
    def k(self) -> int:
        """Information bits. Each of the standards' t minimal polynomials has the field's degree."""
        return self.n - self.t * (self.primitive.bit_length() - 1)

    def encode(self, information: Bits) -> Bits:
        """Append the parity to information, (frames, k)."""
        words = np.pad(information, ((0, 0), (0, self.n - self.k)))
        words[:, self.k :] = self._remainders(words)
        return words

    def decode(self, words: Bits) -> tuple[Bits, Flags]:
        """Return the codeword within t errors of each word, (frames, n), and whether there is one.

        A word that has none stays as it is.
        """
        corrected, remainders = words.copy(), self._remainders(words)
        found = ~remainders.any(axis=1)
        for frame in np.flatnonzero(~found):
            locator = self._locator(remainders[frame])
            if (
                len(locator) - 1 <= self.t
                and len(errors := self._roots(locator)) == len(locator) - 1
            ):
                corrected[frame, errors] ^= 1
                found[frame] = True
        return corrected, found

    def _remainders(self, words: Bits) -> Bits:
        """Divide every frame at once. Each round folds the upper half onto the lower."""
        rest, degree = sliced(words)[::-1].copy(), self.n - self.k
        while len(rest) > degree:
            split = (len(rest) + degree) // 2
            rest, upper = rest[:split], rest[split:]
            for power in _terms_of_power(generator(self.primitive, self.t), split):
                rest[power : power + len(upper)] ^= upper
        return unsliced(rest[::-1], len(words))

    def _locator(self, remainder: Bits) -> list[int]:
        """Return the error locator's coefficients, rising, by Berlekamp and Massey's algorithm."""
        field = _field(self.primitive)
        exponents = np.arange(1, 2 * self.t + 1)[:, None] * np.flatnonzero(remainder[::-1])
        syndromes = np.bitwise_xor.reduce(field.powers[exponents % field.order], axis=1).tolist()
        locator, earlier, length = [1], [1], 0
        for step in range(2 * self.t):
            earlier, miss = [0, *earlier], 0
            for coefficient, syndrome in zip(locator, syndromes[step::-1], strict=False):
                miss ^= field.times(coefficient, syndrome)
            if miss:
                pairs = zip_longest(locator, earlier, fillvalue=0)
                mended = [own ^ field.times(miss, other) for own, other in pairs]
                if 2 * length <= step:
                    earlier, length = (
                        [field.over(each, miss) for each in locator],
                        step + 1 - length,
                    )
                locator = mended
        return locator[: length + 1]

    def _roots(self, locator: list[int]) -> Integers:
        """Chien's search: an error at power p makes α^-p a root. Return the errors' positions."""
        field, powers = _field(self.primitive), np.arange(self.n)[::-1]
        values = np.zeros(self.n, np.int64)
        for degree, coefficient in enumerate(locator):
            if coefficient:
                values ^= field.powers[(field.log(coefficient) - degree * powers) % field.order]
        return np.flatnonzero(values == 0)


@cache
def _terms_of_power(divisor: int, exponent: int) -> list[int]:
    """Return the powers of x in x^exponent modulo a polynomial."""
    rest, degree = 1, divisor.bit_length() - 1
    for _ in range(exponent):
        rest <<= 1
        rest ^= divisor if rest >> degree else 0
    return [power for power in range(degree) if rest >> power & 1]
