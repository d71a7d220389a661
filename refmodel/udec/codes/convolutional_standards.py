"""The standards' convolutional codes, of any length. The numbers are in `tables/`."""

from collections.abc import Iterator

from udec.codes.convolutional import ConvolutionalCode, Termination, checked_length
from udec.codes.tables import load_table
from udec.errors import located


def convolutional_stems() -> list[str]:
    """Return each code's name without its length, such as "cc-umts-1/3"."""
    return list(load_table("convolutional"))


def convolutional_code(stem: str, k: int) -> ConvolutionalCode:
    """Return a standard's code for k information bits."""
    entry = load_table("convolutional")[stem]
    length, termination = entry["constraint_length"], Termination(entry["termination"])
    with located(f"{stem} has no size of {k} information bits"):
        checked_length(k, length, termination)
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
    for stem, entry in load_table("convolutional").items():
        for k in entry["listed"]:
            yield convolutional_code(stem, k)
