"""Reduces an algebraic interleaver to the seeds and steps of the hardware's address generator."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from udec.codes import TurboCode
from udec.errors import UdecError
from udec.host.formats import ADDRESS_LANES, MAX_STEPS


@dataclass(frozen=True)
class Recurrence:
    """The symbol that each lane addresses, from one symbol to the next, modulo the symbol count.

    address[i + 1] = address[i] + difference[i]
    difference[i + 1] = difference[i] + steps[i mod len(steps)]

    Every value is a tuple with an entry for each lane.
    """

    address: tuple[int, ...]
    difference: tuple[int, ...]
    steps: tuple[tuple[int, ...], ...]


def fit_recurrence(code: TurboCode, decoder: int) -> Recurrence:
    """Find where the symbols of `decoder` lie in the other component decoder."""
    addresses = _symbol_addresses(code, decoder)
    differences = np.diff(addresses, axis=0) % code.symbols
    steps = np.diff(differences, axis=0) % code.symbols
    for period in range(1, MAX_STEPS + 1):
        if np.array_equal(steps[period:], steps[:-period]):
            return Recurrence(
                address=tuple(addresses[0].tolist()),
                difference=tuple(differences[0].tolist()),
                steps=tuple(tuple(step) for step in steps[:period].tolist()),
            )
    raise UdecError(f"the interleaver of {code.name} needs more than {MAX_STEPS} steps")


def _symbol_addresses(code: TurboCode, decoder: int) -> NDArray[np.int64]:
    """Shape (symbols, lanes). Both bits of a couple go to one symbol, so its lanes are equal."""
    permutation = np.asarray(code.permutation, dtype=np.int64)
    destinations = permutation if decoder == 1 else np.argsort(permutation)
    if code.double_binary:
        return np.repeat(destinations[:, np.newaxis], ADDRESS_LANES, axis=1)
    symbols, lanes = np.divmod(destinations.reshape(-1, ADDRESS_LANES), ADDRESS_LANES)
    if np.any(lanes != np.arange(ADDRESS_LANES)):
        raise UdecError(f"the interleaver of {code.name} does not keep the parity of an index")
    return symbols
