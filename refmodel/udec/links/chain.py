"""Takes random frames through a link and a decoder, and counts what goes wrong."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from math import log10
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from udec.channel import checked_ebn0
from udec.codes import Code, crc, true_rate
from udec.decoder import Decoder
from udec.error_rate import Outcomes, noisy_frames, wrong_bits
from udec.errors import UdecError, checked_integer
from udec.links.link import Link
from udec.matching import RateMatcher, TransportBlock
from udec.options import stop_rule
from udec.support.arrays import Bits, Flags, Integers, Reals, Singles

if TYPE_CHECKING:
    from udec.links.transmission import Transmission

_LAST_FRAME = 1 << 40  # so that a frame's number, times its random words, fits 63 bits


@dataclass(frozen=True, init=False)
class TransportCurve:
    """A transport block, decoded with the keywords of `Decoder`. LTE stops on its blocks' CRC."""

    block: TransportBlock
    decoder: Decoder

    def __init__(self, block: TransportBlock, **choices: Any) -> None:
        if not isinstance(block, TransportBlock):
            raise UdecError(f"expected an LTE or NR transport block, not {type(block).__name__}")
        decoder = Decoder(block.blocks[-1].code, **block.with_its_stop(choices))
        if (stop := stop_rule(decoder.code, decoder.options)).is_crc and stop != block.block_crc:
            raise UdecError(f"the code blocks of {block.name} end in {block.block_crc}, not {stop}")
        vars(self).update(block=block, decoder=decoder)


Receiver = Decoder | TransportCurve


class _Run(NamedTuple):
    """Equal code blocks in a row. A frame's mother codewords lie side by side, as its LLRs do.

    blocks, columns: which they are, and where they lie.
    data, known: a block's information bits that are not fillers, and the mother bits that are known
        to be zero.
    """

    code: Code
    blocks: slice
    columns: slice
    data: slice
    known: Integers

    def of(self, rows: Any) -> Any:
        """Return a view of these blocks' part of some frames: [frame, block, bit]."""
        return rows[:, self.columns].reshape(len(rows), -1, self.code.mother_n)


