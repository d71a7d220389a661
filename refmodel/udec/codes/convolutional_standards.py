"""The standards' convolutional codes, of any length. The numbers are in `tables/`."""

from collections.abc import Iterator
from functools import cache

from udec.codes.convolutional import ConvolutionalCode, Termination, checked_length
from udec.codes.tables import load_table
from udec.errors import UdecError

_table = cache(lambda: load_table("convolutional"))


def convolutional_stems() -> list[str]:
    """Return each code's name without its length, such as "cc-umts-1/3"."""
    return list(_table())


def convolutional_code(stem: str, k: int) -> ConvolutionalCode:
    """Return a standard's code for k information bits."""
    entry = _table()[stem]
    length, termination = entry["constraint_length"], Termination(entry["termination"])
    try:
        checked_length(k, length, termination)
    except UdecError as error:
        raise UdecError(f"{stem} has no size of {k} information bits: {error}") from None
    rates = {rate: tuple(patterns) for rate, patterns in entry.get("puncturing", {}).items()}
    return ConvolutionalCode(
        name=f"{stem}-{k}",
        family="-".join(stem.split("-")[:2]),
        k=k,
        constraint_length=length,
        generators=tuple(entry["generators"]),
        termination=termination,
        puncturing=rates,
        tail_puncturing=tuple(entry.get("tail_puncturing", ())),
        inversion=tuple(entry.get("inverted_at_mother_rate", ())),
        inverts_if_punctured=False,
    )


def typical_convolutional_codes() -> Iterator[ConvolutionalCode]:
    """Yield a few lengths of each code."""
    for stem, entry in _table().items():
        for k in entry["listed"]:
            yield convolutional_code(stem, k)
