"""Faults of a quasi-cyclic matrix."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import product
from typing import cast

import numpy as np

from udec.builds import BANKS, Build
from udec.codes import LdpcCode
from udec.host import Error
from udec.host.formats import COLUMN, EDGE, FRAME, MATRIX
from udec.host.layout import Layout
from udec_tb.stimulus.faults.block_parallel import OF_THE_ENGINE
from udec_tb.stimulus.faults.common import (
    CHECK_LIMIT,
    OF_ANY_CODE,
    OF_ITERATING_CODES,
    OF_OTHERS_THAN_THE_ENGINE,
)
from udec_tb.stimulus.faults.injectors import (
    Fault,
    Injector,
    Limit,
    Value,
    addresses,
    faults_of,
    reserved_bit,
    set_field,
    with_word,
)
from udec_tb.stimulus.frame import Frame
from udec_tb.stimulus.maker import Randomiser


def _z(frame: Frame, _: Randomiser) -> int:
    return cast(LdpcCode, frame.code).z


def _one_bit_over(frame: Frame, _: Randomiser) -> int:
    code = cast(LdpcCode, frame.code)
    return code.z * len(code.information_columns) + 1


def _repeated(layout: Layout) -> Injector:
    """Name one place twice: for two columns, or for two edges of a layer."""

    def inject(frame: Frame, _: Randomiser) -> Frame:
        first, second, *_later = addresses(frame, layout)
        fields = layout.unpack(frame.control[first])
        place = {name: fields[name] for name in ("node", "bank", "slot")}
        return with_word(frame, second, layout.replace(frame.control[second], **place))

    return inject


def _own_matrix(edges: Callable[[Randomiser], list[dict[str, int]]], layers: Value = 1) -> Injector:
    """Replace the matrix by one with these edges, and a column in every place but the last."""

    def inject(frame: Frame, rand: Randomiser) -> Frame:
        build, (header, frame_word, _, exchange, *_) = rand.build, frame.control
        places = list(np.ndindex(build.column_slots, build.asips, BANKS))[:-1]
        count = layers(frame, rand) if callable(layers) else layers
        control = (
            *(header, FRAME.replace(frame_word, length=len(places))),
            *(MATRIX.pack(lifting=1, columns=len(places), layers=count), exchange),
            *(COLUMN.pack(slot=s, node=n, bank=b, information=1) for s, n, b in places),
            *(EDGE.pack(**edge) for edge in edges(rand)),
        )
        return replace(frame, control=control)

    return inject


_LAST = {"ends_round": 1, "ends_layer": 1}


def _column_never_loaded(rand: Randomiser) -> list[dict[str, int]]:
    build = rand.build
    return [
        {},
        {"slot": build.column_slots - 1, "node": build.asips - 1, "bank": BANKS - 1} | _LAST,
    ]


def _too_many_rounds_in_a_layer(rand: Randomiser) -> list[dict[str, int]]:
    banks = [divmod(bank, BANKS) for bank in range(rand.build.column_slots + 1)]
    *edges, last = ({"node": node, "bank": bank, "ends_round": 1} for node, bank in banks)
    return [*edges, last | _LAST]


def _too_many_rounds(rand: Randomiser) -> list[dict[str, int]]:
    return [{"bank": 1, "ends_round": 1}, *[_LAST] * rand.build.max_rounds]


_OF_THE_MATRIX: dict[Error, list[Injector]] = {
    Error.LENGTH: [
        set_field(FRAME, "length", _one_bit_over),
        *(set_field(MATRIX, field.name, 0) for field in MATRIX.fields),
        set_field(MATRIX, "lifting", lambda _, rand: rand.build.max_lifting + 1),
        set_field(MATRIX, "columns", lambda _, rand: rand.build.max_columns + 1),
        set_field(MATRIX, "layers", lambda _, rand: rand.build.max_rounds + 1),
    ],
    Error.MATRIX: [
        set_field(EDGE, "shift", _z),
        set_field(EDGE, "ends_round", 0, index=-1),
        *(set_field(word, "node", lambda _, rand: rand.build.asips) for word in (COLUMN, EDGE)),
        *(set_field(word, "bank", BANKS) for word in (COLUMN, EDGE)),
        *(
            set_field(word, "slot", lambda _, rand: rand.build.column_slots)
            for word in (COLUMN, EDGE)
        ),
        *map(reserved_bit, (COLUMN, EDGE)),
        _repeated(COLUMN),
        _own_matrix(_column_never_loaded),
    ],
}

_OF_THE_RING: dict[Error, list[Injector]] = {
    Error.MATRIX: [
        _repeated(EDGE),
        set_field(COLUMN, "followers", 1),
        set_field(EDGE, "masked", 1),
        _own_matrix(lambda _: [{}, {"slot": 1} | _LAST]),  # two edges of a round in one bank
        _own_matrix(lambda _: [{"ends_round": 1}, _LAST]),  # one column in two rounds of a layer
        _own_matrix(_too_many_rounds_in_a_layer),
        _own_matrix(_too_many_rounds, layers=lambda _, rand: rand.build.max_rounds),
    ],
}


def faults(build: Build) -> Iterator[Fault]:
    """Yield a fault for each reason for which the core refuses a quasi-cyclic frame."""
    own = [OF_THE_ENGINE] if build.has_engine else [_OF_THE_RING, OF_OTHERS_THAN_THE_ENGINE]
    for injectors in (OF_ANY_CODE, OF_ITERATING_CODES, _OF_THE_MATRIX, *own):
        yield from faults_of(injectors)


def limits(frame: Frame, build: Build) -> Iterator[Limit]:
    """Yield the fields of a frame's packet that have a largest value."""
    yield CHECK_LIMIT
    yield Limit(FRAME, "length", frame.code.k, Error.LENGTH)
    yield Limit(MATRIX, "lifting", build.max_lifting, Error.LENGTH)
    yield Limit(MATRIX, "columns", build.max_columns, Error.LENGTH)
    yield Limit(MATRIX, "layers", build.max_rounds, Error.LENGTH)
    yield Limit(EDGE, "shift", cast(LdpcCode, frame.code).z - 1, Error.MATRIX)
    places = {"node": build.asips, "bank": BANKS, "slot": build.column_slots}
    for word, (name, count) in product((COLUMN, EDGE), places.items()):
        yield Limit(word, name, count - 1, Error.MATRIX)
