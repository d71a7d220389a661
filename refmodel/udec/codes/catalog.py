"""Finds a code by its name."""

import re
from functools import cache

from udec.codes.standards import double_binary_codes, lte_turbo_codes
from udec.codes.turbo import TurboCode
from udec.errors import UdecError, suggestion


def all_codes(*, variants: bool = False) -> list[TurboCode]:
    """Return every standard size, by family and length; with `variants`, `-swap-even` too."""
    codes = [
        *lte_turbo_codes(),
        *double_binary_codes("wimax-ctc"),
        *double_binary_codes("dvb-rcs"),
    ]
    if variants:
        codes += double_binary_codes("dvb-rcs", swap_even=True)
    return codes


def get_code(name: str, rate: str | None = None) -> TurboCode:
    """Return the code of this name, in any letter case, punctured to `rate` if one is given."""
    code = _codes_by_name().get(name.lower())
    if code is None:
        raise UdecError(_explain_unknown(name))
    return code if rate is None else code.at_rate(rate)


@cache
def _codes_by_name() -> dict[str, TurboCode]:
    return {code.name: code for code in all_codes(variants=True)}


def _explain_unknown(name: str) -> str:
    codes = _codes_by_name()
    if match := re.fullmatch(r"(.+)-([0-9]{1,18})(?:-swap-even)?", name.lower()):
        family, k = match[1], int(match[2])
        sizes = sorted({code.k for code in codes.values() if code.family == family})
        if sizes and k not in sizes:
            nearest = [size for size in sizes if size < k][-1:]
            nearest += [size for size in sizes if size > k][:1]
            names = " or ".join(f"{family}-{size}" for size in nearest)
            return f"{family} has no size of {k} information bits; the nearest is {names}"
    return f"unknown code {name!r}{suggestion(name.lower(), codes)}; `udec codes` lists them all"
