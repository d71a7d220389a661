"""Reads the text in which Octave saves an array of integers, of logicals, or with many axes.

It gives the dimensions, and then a value a line, by columns. Any other matrix is a plain table.
"""

import re
from itertools import dropwhile
from math import prod

import numpy as np

from udec.captures.source import Source
from udec.captures.stored import StoredArray
from udec.errors import UdecError
from udec.support.text import as_text, limited, numbered_lines

_HEADER = re.compile(
    r"(?:#.*\n+)*# name: (\S+)\s+# type: (?:global )?(u?int\d+ |bool |float |)matrix\s+# ndims: "
)
_TYPES = {"": "float64", "float": "float32", "bool": "uint8"}


def octave_array(source: Source) -> StoredArray | None:
    """Return the one variable of such a file, or None for any other text."""
    if not (header := _HEADER.match(as_text(source.head).replace("\r", "\n"))):
        return None
    lines = numbered_lines(limited(source.chunks(), source.name), source.name)
    body = dropwhile(lambda line: line[1].startswith("#"), lines)
    number, dimensions = next(body, (1, ""))
    kind, first = header[2].strip(), number
    try:
        shape, values = tuple(map(int, dimensions.split())), list[float]()
        for number, text in body:  # noqa: B007 (a message names it)
            if text.startswith("# name: "):
                raise source.error("there are several variables; save one alone, or with -v7")
            values += map(float, text.partition("#")[0].split())
        array = np.array(values).astype(_TYPES.get(kind, kind))
    except UdecError:
        raise
    except (ValueError, TypeError):
        raise UdecError(f"{source.name}:{number}: this is not a number") from None
    if not shape or min(shape) < 0 or prod(shape) != len(values):
        raise UdecError(f"{source.name}:{first}: {len(values)} values follow these dimensions")
    return StoredArray.of(header[1], array.reshape(shape, order="F"))
