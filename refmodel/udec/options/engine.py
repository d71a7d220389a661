"""The block-parallel LDPC engine, which the model has and no build's hardware does."""

from dataclasses import replace

from udec.builds import DEFAULT_BUILD, Build
from udec.codes.block_form import WIDEST_Z


class _Engine(Build):
    """No build file can ask for one."""


ENGINE = replace(
    _Engine(**vars(DEFAULT_BUILD)),
    name="block-parallel",
    modes=frozenset(["qc-ldpc"]),
    max_lifting=WIDEST_Z,
    channel_bits=6,
    message_bits=7,
    posterior_bits=9,
)
"""Stands for a build of it. Only its word widths and `max_lifting` count."""


def has_engine(build: Build) -> bool:
    """Return whether the build decodes quasi-cyclic codes block-parallel, and not on the ring."""
    return isinstance(build, _Engine)
