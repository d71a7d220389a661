"""A convolutional frame's control packet."""

from udec.codes import ConvolutionalCode, Termination
from udec.host import Error
from udec.host.formats import BLOCKS, CONVOLUTION, GENERATORS, LEAST_DEPTH, Ending
from udec.options import Options, Start
from udec.support.arrays import Integers
from udec_tb.vip.modes.request import Decompiled, Request, require


class ViterbiRequest(Request):
    """Its generators, and how its frame is cut into blocks."""

    def _read(self) -> int:
        build, it = self._build, self._take(CONVOLUTION, Error.TRELLIS)
        length, outputs, ending = it["constraint_length"], it["outputs"], it["ending"]
        require(3 <= length <= build.max_constraint, Error.TRELLIS)
        require(2 <= outputs <= build.max_outputs and ending <= max(Ending), Error.TRELLIS)
        require(not it["inverted"] >> outputs, Error.TRELLIS)

        self._convolution, self._blocks = it, self._take(BLOCKS)
        block, warm_up, depth = self._blocks.values()
        circular = ending == Ending.TAIL_BITING
        held = build.symbol_rows * (4 if outputs == 2 else 2)
        kept = (build.survivor_rows // 2 if length > 7 else 2 * build.survivor_rows) - 8
        require((block | warm_up | depth) % 4 == 0 and depth >= LEAST_DEPTH, Error.OPTION)
        require(0 < block <= 2 * build.symbol_rows and block + depth <= kept, Error.OPTION)
        require(circular or warm_up + block + depth <= held, Error.OPTION)
        require(not circular or self._k <= min(held, block * build.asips), Error.LENGTH)

        self._generators: list[int] = []
        for first in (0, 2):
            for number, taps in enumerate(self._take(GENERATORS, Error.TRELLIS).values(), first):
                require(not taps >> (length if number < outputs else 0), Error.TRELLIS)
                self._generators += [taps] * (number < outputs)
        return outputs * (self._k + (length - 1) * (ending == Ending.ZERO_TAIL))

    def decompile(self, _entries: Integers) -> Decompiled:
        it = self._convolution
        code = ConvolutionalCode.from_generators(
            self._name,
            self._k,
            it["constraint_length"],
            self._generators,
            Termination[Ending(it["ending"]).name],
            inverted=[bool(it["inverted"] >> output & 1) for output in range(it["outputs"])],
        )
        start = Start.UNKNOWN if it["unknown_start"] else Start.ZERO
        self._options |= {**self._blocks, "start": start}
        return Decompiled(code, Options(**self._options))
