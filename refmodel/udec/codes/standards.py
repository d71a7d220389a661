"""Each turbo standard's codes: its trellis, interleaver and rates. The numbers are in `tables/`."""

from collections.abc import Iterator

from udec.arrays import Integers
from udec.codes import interleavers
from udec.codes.recipe import Recipe
from udec.codes.tables import load_table
from udec.codes.trellis import DOUBLE_BINARY_TRELLIS, HOMEPLUG_TRELLIS, LTE_TRELLIS
from udec.codes.turbo import TurboCode


def lte_turbo_codes() -> Iterator[TurboCode]:
    """Yield the LTE codes, whose interleaver is a quadratic permutation polynomial."""
    for k, f1, f2 in load_table("lte-turbo")["sizes"]:
        yield _binary_code("lte-turbo", k, Recipe(interleavers.quadratic, (k, f1, f2)), table=False)


def umts_turbo_codes() -> Iterator[TurboCode]:
    """Yield the UMTS codes, of every size. They differ from LTE's in the interleaver alone."""
    table = load_table("umts-turbo")
    for k in range(table["smallest"], table["largest"] + 1):
        yield _binary_code("umts-turbo", k, Recipe(interleavers.umts_prime, (k,)), table=True)


def double_binary_codes(family: str, *, swap_even: bool = False) -> Iterator[TurboCode]:
    """Yield the codes of "wimax-ctc" or "dvb-rcs", which share an almost regular permutation.

    The standards exchange A and B in the couples of odd natural index, which are those of even
    interleaved index. With `swap_even` the other half is exchanged, as some encoders do.
    """
    table = load_table(family)
    for couples, *parameters in table["sizes"]:
        yield TurboCode(
            name=f"{family}-{2 * couples}{'-swap-even' if swap_even else ''}",
            family=family,
            trellis=DOUBLE_BINARY_TRELLIS,
            steps=couples,
            interleaver=Recipe(interleavers.almost_regular, (couples, *parameters)),
            swap_rule="odd" if swap_even else "even",
            terminated=False,
            puncturing=table.get("puncturing", {}),
            grouped=True,
        )


def homeplug_codes() -> Iterator[TurboCode]:
    """Yield the HomePlug AV codes, whose encoders give one parity bit a couple."""
    table = load_table("homeplug")
    for size in table["sizes"]:
        couples = size["couples"]
        yield TurboCode(
            name=f"homeplug-{2 * couples}",
            family="homeplug",
            trellis=HOMEPLUG_TRELLIS,
            steps=couples,
            interleaver=Recipe(interleavers.seeded, (couples, tuple(size["seed"]))),
            swap_rule="even",
            terminated=False,
            puncturing=table["puncturing"],
            table=True,
        )


def _binary_code(family: str, k: int, interleaver: Recipe[Integers], *, table: bool) -> TurboCode:
    name = f"{family}-{k}"
    return TurboCode(
        name, family, LTE_TRELLIS, k, interleaver, "none", terminated=True, table=table
    )
