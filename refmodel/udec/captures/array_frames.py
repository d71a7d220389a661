"""Finds the frames in an array of a binary file."""

from collections.abc import Iterator

from udec.captures.formats import place_of
from udec.captures.framing import Block, Wanted, WrongLengthError, columns_of, consecutive
from udec.captures.source import Source
from udec.captures.stored import StoredArray
from udec.errors import UdecError


def array_blocks(source: Source, array: StoredArray, wanted: Wanted) -> Iterator[Block]:
    """Yield the frames, in the array's own number type."""
    place = place_of(source, array)
    if array.shape is None or not array.size or _lie_in_order(array, wanted, place):
        if array.shape is not None and not wanted.fits(array.size):
            raise wanted.cut_short(place, array.size)
        yield from consecutive(array.values(place), wanted, lambda: place)
        return
    # Each frame is spread over the whole file, which may be a pipe or compressed.
    copy = source.scratch()
    copy.writelines(values.tobytes() for values in array.values(place))
    width = array.size // wanted.length
    yield from columns_of(copy, array.dtype, range(wanted.length), width, place)


def _lie_in_order(array: StoredArray, wanted: Wanted, place: str) -> bool:
    """Whether the frames follow each other in the file. Refuse a shape that has none."""
    shape = [length for length in array.shape or () if length != 1]
    if len(shape) < 2 or wanted.layout == "stream":
        return True
    along = {"rows": shape[-1], "columns": shape[0]}
    fitting = [
        layout
        for layout, length in along.items()
        if length == wanted.length and wanted.layout in ("auto", layout)
    ]
    if len(fitting) == 2:
        raise UdecError(
            f"{place}: the array is {array.dimensions}, so its frames may be rows or columns; "
            "say which with --layout"
        )
    stored = "columns" if array.by_column else "rows"
    if fitting == [stored] or (fitting and len(shape) == 2):
        return fitting == [stored]
    unit = "frame" if wanted.layout == "auto" else wanted.layout.removesuffix("s")
    raise WrongLengthError(f"{place}: {wanted.takes} a {unit}, but the array is {array.dimensions}")
