"""Each turbo standard's codes: its trellis, interleaver and rates. The numbers are in `tables/`."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from udec.codes import interleavers, trellis
from udec.codes.recipe import Recipe
from udec.codes.tables import load_table
from udec.codes.turbo import TurboCode
from udec.support.arrays import Integers

_ALMOST_REGULAR: dict[str, tuple[trellis.Trellis, Callable[..., Integers]]] = {
    "wimax-ctc": (trellis.DOUBLE_BINARY_TRELLIS, interleavers.almost_regular),
    "dvb-rcs": (trellis.DOUBLE_BINARY_TRELLIS, interleavers.almost_regular),
    "dvb-rcs2": (trellis.DVB_RCS2_TRELLIS, interleavers.dvb_rcs2),
}


def lte_turbo_codes() -> Iterator[TurboCode]:
    """Yield the LTE codes, whose interleaver is a quadratic permutation polynomial."""
    for k, f1, f2 in load_table("lte-turbo")["sizes"]:
        interleaver = Recipe(interleavers.quadratic, (k, f1, f2))
        yield replace(_binary("lte-turbo", k, interleaver, trellis.LTE_TRELLIS), table=False)


def umts_turbo_codes() -> Iterator[TurboCode]:
    """Yield the UMTS codes, of every size. They differ from LTE's in the interleaver alone."""
    table = load_table("umts-turbo")
    for k in range(table["smallest"], table["largest"] + 1):
        yield _binary("umts-turbo", k, Recipe(interleavers.umts_prime, (k,)), trellis.LTE_TRELLIS)


def cdma2000_turbo_codes() -> Iterator[TurboCode]:
    """Yield the cdma2000 codes, whose encoders give a second parity bit beside LTE's."""
    table = load_table("cdma2000-turbo")
    for k in table["sizes"]:
        multipliers = tuple(table["multipliers"][str(interleavers.cdma2000_row_bits(k))])
        interleaver = Recipe(interleavers.cdma2000, (k, multipliers))
        code = _binary("cdma2000-turbo", k, interleaver, trellis.CDMA2000_TRELLIS)
        yield replace(code, puncturing=table["puncturing"])


def ccsds_turbo_codes() -> Iterator[TurboCode]:
    """Yield the CCSDS codes. No rate sends the second encoder's G2."""
    table = load_table("ccsds-turbo")
    for k in table["sizes"]:
        interleaver = Recipe(interleavers.ccsds, (k, tuple(table["primes"])))
        code = _binary("ccsds-turbo", k, interleaver, trellis.CCSDS_TRELLIS)
        yield replace(code, puncturing=table["puncturing"], second_parities=(0, 2), joint_tail=True)


def double_binary_codes(family: str, *, swap_even: bool = False) -> Iterator[TurboCode]:
    """Yield the codes of "wimax-ctc", "dvb-rcs" or "dvb-rcs2", with almost regular permutations.

    The standards exchange A and B in the couples of odd natural index, which are those of even
    interleaved index. With `swap_even` the other half is exchanged, as some encoders do.
    """
    table, (encoder, law) = load_table(family), _ALMOST_REGULAR[family]
    for couples, *parameters in table["sizes"]:
        yield TurboCode(
            name=f"{family}-{2 * couples}{'-swap-even' if swap_even else ''}",
            family=family,
            trellis=encoder,
            steps=couples,
            interleaver=Recipe(law, (couples, *parameters)),
            swap_rule="odd" if swap_even else "even",
            terminated=False,
            puncturing=table.get("puncturing", {}),
            grouped=True,
        )


def with_both_swaps(family: str) -> list[TurboCode]:
    """Return a family's double-binary codes, and then their variants."""
    return [*double_binary_codes(family), *double_binary_codes(family, swap_even=True)]


def homeplug_codes() -> Iterator[TurboCode]:
    """Yield the HomePlug AV codes, whose encoders give one parity bit a couple."""
    table = load_table("homeplug")
    for size in table["sizes"]:
        couples = size["couples"]
        yield TurboCode(
            name=f"homeplug-{2 * couples}",
            family="homeplug",
            trellis=trellis.HOMEPLUG_TRELLIS,
            steps=couples,
            interleaver=Recipe(interleavers.seeded, (couples, tuple(size["seed"]))),
            swap_rule="even",
            terminated=False,
            puncturing=table["puncturing"],
            table=True,
        )


def _binary(family: str, k: int, law: Recipe[Integers], encoder: trellis.Trellis) -> TurboCode:
    return TurboCode(f"{family}-{k}", family, encoder, k, law, "none", terminated=True, table=True)
