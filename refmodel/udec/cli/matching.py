"""`udec match`, `combine` and `segment`: rate matching, its inverse, and the code blocks."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from itertools import chain, zip_longest
from typing import Any, NamedTuple

import numpy as np

from udec.cli import files, flags
from udec.cli.output import Table, bit_string
from udec.codes import get_code
from udec.decoder import Decoder
from udec.diagnosis.doubts import holds_data
from udec.errors import UdecError
from udec.matching import RateMatcher, lte_transport_block, nr_transport_block, wifi_packet
from udec.support.arrays import Reals

_CODE_HELP = "an lte-turbo, cc-lte, nr-ldpc, wimax-ctc or wifi-ldpc code"
_PER_TRANSMISSION = {
    "length": (None, "bits sent of each codeword (E)"),
    "rv": ("0", "the redundancy version, or WiMAX's SPID, 0 to 3 (default: 0)"),
    "bits_per_symbol": ("1", "NR: Qm, for the bit interleaver (default: 1, which is none)"),
}


class _Transmission(NamedTuple):
    file: str
    length: int
    rv: int
    bits_per_symbol: int


def register(add_command: flags.AddCommand) -> None:
    """Add the commands and their flags."""
    command = add_command(match, "turn codewords into the bits that are sent")
    flags.add_code(command, _CODE_HELP)
    files.add_bit_file(command, "n bits a frame, as encode gives them")
    _add_matching(command, several=False)

    command = add_command(combine, "add the LLRs of one or more transmissions, for decode")
    flags.add_code(command, _CODE_HELP)
    files.add_llr_file(command, "natural-log LLRs of the bits sent, positive for 0")
    command.add_argument(
        "more", metavar="FILE", nargs="*", default=[], help="the same frames, sent again"
    )
    _add_matching(command, several=True)
    command.add_argument(
        "--rate", metavar="R", help="NR: print only what decode takes at this rate, as in 22/24"
    )

    _add_standards(add_command(segment, "list the code blocks of a transport block or a packet"))


def _add_matching(command: ArgumentParser, *, several: bool) -> None:
    group = command.add_argument_group(
        "rate matching", "N,N is one value for all the files, or one for each" if several else None
    )
    for name, (default, meaning) in _PER_TRANSMISSION.items():
        group.add_argument(
            flags.flag_of(name),
            type=flags.whole_numbers if several else flags.at_least(0),
            default=default,
            required=default is None,
            metavar="N,N" if several else "N",
            help=meaning,
        )
    group.add_argument(
        "--fillers",
        type=int,
        default=0,
        metavar="N",
        help="information bits that are 0 and not sent: LTE's first, NR's and Wi-Fi's last",
    )
    flags.add_number(group, "--buffer", "LTE and NR: the circular buffer's limit (Ncb)")


def match(arguments: Namespace) -> None:
    """Print the bits that are sent of each codeword."""
    matcher = RateMatcher(get_code(arguments.code), arguments.fillers, arguments.buffer)
    length, rv, rows = arguments.length, arguments.rv, arguments.bits_per_symbol
    matcher.positions(length, rv, bits_per_symbol=rows)  # refuse bad flags before waiting for input
    taker = f"matching a codeword of {matcher.code.name}"
    for codewords in files.bit_batches(arguments, matcher.code.n, taker):
        for codeword in codewords:
            print(bit_string(matcher.match(codeword, length, rv, bits_per_symbol=rows)))
        sys.stdout.flush()


def combine(arguments: Namespace) -> None:
    """Print the mother LLRs of each frame, from all of its transmissions."""
    matcher = RateMatcher(get_code(arguments.code), arguments.fillers, arguments.buffer)
    transmissions, code = _transmissions(arguments), get_code(arguments.code, arguments.rate)
    reach = np.zeros(matcher.code.n)
    for sent in transmissions:
        reach[matcher.positions(sent.length, sent.rv, bits_per_symbol=sent.bits_per_symbol)] = 1
    shortest, _ = matcher.trim(reach)
    if code.mother_n < shortest.mother_n:
        raise UdecError(
            f"rate {arguments.rate} would drop bits that were sent; they need {shortest.rate}"
        )
    readers = [chain.from_iterable(_batches(matcher, arguments, sent)) for sent in transmissions]
    for done, frames in enumerate(zip_longest(*readers)):
        if any(ended := [frame is None for frame in frames]):
            short, long = (transmissions[ended.index(flag)].file for flag in (True, False))
            raise UdecError(f"{short} ends after frame {done}, but {long} has more")
        soft = np.zeros(matcher.code.n)
        for (_, _, rv, rows), llrs in zip(transmissions, frames, strict=True):
            soft = matcher.recover(llrs, rv, bits_per_symbol=rows, earlier=soft)
        taken = soft[code.mother_n - code.n : code.mother_n]
        print(" ".join(map(repr, taken.tolist())), flush=True)
    if code.rate is None and shortest.mother_n < code.mother_n:
        note = f"for fewer layers, give --rate {shortest.rate} here and to decode"
        print(f"udec: note: {note}", file=sys.stderr)


def _transmissions(arguments: Namespace) -> list[_Transmission]:
    names = [arguments.file, *arguments.more]
    if names.count("-") > 1:
        raise UdecError("standard input can be only one of the files")
    columns = []
    for name in _PER_TRANSMISSION:
        values = getattr(arguments, name)
        if len(values) not in (1, len(names)):
            raise UdecError(
                f"{flags.flag_of(name)} has {len(values)} values; give one, or one for each file"
            )
        columns.append(values * (len(names) // len(values)))
    return list(map(_Transmission, names, *columns))


def _batches(matcher: RateMatcher, arguments: Namespace, sent: _Transmission) -> Iterator[Reals]:
    def decodes(frames: Reals) -> bool:
        soft = matcher.recover(frames, sent.rv, bits_per_symbol=sent.bits_per_symbol)
        return holds_data(Decoder(matcher.code, backend="float").judge(), soft)

    # A faint transmission must stay faint beside the others. `decode` judges their sum.
    more = {"taker": f"--length {sent.length}", "decodes": decodes, "rescale": False}
    return files.llr_batches(arguments, sent.file, sent.length, **more)


def _add_standards(command: ArgumentParser) -> None:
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
