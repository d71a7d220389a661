"""The flags of `udec ber` that describe its link, and the names of transport blocks."""

import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from dataclasses import fields

from udec.channel import BITS_PER_SYMBOL, CHANNELS, DEMAPPERS
from udec.cli import flags
from udec.errors import UdecError
from udec.links import Link
from udec.links.link import NOISES
from udec.matching import TransportBlock, lte_transport_block, nr_transport_block

_TRANSPORT_BLOCK = re.compile(r"(lte|nr)-tb-([0-9]{1,18})")
_HIGHEST_TARGET_RATE = 948 / 1024  # of NR's tables


def add_link(command: ArgumentParser) -> None:
    """Add a flag for each field of `Link`."""
    group = command.add_argument_group("the link")
    flags.add_choice(group, "--modulation", list(BITS_PER_SYMBOL), "default: bpsk")
    flags.add_choice(group, "--demapper", DEMAPPERS, "default: exact")
    flags.add_choice(group, "--channel", CHANNELS, "the receiver knows the fading (default: awgn)")
    flags.add_number(group, "--fading-block", "symbols that share a gain", 1, default=1)
    group.add_argument(
        "--llr-gain",
        type=float,
        default=1.0,
        metavar="G",
        help="multiply the LLRs, as a wrong estimate of the noise would (default: 1)",
    )
    flags.add_number(group, "--length", "rate-match each transmission to this many bits", 1)
    flags.add_number(group, "--fillers", "information bits that are 0 and not sent", 0, default=0)
    flags.add_number(group, "--buffer", "LTE and NR: a code block's circular buffer (Ncb)", 1)
    flags.add_number(group, "--harq", "send a frame up to this many times", 1, default=1)
    group.add_argument(
        "--rv",
        type=flags.whole_numbers,
        default=(),
        metavar="N,N",
        help="their redundancy versions, in rotation (default: 0,2,3,1)",
    )
    flags.add_choice(group, "--noise", NOISES, "the generator; numpy is the first release's")


def chosen_link(arguments: Namespace) -> Link:
    """Return the link that the flags describe."""
    return Link(**{each.name: getattr(arguments, each.name) for each in fields(Link)})


def transport_block(name: str, rate: str | None, link: Link) -> TransportBlock | None:
    """Return the transport block of a name such as nr-tb-8456, or None for any other name."""
    if not (named := _TRANSPORT_BLOCK.fullmatch(name.lower())):
        return None
    size = int(named[2])
    if named[1] == "lte":
        if rate is not None:
            raise UdecError(f"{name} takes no rate: --length sets it")
        return lte_transport_block(size)
    if rate is None:
        return nr_transport_block(size, min(size / (link.length or 1), _HIGHEST_TARGET_RATE))
    try:
        return nr_transport_block(size, flags.ratio("a target rate such as 449/1024")(rate))
    except ArgumentTypeError as error:
        raise UdecError(str(error)) from None
