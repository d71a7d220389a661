"""Faults of a quasi-cyclic matrix that only the block-parallel engine's loader looks for."""

from collections.abc import Callable
from dataclasses import replace

from udec.builds import Build
from udec.builds.bank_assignment import places_in_turn
from udec.host import Error
from udec.host.formats import COLUMN, EDGE, EXCHANGE, FRAME, MATRIX, Check
from udec_tb.stimulus.faults.injectors import Injector
from udec_tb.stimulus.frame import Frame
from udec_tb.stimulus.maker import Randomiser

_Z = 2
_INFORMATION, _PARITY = 1, 0


def _matrix(
    columns: list[tuple[int, int]],
    layers: Callable[[Build], list[list[int]]] | None = None,
    skipped: int = 0,
    check: Check = Check.NONE,
) -> Injector:
    """Replace the matrix. A column is its kind and its followers; by default one layer has all."""

    def inject(frame: Frame, rand: Randomiser) -> Frame:
        header, frame_word, _, exchange, *_ = frame.control
        rows = layers(rand.build) if layers else [list(range(len(columns)))]
        places = [COLUMN.pack(**at._asdict()) for at in places_in_turn(len(columns), rand.build)]
        length = _Z * sum(kind for kind, _ in columns) - skipped
        control = [header, FRAME.replace(frame_word, length=length)]
        control.append(MATRIX.pack(lifting=_Z, columns=len(columns), layers=len(rows)))
        control.append(EXCHANGE.replace(exchange, check=check))
        for place, (kind, followers) in zip(places, columns, strict=True):
            control.append(place | COLUMN.pack(information=kind, followers=followers))
        for row in rows:
            control += [places[column] for column in row]
            control[-1] |= EDGE.pack(ends_round=1, ends_layer=1)
        return replace(frame, control=tuple(control))

    return inject


def _too_many_circulants(build: Build) -> list[list[int]]:
    """If the layers cannot hold so many, the last has too high a degree."""
    full = min(build.max_circulants // build.max_degree, build.max_rounds - 1)
    rest = min(build.max_circulants - full * build.max_degree, build.max_degree) + 1
    return [[edge % 2 for edge in range(size)] for size in (*[build.max_degree] * full, rest)]


_PLAIN = [(_INFORMATION, 0), (_PARITY, 0)]
_GROUPED = [(_INFORMATION, 1), (_INFORMATION, 0), (_PARITY, 0)]

OF_THE_ENGINE: dict[Error, list[Injector]] = {
    Error.MATRIX: [
        _matrix([*_PLAIN, (_PARITY, 0)], lambda _: [[0, 1], [0, 1]]),  # a column with no edge
        _matrix(_PLAIN, lambda build: [[0, *[1] * build.max_degree]]),
        _matrix(_PLAIN, _too_many_circulants),
        _matrix([(_INFORMATION, 0), (_PARITY, 1)]),  # a group that outlasts the columns
        _matrix([(_INFORMATION, 2), (_INFORMATION, 0), (_INFORMATION, 0), (_PARITY, 0)]),
        _matrix([(_INFORMATION, 1), (_PARITY, 0)]),
        _matrix([(_INFORMATION, 0), *_GROUPED]),
    ],
    Error.LENGTH: [
        _matrix(_PLAIN, skipped=1),
        _matrix(_GROUPED, skipped=_Z),
        _matrix(_GROUPED, skipped=-1),
    ],
    Error.OPTION: [_matrix(_GROUPED, check=check) for check in (Check.CRC16, Check.UNCHANGED)],
}
