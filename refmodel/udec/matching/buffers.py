"""Each standard's circular buffer: which bit of the mother codeword lies in each place.

Every scheme here sends a run of its buffer, going round as often as it takes. So a short run
punctures, and a long one repeats.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from udec.codes import Code, TurboCode
from udec.codes.parity_check import Form
from udec.errors import UdecError, checked_integer
from udec.support.arrays import Integers

DUMMY = -1
_VERSIONS = range(4)
_LTE_COLUMN_BITS = 5
_LTE_COLUMNS = 1 << _LTE_COLUMN_BITS
# 3GPP TS 38.212, table 5.4.2.1-2: where each version starts, by the block columns of the buffer.
_NR_STARTS = {66: (0, 17, 33, 56), 50: (0, 13, 25, 43)}
# IEEE 802.16e, clause 8.4.9.2.3.4.2: m and J of the sub-block interleaver, by couples.
_WIMAX_SUB_BLOCKS = {
    24: (3, 3), 36: (4, 3), 48: (4, 3), 72: (5, 3), 96: (5, 3), 108: (5, 4), 120: (6, 2),
    144: (6, 3), 180: (6, 3), 192: (6, 3), 216: (6, 4), 240: (7, 2), 480: (8, 2), 960: (9, 2),
    1440: (9, 3), 1920: (10, 2), 2400: (10, 3),
}  # fmt: skip


class CircularBuffer(NamedTuple):
    """What a transmitter reads from.

    places: the mother position in each place. A `DUMMY`, or a known bit, is skipped.
    starts: the place at which each redundancy version starts. With `by_length`, in units of the
        transmission's own length.
    known: the mother positions that the fillers make zero.
    """

    places: Integers
    starts: tuple[int, ...]
    known: Integers
    by_length: bool = False


def circular_buffer(code: Code, fillers: int, limit: int | None) -> CircularBuffer:
    """Return the buffer of a code block with this many fillers, cut to `limit` places."""
    if code.family in _LIMITED:
        return _LIMITED[code.family](code, fillers, limit)
    if code.family not in _WHOLE:
        raise UdecError(
            f"{code.name} has no rate matching; "
            "lte-turbo, cc-lte, nr-ldpc, wimax-ctc and wifi-ldpc have"
        )
    buffer = _WHOLE[code.family](code, fillers)
    if fillers and not len(buffer.known):
        raise UdecError(f"{code.name} takes no fillers; lte-turbo, nr-ldpc and wifi-ldpc do")
    if limit is not None:
        raise UdecError(f"{code.name} has no limited buffer; lte-turbo and nr-ldpc have")
    return buffer


def _lte_turbo(code: TurboCode, fillers: int, limit: int | None) -> CircularBuffer:
    """3GPP TS 36.212, clause 5.1.4.1."""
    streams = _lte_streams(code)
    rows = len(streams) // _LTE_COLUMNS
    order = _by_columns(rows, _bit_reversal(_LTE_COLUMN_BITS))
    parities = np.column_stack([streams[order, 1], streams[(order + 1) % len(order), 2]])
    places = np.concatenate([streams[order, 0], parities], axis=None)[:limit]
    stride = 2 * -(-len(places) // (8 * rows))
    # Encoder 0 stays in state 0 through the fillers, so their parity is known too.
    known = np.arange(3 * fillers).reshape(-1, 3)[:, :2].ravel()
    return CircularBuffer(places, tuple(rows * (stride * rv + 2) for rv in _VERSIONS), known)


def _lte_convolutional(code: Code, _fillers: int) -> CircularBuffer:
    """3GPP TS 36.212, clause 5.1.4.2. It reads the odd columns first."""
    streams = _lte_streams(code)
    columns = _bit_reversal(_LTE_COLUMN_BITS) ^ 1
    order = _by_columns(len(streams) // _LTE_COLUMNS, columns)
    return CircularBuffer(streams[order].T.ravel(), (0,), np.arange(0))


def _lte_streams(code: Code) -> Integers:
    """Return [index, stream], with dummies in front that make whole rows of the interleaver."""
    streams = np.arange(code.n).reshape(-1, 3)
    return np.vstack([np.full((-len(streams) % _LTE_COLUMNS, 3), DUMMY), streams])


def _nr(code: Any, fillers: int, limit: int | None) -> CircularBuffer:
    """3GPP TS 38.212, clause 5.4.2.1."""
    code = code.origin if isinstance(code, Form) else code
    checked_integer("fillers", fillers, 0, code.k - len(code.punctured))
    whole = np.arange(len(code.punctured), code.mother_n)
    places = whole[:limit]
    columns = _NR_STARTS[len(whole) // code.z]
    starts = tuple(column * len(places) // len(whole) * code.z for column in columns)
    return CircularBuffer(places, starts, _last_information(code, fillers))


def _wifi(code: Code, fillers: int) -> CircularBuffer:
    return CircularBuffer(np.arange(code.n), (0,), _last_information(code, fillers))


def _wimax(code: Code, _fillers: int) -> CircularBuffer:
    """IEEE 802.16e, clause 8.4.9.2.3.4."""
    couples = np.arange(code.n).reshape(-1, 6)
    m, j = _WIMAX_SUB_BLOCKS[len(couples)]
    order = _by_columns(j, _bit_reversal(m))
    a, b, y, w = np.split(couples[order[order < len(couples)]], [1, 2, 4], axis=1)
    places = np.concatenate([a, b, y, w], axis=None)
    return CircularBuffer(places, tuple(_VERSIONS), np.arange(0), by_length=True)


def _last_information(code: Code, count: int) -> Integers:
    return np.arange(code.k - count, code.k)


def _by_columns(rows: int, columns: Integers) -> Integers:
    """Return the order in which a table that was written by rows is read by these columns."""
    return np.asarray(columns[:, None] + len(columns) * np.arange(rows)).ravel()


def _bit_reversal(bits: int) -> Integers:
    return np.arange(1 << bits).reshape([2] * bits).T.ravel()


_LIMITED: dict[str, Callable[..., CircularBuffer]] = {"lte-turbo": _lte_turbo, "nr-ldpc": _nr}
_WHOLE = {"wifi-ldpc": _wifi, "wimax-ctc": _wimax, "cc-lte": _lte_convolutional}
