"""What each ASIP computes and sends for a turbo frame."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from udec.builds import Build
from udec.codes import TurboCode
from udec.decoders.fixed import Trace, trace_frame
from udec.options import Options, Schedule, resolve
from udec.support.arrays import Flags, Integers, PortBytes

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


class TurboPrediction:
    """One frame through the reference decoder."""

    def __init__(
        self, code: TurboCode, llrs: PortBytes, options: Options, build: Build, *, exchange: bool
    ) -> None:
        settings = resolve(code, options, build)
        self._code = code
        self.double_binary = code.double_binary
        self._sub_block = -(-code.symbols // settings.asips)
        self._decoder_1_asip = build.asips // 2 if settings.schedule is Schedule.SHUFFLED else 0
        # For each trellis step of decoder 0 and then of decoder 1, its index in the other one.
        self._partner = np.concatenate([np.argsort(code.permutation), code.permutation])

        self.trace: Trace = trace_frame(code, llrs, options, build, exchange=exchange)
        self.steps = self._steps()
        self.asips = set(self.steps.place.asip.tolist())
        self.packets = self._couple_packets() if code.double_binary else self._bit_packets()

    def deciding_step(self, bit: int) -> int:
        """Return the step of decoder 1 that decides an information bit."""
        if self._code.double_binary:
            return self._code.symbols + int(self._partner[bit // 2])
        return self._code.symbols + int(self._partner[bit]) // 2

    def _place(self, decoder: Integers, symbol: Integers) -> Place:
        block, offset = np.divmod(symbol, self._sub_block)
        return Place(block + decoder * self._decoder_1_asip, decoder, offset)

    def _steps(self) -> Steps:
        symbols, iterations = self._code.symbols, len(self.trace.extrinsics)
        decoder, symbol = np.divmod(np.arange(2 * symbols), symbols)
        computed = self.trace.extrinsics.reshape(iterations, 2 * symbols, -1)
        extrinsics = np.zeros((iterations, 2 * symbols, LANES), dtype=np.int64)
        extrinsics[..., : computed.shape[-1]] = computed
        decisions = np.zeros((iterations, 2 * symbols, 2), dtype=np.int64)
        decisions[:, symbols:] = self.trace.posteriors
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
