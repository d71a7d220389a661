"""`udec segment`: the code blocks of a transport block or of a Wi-Fi packet."""

from argparse import Namespace
from typing import Any

from udec.cli import flags
from udec.cli.output import Table
from udec.matching import lte_transport_block, nr_transport_block, wifi_packet


def register(add_command: flags.AddCommand) -> None:
    """Add the command, with the flags of each standard."""
    command = add_command(segment, "list the code blocks of a transport block or a packet")
    standards = command.add_subparsers(dest="standard", required=True)
    lte, nr, wifi = (standards.add_parser(x, allow_abbrev=False) for x in ("lte", "nr", "wifi"))
    needed: dict[str, Any] = {"type": int, "required": True, "metavar": "N"}
    for parser in (lte, nr, wifi):
        parser.add_argument("size", type=int, metavar="SIZE", help="payload bits, without any CRC")
        flags.add_json(parser)
    for parser in (lte, nr):
        parser.add_argument("--length", **needed, help="bits sent of the transport block (G)")
        parser.add_argument("--bits-per-symbol", **needed, help="of the modulation (Qm)")
        parser.add_argument("--mimo-layers", type=int, default=1, metavar="N", help="default: 1")
    flags.add_number(lte, "--soft-bits", "the soft buffer's limit (N_IR)")
    rate = flags.ratio("a rate such as 0.5 or 449/1024")
    nr.add_argument(
        "--rate", type=rate, required=True, metavar="R", help="of the MCS, as in 449/1024"
    )
    flags.add_number(nr, "--tbs-lbrm", "the size that limits the buffer")
    wifi.add_argument("--rate", required=True, metavar="R", help="1/2, 2/3, 3/4 or 5/6")
    wifi.add_argument("--coded-bits", **needed, help="of an OFDM symbol (N_CBPS)")
    flags.add_switch(wifi, "--stbc", "symbols come in pairs")


def segment(arguments: Namespace) -> None:
    """Print what `match` and `combine` need to know of each code block."""
    size, check = arguments.size, None
    if arguments.standard == "wifi":
        packet = wifi_packet(size, arguments.rate, arguments.coded_bits, stbc=arguments.stbc)
        blocks, lengths = packet.blocks, list(packet.lengths)
    else:
        whole = (
            lte_transport_block(size, soft_bits=arguments.soft_bits)
            if arguments.standard == "lte"
            else nr_transport_block(size, arguments.rate, tbs_lbrm=arguments.tbs_lbrm)
        )
        blocks, check = whole.blocks, whole.block_crc
        lengths = whole.lengths(
            arguments.length,
            bits_per_symbol=arguments.bits_per_symbol,
            mimo_layers=arguments.mimo_layers,
        )
    widths = {"code": 18, "data_bits": 9, "fillers": 7, "buffer": 6, "length": 6, "crc": 0}
    table = Table(widths, as_json=arguments.json)
    for block, length in zip(blocks, lengths, strict=True):
        table.row(block.code.name, block.data_bits, block.fillers, block.buffer, length, check)