class Chain:
    """A receiver on a link. It refuses what does not go together, and loads no kernel for that.

    name, k: of the code or the transport block, and the bits in which errors count.
    width: a frame's mother bits.
    """

    def __init__(self, curve: Receiver, link: Link) -> None:
        if not isinstance(curve, Receiver):
            raise UdecError(f"a curve is a Decoder or a TransportCurve, not {type(curve).__name__}")
        if not isinstance(link, Link):
            raise UdecError(f"link must be a Link, not {type(link).__name__}")
        self.link = link
        self.transport = curve.block if isinstance(curve, TransportCurve) else None
        self.decoder = curve.decoder if isinstance(curve, TransportCurve) else curve
        code, self._matchers = self.decoder.code, self._chosen_matchers()
        self.name = self.transport.name if self.transport else code.name
        self.k = self.transport.size if self.transport else code.k - link.fillers
        self._runs = _runs(code, self._matchers)
        self.width = self._runs[-1].columns.stop
        versions = link.versions(bool(self._matchers) and self._matchers[0].versions > 1)
        self._places = [self._places_sent(rv) for rv in versions]
        self._decoders = [self._decoders_after(count + 1) for count in range(link.harq)]
        stop = stop_rule(code, self.decoder.options)
        self._crc_name = stop if stop.is_crc and not self.transport else None
        if self._crc_name:
            crc.data_bits(self.k, self.name, self._crc_name)

    @cached_property
    def efficiency(self) -> float:
        """Information bits for each symbol of a first transmission."""
        rate = (
            self.k / self.link.length if self.link.length else float(true_rate(self.decoder.code))
        )
        return rate * self.link.bits_per_symbol

    def settings(self) -> dict[str, Any]:
        """Return the decoder's. A default that differs between transmissions is a list."""
        if not self._matchers:
            return self.decoder.settings()
        each = []
        for count, decoders in enumerate(self._decoders, 1):
            decoder, llrs = decoders[-1], self._erasures(1)
            llrs[0, np.concatenate(self._places[:count])] = 1
            if decoder.build:
                last = self._runs[-1].of(llrs)[:, -1, : decoder.code.mother_n]
                decoder = replace(decoder, options=decoder.frame_options(last)[0])
            each.append(decoder.settings())
        values = {name: [settings[name] for settings in each] for name in each[0]}
        return {k: v[0] if len(set(v)) == 1 else ",".join(map(str, v)) for k, v in values.items()}

    def frames(self, ebn0_db: float, seed: int, numbers: range) -> tuple[Bits, Reals | Singles]:
        """Return the frames' data, and the mother LLRs after their first transmission."""
        if self.link.noise == "numpy":
            return noisy_frames(self.decoder.code, ebn0_db, seed, numbers, self._crc_name)
        frames, llrs = np.array(numbers), self._erasures(len(numbers))
        bits, codewords = self._draw(ebn0_db, seed, frames)
        self._send(0, codewords, ebn0_db, seed, frames, llrs)
        return bits, llrs

    def outcomes(self, ebn0_db: float, seed: int, numbers: range) -> Outcomes:
        """Send each frame until it is acknowledged, or has had all its transmissions."""
        if self.link.noise == "numpy":
            bits, plain = self.frames(ebn0_db, seed, numbers)
            return Outcomes.of(bits, self.decoder.decode_mother(plain, numbers.start))
        frames, llrs = np.arange(numbers.start, numbers.stop), self._erasures(len(numbers))
        bits, codewords = self._draw(ebn0_db, seed, frames)
        outcomes = Outcomes(*np.zeros((3, len(frames)), np.int64))
        # The receiver keeps each code block that has passed its own CRC.
        kept = np.zeros((len(frames), self._runs[-1].blocks.stop), bool)
        data: list[Any] = [
            np.empty((*run.of(llrs).shape[:2], run.data.stop - run.data.start), np.uint8)
            for run in self._runs
        ]
        for count in range(self.link.harq):
            self._send(count, codewords, ebn0_db, seed, frames, llrs)
            iterations = self._decode(count, llrs, kept, data, numbers.start)
            wrong, acknowledged, kept = self._judge(bits, data)
            at = frames - numbers.start
            outcomes.wrong_bits[at], outcomes.retransmissions[at] = wrong, count
            outcomes.iterations[at] += iterations
            if acknowledged.all() or count + 1 == self.link.harq:
                break
            state: tuple[Any, ...] = (frames, bits, codewords, llrs, kept, *data)
            frames, bits, codewords, llrs, kept, *data = (each[~acknowledged] for each in state)
        return outcomes

    def _chosen_matchers(self) -> tuple[RateMatcher, ...]:
        link, block = self.link, self.transport
        if block is None:
            matched = link.length is not None
            return (RateMatcher(self.decoder.code, link.fillers, link.buffer),) if matched else ()
        if link.length is None:
            raise UdecError(f"{block.name} needs a length: the bits of a transmission (G)")
        if link.fillers:
            raise UdecError(f"{block.name} has its own fillers, so give none")
        limits = {each: link.buffer or each.buffer for each in block.blocks}
        limited = {each: replace(each, buffer=limit) for each, limit in limits.items()}
        return tuple(limited[each] for each in block.blocks)

    def _places_sent(self, rv: int) -> Integers:
        """Return the column of each bit of a transmission, in the order in which it is mapped."""
        code, length, width = self.decoder.code, self.link.length, self.link.bits_per_symbol
        if length is None:
            return _interleaved(code, self.link.modulation)
        lengths = (
            self.transport.lengths(length, bits_per_symbol=width) if self.transport else [length]
        )
        rows = width if code.family == "nr-ldpc" else 1
        starts = np.cumsum([0, *(each.code.n for each in self._matchers)])
        blocks = zip(starts, self._matchers, lengths, strict=False)
        return np.concatenate(
            [at + m.positions(e, rv, bits_per_symbol=rows) for at, m, e in blocks]
        )

    def _decoders_after(self, transmissions: int) -> list[Decoder]:
        """Return one for each run. NR leaves out the layers that have not been sent."""
        if not self._matchers:
            return [self.decoder]
        heard = np.zeros((1, self.width), bool)
        heard[0, np.concatenate(self._places[:transmissions])] = True
        reaches = [np.flatnonzero(run.of(heard).any(axis=(0, 1)))[-1] + 1 for run in self._runs]
        codes = [run.code.cut_to(int(bits)) for run, bits in zip(self._runs, reaches, strict=True)]
        return [replace(self.decoder, code=code) for code in codes]

    @cached_property
    def _transmissions(self) -> list["Transmission"]:
        from udec.links.transmission import Transmission  # noqa: PLC0415  # It loads numba.

        return [Transmission(places, self.link) for places in self._places]

    def _erasures(self, frames: int) -> Singles:
        llrs = np.zeros((frames, self.width), np.float32)
        for run in self._runs:
            run.of(llrs)[..., run.known] = np.inf
        return llrs

    def _draw(self, ebn0_db: float, seed: int, frames: Integers) -> tuple[Bits, Bits]:
        """Return the frames' data, and their mother codewords."""
        from udec.links.transmission import random_bits  # noqa: PLC0415

        bits = random_bits(_key(0, ebn0_db, seed), frames, self.k)
        if self._crc_name:
            bits = crc.attach(bits[:, : -crc.width(self._crc_name)], self._crc_name)
        if not self._matchers:
            return bits, np.ascontiguousarray(self.decoder.code.mother_codewords(bits))
        data = self.transport.segment(bits) if self.transport else [bits]
        codewords = np.empty((len(frames), self.width), np.uint8)
        for run in self._runs:
            together = np.stack(data[run.blocks], axis=1)
            words = self._matchers[run.blocks.start].encode(together.reshape(-1, together.shape[2]))
            codewords[:, run.columns] = words.reshape(len(frames), -1)
        return bits, codewords

    def _send(
        self,
        count: int,
        codewords: Bits,
        ebn0_db: float,
        seed: int,
        frames: Integers,
        llrs: Singles,
    ) -> None:
        esn0_db, key = ebn0_db + 10 * log10(self.efficiency), _key(1 + count, ebn0_db, seed)
        self._transmissions[count].add(codewords, esn0_db, key, frames, llrs)

    def _decode(
        self, count: int, llrs: Singles, kept: Flags, data: list[Bits], first_frame: int
    ) -> Integers:
        """Renew the `data` of each block that is not kept. Return each frame's most iterations."""
        iterations = np.zeros(kept.shape, np.int64)
        for run, decoder, own in zip(self._runs, self._decoders[count], data, strict=True):
            due, soft = ~kept[:, run.blocks], run.of(llrs)[..., : decoder.code.mother_n]
            if due.any():
                soft = soft.reshape(due.size, -1) if due.all() else soft[due]
                decoded = decoder.decode_mother(soft, first_frame)
                own[due], iterations[:, run.blocks][due] = (
                    decoded.bits[:, run.data],
                    decoded.iterations,
                )
        return np.asarray(iterations.max(axis=1))

    def _judge(self, bits: Bits, data: list[Bits]) -> tuple[Integers, Flags, Flags]:
        """Return each frame's wrong bits, whether it is acknowledged, and its blocks to keep."""
        blocks = [own[:, index] for own in data for index in range(own.shape[1])]
        if self.transport is None:  # With no CRC to go by, the acknowledgement is ideal.
            wrong = wrong_bits(bits, blocks[0])
            return wrong, wrong == 0, np.zeros((len(bits), 1), bool)
        # LLRs that all round to zero give the zero word, which passes any CRC.
        blank = [~block.any(axis=1) & bits.any(axis=1) for block in blocks]
        payload, passed, blocks_passed = self.transport.joined(blocks, blank)
        # If every block passes and the whole does not, any of them may be the wrong one.
        kept = blocks_passed & ~blocks_passed.all(axis=1, keepdims=True)
        return np.maximum(wrong_bits(bits, payload), ~passed), passed, kept


