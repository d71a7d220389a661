"""Convolutional frames."""

from collections.abc import Iterator, Sequence
from typing import NoReturn

from udec.builds import Build
from udec.codes import ConvolutionalCode
from udec.errors import UdecError
from udec.host import formats
from udec.options import Start, ViterbiSettings


def words(code: ConvolutionalCode, settings: ViterbiSettings, _: Build) -> Iterator[int]:
    """Yield the trellis, the blocks and the generators."""
    yield formats.CONVOLUTION.pack(
        constraint_length=code.constraint_length,
        outputs=code.outputs,
        ending=formats.Ending.of(code.termination),
        unknown_start=settings.start is Start.UNKNOWN,
        inverted=inversion_mask(code),
    )
    yield formats.BLOCKS.pack(block=settings.block, warm_up=settings.warm_up, depth=settings.depth)
    generators = (*code.generators, 0, 0)
    yield from (
        formats.GENERATORS.pack(first=generators[i], second=generators[i + 1]) for i in (0, 2)
    )


def inversion_mask(code: ConvolutionalCode) -> int:
    """Return a bit for each output that is inverted, the first generator's lowest."""
    return sum(flag << output for output, flag in enumerate(code.inverted))


def packet_length(_: Sequence[int]) -> int:
    """Every packet has the same length."""
    return len(formats.CONVOLUTIONAL_PACKET)


def timing(code: ConvolutionalCode, *_: object) -> NoReturn:
    """Refuse."""
    raise UdecError(
        f"a change to or from {code.name} is not predicted: a convolutional frame has no "
        "table, and may come in several parts; `udec cycles` measures it"
    )
