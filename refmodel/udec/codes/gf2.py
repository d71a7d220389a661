"""Dense linear algebra over GF(2). A vector is an int, and a matrix a list of them."""

from collections.abc import Sequence

import numpy as np

from udec.support.arrays import Bits

_BITS_AT_ONCE = 1 << 24


def to_vectors(bits: Bits) -> list[int]:
    """Turn each row into a vector, with column i as bit i."""
    packed = np.packbits(bits, axis=1, bitorder="little")
    data, size = packed.tobytes(), packed.shape[1]
    return [int.from_bytes(data[i * size : (i + 1) * size], "little") for i in range(len(packed))]


def to_bits(vectors: Sequence[int], width: int) -> Bits:
    """Undo `to_vectors`."""
    return np.unpackbits(_packed(vectors, width), axis=1, count=width, bitorder="little")


def transposed(vectors: Sequence[int], width: int) -> list[int]:
    """Return `width` vectors. Bit j of vector i is bit i of `vectors[j]`."""
    packed, step = _packed(vectors, width), _BITS_AT_ONCE // (8 * len(vectors) + 8) + 1
    result = []
    for first in range(0, packed.shape[1], step):
        part = np.ascontiguousarray(packed[:, first : first + step].T)
        result += to_vectors(np.unpackbits(part, axis=0, bitorder="little"))
    return result[:width]


def _packed(vectors: Sequence[int], width: int) -> Bits:
    size = -(-width // 8)
    data = b"".join([vector.to_bytes(size, "little") for vector in vectors])
    return np.frombuffer(data, np.uint8).reshape(len(vectors), size)


class Span:
    """The sums of some vectors. A *selection* names such a sum: its bit i is for vector i.

    null: a basis of the selections whose sum is zero.
    """

    def __init__(self, vectors: Sequence[int]) -> None:
        self._count = len(vectors)
        self._form: dict[int, int] = {}  # by length: a sum, above its selection
        self.null = []
        for index, vector in enumerate(vectors):
            rest = reduced(vector << self._count | 1 << index, self._form)
            if rest.bit_length() > self._count:
                self._form[rest.bit_length()] = rest
            else:
                self.null.append(rest)

    def selection(self, total: int) -> int:
        """Return a selection with this sum, which must have one."""
        return reduced(total << self._count, self._form)


def reduced(vector: int, form: dict[int, int]) -> int:
    """Add vectors of an echelon form, each under its bit length, while that shortens `vector`."""
    while other := form.get(vector.bit_length()):
        vector ^= other
    return vector