def link_frames(
    curve: Receiver, ebn0_db: float, seed: int, numbers: range, link: Link | None = None
) -> tuple[Bits, Reals]:
    """Return a sweep's frames with these numbers: their data, and their first mother LLRs."""
    if not (isinstance(numbers, range) and numbers):
        raise UdecError(f"numbers must be a range of one frame or more, not {numbers!r}")
    for number in (numbers[0], numbers[-1]):
        checked_integer("a frame's number", number, 0, _LAST_FRAME)
    point, seed = checked_ebn0(ebn0_db) + 0.0, checked_integer("seed", seed, 0, 1 << 128)
    bits, llrs = Chain(curve, link or Link()).frames(point, seed, numbers)
    return bits, llrs.astype(np.float64)


def _runs(code: Code, matchers: tuple[RateMatcher, ...]) -> list[_Run]:
    if not matchers:
        return [
            _Run(code, slice(0, 1), slice(0, code.mother_n), slice(0, code.k), code.known_positions)
        ]
    runs, block, column = [], 0, 0
    for matcher, equal in groupby(matchers):
        count = len(list(equal))
        blocks, columns = (
            slice(block, block + count),
            slice(column, column + count * matcher.code.n),
        )
        runs.append(_Run(matcher.code, blocks, columns, matcher.data, matcher.known))
        block, column = blocks.stop, columns.stop
    return runs


def _interleaved(code: Code, modulation: str) -> Integers:
    """Only DVB-S2 interleaves a whole codeword: ETSI EN 302 307-1, clause 5.3.3."""
    places = code.sent_positions
    if not (code.family.startswith("dvb-s2") and modulation == "8psk"):
        return places
    columns = places.reshape(3, -1)
    return (columns[::-1] if code.name.endswith("-3/5") else columns).T.ravel()


def _key(stream: int, ebn0_db: float, seed: int) -> tuple[int, ...]:
    """The seed comes last, as the only part whose length varies."""
    return stream, *np.array([ebn0_db], np.float64).view(np.uint32).tolist(), seed
