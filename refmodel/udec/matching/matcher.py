"""Rate matching of one code block, and its inverse with soft combining."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from udec.codes import Code, checked_code
from udec.errors import UdecError, checked_integer
from udec.matching.buffers import DUMMY, CircularBuffer, circular_buffer
from udec.support.arrays import Bits, Integers, Reals, as_bits, as_llrs

MOST_BITS = 1 << 22  # twice what the widest NR slot carries in a codeword
MOST_BITS_PER_SYMBOL = 10


@dataclass(frozen=True)
class RateMatcher:
    """What all transmissions of a code block share. Arrays are a frame, or one in each row.

    code: an lte-turbo, cc-lte, nr-ldpc, wimax-ctc or wifi-ldpc code, with no rate.
    fillers: information bits that are zero and not sent: the first in LTE, the last in NR, and
        the last, shortened ones in Wi-Fi.
    buffer: the most places of the circular buffer that are used (Ncb), in LTE and NR.
    """

    code: Code
    fillers: int = 0
    buffer: int | None = None
    _circle: CircularBuffer = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        code = checked_code(self.code)
        if code.rate is not None:
            raise UdecError(f"rate matching starts from the whole of {code.name}; give no rate")
        fillers = checked_integer("fillers", self.fillers, 0, code.k - 1)
        limit = self.buffer
        if limit is not None:
            limit = checked_integer("buffer", limit, 1, MOST_BITS)
        circle = circular_buffer(code, fillers, limit)
        places = np.where(np.isin(circle.places, circle.known), DUMMY, circle.places)
        if (places == DUMMY).all():
            raise UdecError(f"a buffer of {limit} holds no bit of {code.name} that can be sent")
        object.__setattr__(self, "fillers", fillers)
        object.__setattr__(self, "_circle", circle._replace(places=places))

    @property
    def data(self) -> slice:
        """Where the bits that are not fillers lie, among the code's k information bits."""
        first = self.fillers if self.code.family == "lte-turbo" else 0
        return slice(first, first + self.data_bits)

    @property
    def data_bits(self) -> int:
        """Information bits that are not fillers."""
        return self.code.k - self.fillers

    @property
    def known(self) -> Integers:
        """The mother positions that the fillers make zero."""
        return self._circle.known

    @property
    def versions(self) -> int:
        """How many redundancy versions there are."""
        return len(self._circle.starts)

    def encode(self, bits: ArrayLike) -> Bits:
        """Add the fillers to `data_bits` bits, and return their mother codeword of n."""
        data = as_bits(bits, self.data_bits, "data bits")
        information = np.zeros((*data.shape[:-1], self.code.k), np.uint8)
        information[..., self.data] = data
        return self.code.encode(information)

    def positions(self, length: int, rv: int = 0, *, bits_per_symbol: int = 1) -> Integers:
        """Return the mother position of each of the `length` bits sent.

        rv: the redundancy version, or WiMAX's SPID.
        bits_per_symbol: Qm, which sets NR's bit interleaver.
        """
        run = np.resize(self._lap(length, rv), length)
        return run.reshape(self._rows(length, bits_per_symbol), -1).T.ravel()

    def match(
        self, codewords: ArrayLike, length: int, rv: int = 0, *, bits_per_symbol: int = 1
    ) -> Bits:
        """Turn mother codewords of n bits into the `length` bits that are sent."""
        mother = as_bits(codewords, self.code.n, "codeword bits")
        if mother[..., self._circle.known].any():
            end = "first" if self.data.start else "last"
            raise UdecError(f"the fillers, the {end} {self.fillers} information bits, must be 0")
        return mother[..., self.positions(length, rv, bits_per_symbol=bits_per_symbol)]

    def recover(
        self,
        llrs: ArrayLike,
        rv: int = 0,
        *,
        bits_per_symbol: int = 1,
        earlier: ArrayLike | None = None,
    ) -> Reals:
        """Turn the LLRs of one transmission, positive for bit 0, into n mother LLRs.

        Those of a repeated bit are added, and so is `earlier`, the result of the transmissions
        before. A bit that was not sent gets 0, and a known one infinity.
        """
        received = as_llrs(llrs, None)
        *frames, length = received.shape
        lap, rows = self._lap(length, rv), self._rows(length, bits_per_symbol)
        run = np.zeros((*frames, -(-length // len(lap)), len(lap)))
        in_order = received.reshape(*frames, length // rows, rows).swapaxes(-1, -2)
        flat = run.reshape(*frames, run.shape[-2] * len(lap))
        flat[..., :length] = in_order.reshape(received.shape)

        soft = soft_buffer(earlier, (*frames, self.code.n))
        with np.errstate(invalid="ignore", over="ignore"):
            soft[..., lap] += run.sum(axis=-2)
        soft[np.isnan(soft)] = 0  # opposite infinities cancel
        # A frame of erasures stays one, for with known zeros it would pass as the zero word.
        soft[..., self._circle.known] = np.where(soft.any(axis=-1, keepdims=True), np.inf, 0)
        return soft

    def trim(self, mother: ArrayLike) -> tuple[Code, Reals]:
        """Return the arguments of `udec.decode` for n mother LLRs.

        NR drops the last layers while their columns are erased in every frame. Other codes stay.
        """
        code, llrs = self.code, as_llrs(mother, self.code.n, "mother LLRs")
        heard = np.flatnonzero(np.atleast_2d(llrs).any(axis=0))
        trimmed = code.cut_to(int(heard.max(initial=0)) + 1)
        return trimmed, llrs[..., trimmed.mother_n - trimmed.n : trimmed.mother_n]

    def _lap(self, length: int, rv: int) -> Integers:
        """Return the mother positions of one turn round the buffer."""
        circle = self._circle
        # Wi-Fi punctures parity alone.
        shortest = self.data_bits if self.code.family == "wifi-ldpc" else 1
        length = checked_integer("the length", length, shortest, MOST_BITS)
        rv = checked_integer("rv", rv, 0, 3)
        if rv >= len(circle.starts):
            raise UdecError(f"{self.code.name} has no redundancy versions, so rv must be 0")
        lap = np.roll(circle.places, -circle.starts[rv] * (length if circle.by_length else 1))
        return np.asarray(lap[lap != DUMMY])

    def _rows(self, length: int, bits_per_symbol: int) -> int:
        """Return the rows of the bit interleaver: 3GPP TS 38.212, clause 5.4.2.2."""
        rows = checked_integer("bits per symbol", bits_per_symbol, 1, MOST_BITS_PER_SYMBOL)
        if rows > 1 and self.code.family != "nr-ldpc":
            raise UdecError(f"bits per symbol set NR's interleaver, and {self.code.name} has none")
        if length % rows:
            raise UdecError(f"{length} bits are not whole symbols of {rows} bits")
        return rows


def soft_buffer(earlier: ArrayLike | None, shape: tuple[int, ...]) -> Reals:
    """Return a copy of `earlier`, which must have this shape, or else erasures."""
    if earlier is None:
        return np.zeros(shape)
    soft = as_llrs(earlier, shape[-1], "earlier LLRs")
    if soft.shape != shape:
        raise UdecError(f"for these frames the earlier LLRs need shape {shape}, not {soft.shape}")
    return soft.copy()
