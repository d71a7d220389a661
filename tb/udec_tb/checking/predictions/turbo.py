"""What each ASIP computes and sends for a turbo frame."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from udec.decoders.windowed import Trace, trace_frame
from udec.host import formats
from udec.options import Schedule, resolve
from udec.support.arrays import Flags, Integers, Quantised
from udec_tb.checking.predictions.prediction import COMMON_WORDS, Prediction, Write

_TRELLIS_ADDRESS = len(formats.TURBO_PACKET) + 2
LANES = 3


class Place(NamedTuple):
    """Where symbols of a component decoder lie in the hardware."""

    asip: Integers
    decoder: Integers
    offset: Integers


@dataclass(frozen=True)
class Steps:
    """Every forward step of an iteration: decoder 0's symbols, then decoder 1's.

    extrinsics: [iteration, step, lane]; a binary symbol leaves its third lane zero.
    decisions: [iteration, step, bit], as soft values; zero for decoder 0.
    straddles: [step]; its second bit is the tail's first, and is zero in both of those.
    """

    symbol: Integers
    place: Place
    extrinsics: Integers
    decisions: Integers
    straddles: Flags


@dataclass(frozen=True)
class Packets:
    """Every packet of an iteration. `step` is the forward step that sends it."""

    step: Integers
    destination: Place
    plane: Integers
    extrinsics: Integers
    decisions: Integers


class TurboPrediction(Prediction):
    """Every forward step, and every packet."""

    probes = ("traces", "sent", "delivered")
    scoreboards = ("extrinsics", "packets")

    def _decode(self, llrs: Quantised) -> Trace:
        code, frame, build = self._code, self._frame, self._build
        settings = resolve(code, frame.options, build)
        self.double_binary = code.double_binary
        self._sub_block = -(-code.symbols // settings.asips)
        self._decoder_1_asip = build.asips // 2 if settings.schedule is Schedule.SHUFFLED else 0
        # For each trellis step of decoder 0 and then of decoder 1, its index in the other one.
        self._partner = np.concatenate([np.argsort(code.permutation), code.permutation])

        trace = trace_frame(code, llrs, frame.options, build, exchange=frame.exchange)
        self.steps = self._steps(trace)
        self.asips = set(self.steps.place.asip.tolist())
        self.packets = self._couple_packets() if code.double_binary else self._bit_packets()
        return trace

    def configuration(self, words: Sequence[int], asip: int) -> Iterator[Write]:
        """An ASIP gets any trellis, and the steps of the decoders that it serves, but no seed."""
        words = list(words)
        if formats.SCHEDULE.unpack(words[2])["own_trellis"]:
            yield _TRELLIS_ADDRESS, words.pop(COMMON_WORDS)
        decoders = [int(asip >= self._decoder_1_asip)] if self._decoder_1_asip else [0, 1]
        for decoder in () if self._code.table else decoders:
            end = COMMON_WORDS + (decoder + 1) * formats.RECURRENCE_WORDS
            yield from ((at, words[at]) for at in range(end - formats.MAX_STEPS, end))

    def describe_step(self, iteration: int, step: int) -> dict[str, object]:
        """Say where a forward step lies in the frame and in the hardware."""
        asip, decoder, offset = (part[step] for part in self.steps.place)
        symbol = self.steps.symbol[step]
        return {
            "position": f"iteration {iteration}, decoder {decoder}, symbol {symbol}",
            "ASIP": f"{asip}, at offset {offset} of its sub-block",
        }

    def describe_information_bit(self, bit: int) -> dict[str, object]:
        symbol = self._partner[bit // 2] if self.double_binary else self._partner[bit] // 2
        return self.describe_step(self.trace.iterations - 1, self._code.symbols + symbol)

    def _place(self, decoder: Integers, symbol: Integers) -> Place:
        block, offset = np.divmod(symbol, self._sub_block)
        return Place(block + decoder * self._decoder_1_asip, decoder, offset)

    def _steps(self, trace: Trace) -> Steps:
        symbols, iterations = self._code.symbols, len(trace.extrinsics)
        decoder, symbol = np.divmod(np.arange(2 * symbols), symbols)
        computed = trace.extrinsics.reshape(iterations, 2 * symbols, -1)
        extrinsics = np.zeros((iterations, 2 * symbols, LANES), dtype=np.int64)
        extrinsics[..., : computed.shape[-1]] = computed
        decisions = np.zeros((iterations, 2 * symbols, 2), dtype=np.int64)
        decisions[:, symbols:] = trace.posteriors
        straddles = 2 * symbol + 1 == self._code.k
        return Steps(symbol, self._place(decoder, symbol), extrinsics, decisions, straddles)

    def _couple_packets(self) -> Packets:
        steps, couple = self.steps, self._partner
        receiver = 1 - steps.place.decoder
        swapped = self._code.swap[np.where(receiver == 1, couple, steps.symbol)]
        extrinsics = np.where(swapped[:, None], steps.extrinsics[..., [1, 0, 2]], steps.extrinsics)
        return Packets(
            step=np.arange(len(couple)),
            destination=self._place(receiver, couple),
            plane=(couple ^ receiver) & 1,
            extrinsics=extrinsics,
            decisions=steps.decisions,
        )

    def _bit_packets(self) -> Packets:
        steps, bit = self.steps, self._partner
        decoder, own_bit = np.divmod(np.arange(len(bit)), self._code.k)
        step, lane = decoder * self._code.symbols + own_bit // 2, own_bit % 2
        extrinsics = np.zeros((len(steps.extrinsics), len(bit), LANES), dtype=np.int64)
        decisions = np.zeros((len(steps.decisions), len(bit), 2), dtype=np.int64)
        decisions[..., 0] = steps.decisions[:, step, lane]
        extrinsics[..., 0] = steps.extrinsics[:, step, lane]
        return Packets(
            step=step,
            destination=self._place(1 - steps.place.decoder[step], bit // 2),
            plane=bit & 1,
            extrinsics=extrinsics,
            decisions=decisions,
        )
