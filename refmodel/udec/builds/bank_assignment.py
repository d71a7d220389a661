"""Assigns an LDPC code's block columns to the ASIPs' memory banks, and its edges to rounds.

A bank gives one column a round, so a layer takes as many rounds as it has edges in its busiest
bank. The assignment decides the speed and the memory needed, and never a result.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from udec.builds import BANKS, Build
from udec.codes import LdpcCode
from udec.errors import UdecError
from udec.support.arrays import Integers

_SEARCH_STEPS = 1500
_NOISE = 6
# What a bank adds to a layer's crowding, by its edges beyond the layer's fewest possible rounds.
_CROWDING = np.array([0, 1, 12, 40, 80, 80])
_COST_OF_A_ROUND = 8


class Place(NamedTuple):
    """Where a block column's posteriors are kept."""

    node: int
    bank: int
    slot: int


@dataclass(frozen=True)
class BankAssignment:
    """How one matrix lies on one build.

    places: for each block column; all differ.
    rounds: for each layer, its rounds. A round lists indices into `code.edges`, with at most one
        edge in any (node, bank).
    """

    places: tuple[Place, ...]
    rounds: tuple[tuple[tuple[int, ...], ...], ...]

    @property
    def total_rounds(self) -> int:
        """Rounds in one iteration."""
        return sum(map(len, self.rounds))


def assign_banks(code: LdpcCode, build: Build) -> BankAssignment:
    """Find an assignment with few rounds. It depends on the edges' places, not their shifts."""
    if code.columns > build.max_columns:
        raise UdecError(
            f"{code.name} has {code.columns} block columns, "
            f"but build {build.name} has places for {build.max_columns}"
        )
    layers = np.split(code.edges[:, 1], code.layer_starts[1:-1])
    support = tuple(tuple(columns.tolist()) for columns in layers)
    return _assign(support, code.columns, build.asips, build.column_slots)


def places_in_turn(columns: int, build: Build) -> list[Place]:
    """Return the places that the block-parallel engine takes for its first rows. Any would do."""
    return [
        Place(row % build.asips, row // build.asips % BANKS, row // (build.asips * BANKS))
        for row in range(columns)
    ]


def head_start(written: Mapping[Place, int], read: Mapping[Place, int], z: int, lanes: int) -> int:
    """Return the cycles by which a layer may overlap the one before, as udec_head_start.sv does.

    `written` has the shifts of that layer's last round, and `read` those of this one's first.
    """
    gaps = (
        written[place] - shift + (-lanes if shift < written[place] else z)
        for place, shift in read.items()
        if place in written
    )
    return max(0, min(gaps, default=z)) // lanes


@lru_cache(maxsize=256)
def _assign(
    support: tuple[tuple[int, ...], ...], columns: int, nodes: int, slots: int
) -> BankAssignment:
    banks = nodes * BANKS
    touches = np.zeros((banks * slots, len(support)), dtype=np.int64)  # spare places touch nothing
    for layer, touched in enumerate(support):
        touches[list(touched), layer] = 1
    bank_of = _search(touches, banks)[:columns].tolist()

    places = tuple(
        Place(node=bank % nodes, bank=bank // nodes, slot=bank_of[:column].count(bank))
        for column, bank in enumerate(bank_of)
    )
    rounds, first_edge = [], 0
    for touched in support:
        rounds.append(_rounds([bank_of[column] for column in touched], first_edge))
        first_edge += len(touched)
    return BankAssignment(places, tuple(rounds))


def _rounds(banks: list[int], first_edge: int) -> tuple[tuple[int, ...], ...]:
    """Put each of a layer's edges, whose banks are given, into the first round that has room."""
    turns = [banks[:index].count(bank) for index, bank in enumerate(banks)]
    return tuple(
        tuple(edge for edge, turn in enumerate(turns, first_edge) if turn == number)
        for number in range(max(turns, default=-1) + 1)
    )


def _search(touches: Integers, banks: int) -> Integers:
    """Return a bank for each column of `touches`, [column, layer], equally many to each bank.

    Each step takes a column that crowds a layer, and makes the best exchange with another. Noise
    in the costs leads out of local minima.
    """
    rng = np.random.RandomState(0)  # numpy promises never to change this generator's stream
    bank_of = np.arange(len(touches)) % banks
    fewest = -(-touches.sum(axis=0) // banks)
    # Edges in each [bank, layer] beyond the layer's fewest possible rounds; negative if fewer.
    excess = touches.reshape(-1, banks, touches.shape[1]).sum(axis=0) - fewest
    crowding = np.concatenate([_CROWDING, np.zeros_like(_CROWDING)])  # negative indices give 0
    best, least_extra = bank_of.copy(), int(excess.max(axis=0).sum())

    for _ in range(_SEARCH_STEPS):
        if not least_extra:
            break
        others = excess[bank_of]
        culprits = np.flatnonzero((others * touches > 0).any(axis=1))
        column = culprits[rng.randint(len(culprits))]
        own, change = excess[bank_of[column]], touches - touches[column]
        crowded = crowding[excess].sum(axis=0) - crowding[own] - crowding[others]
        crowded += crowding[own + change] + crowding[others - change]
        cost = (_COST_OF_A_ROUND * (crowded > 0) + crowded).sum(axis=1)
        cost += rng.randint(_NOISE, size=len(cost))
        cost[bank_of == bank_of[column]] = cost.max() + 1
        partner = cost.argmin()

        excess[bank_of[column]] += change[partner]
        excess[bank_of[partner]] -= change[partner]
        bank_of[[column, partner]] = bank_of[[partner, column]]
        if (extra := int(excess.max(axis=0).sum())) < least_extra:
            best, least_extra = bank_of.copy(), extra
    return best
