"""Checks what each ASIP's configuration memory received, and that only the right ASIPs ran."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest

from pyuvm import uvm_scoreboard

from udec.builds.bank_assignment import Place, head_start
from udec.codes import ConvolutionalCode, LdpcCode, TurboCode
from udec.host import formats
from udec.options import Schedule
from udec_tb.base.context import context
from udec_tb.base.finding import Finding
from udec_tb.checking.observation import Ending, Observation

_EDGE_ADDRESS = len(formats.TURBO_PACKET)
_ROUND_ADDRESS = _EDGE_ADDRESS + 1
_TRELLIS_ADDRESS = _EDGE_ADDRESS + 2
_COMMON_WORDS = len(formats.LDPC_PREAMBLE)

Write = tuple[int, int]
"""An address on the configuration bus, and a word."""


def _turbo_writes(words: Sequence[int], decoders: Sequence[int]) -> Iterator[Write]:
    """An ASIP gets the steps of the decoders that it serves, and no seed."""
    for decoder in decoders:
        end = _COMMON_WORDS + (decoder + 1) * formats.RECURRENCE_WORDS
        yield from ((address, words[address]) for address in range(end - formats.MAX_STEPS, end))


def _ldpc_writes(edge_words: Sequence[int], asip: int, z: int, lanes: int) -> Iterator[Write]:
    """An ASIP gets its own edges, and a word for the end of every round."""
    rounds = layers = layer_rounds = ahead = 0
    shifts: dict[Place, int] = {}
    shifts_before: dict[Place, int] = {}
    for word in edge_words:
        edge = formats.EDGE.unpack(word)
        shifts[Place(edge["node"], edge["bank"], edge["slot"])] = edge["shift"]
        if edge["node"] == asip:
            yield _EDGE_ADDRESS, word
        if edge["ends_round"]:
            if layers and not layer_rounds:
                ahead = head_start(shifts_before, shifts, z, lanes)
            yield _ROUND_ADDRESS, ahead << 24 | (layer_rounds + 1) << 16 | layers << 8 | rounds
            shifts_before, shifts = shifts, {}
            rounds, layer_rounds = rounds + 1, layer_rounds + 1
        if edge["ends_layer"]:
            layers, layer_rounds = layers + 1, 0


class ConfigurationScoreboard(uvm_scoreboard):
    """Predicts from the control words that crossed the port: this checks their delivery."""

    def judge(self, seen: Observation, ending: Ending) -> Finding | None:
        """Return the first difference in a frame that the ASIPs have started on."""
        for asip in range(seen.build.asips):
            received = seen.configs[seen.configs["slot"] == asip]
            got = zip(received["address"].tolist(), received["word"].tolist(), strict=True)
            for number, pair in enumerate(zip_longest(self._expected(seen, asip), got)):
                context().outcome.other += 1
                if pair[0] != pair[1]:
                    expected, actual = (
                        "{1:#010x} at {0}".format(*w) if w else "none" for w in pair
                    )
                    cycle = received["cycle"][number] if pair[1] else seen.started
                    details = {"ASIP": asip, "expected": expected, "seen": actual}
                    return Finding("wrong configuration word", int(cycle or 0), details)

        busy = seen.prediction.asips
        ran = {asip for asip in range(seen.build.asips) if seen.ran >> asip & 1}
        if ran - busy or (ending is Ending.COMPLETE and ran != busy):
            details = {"expected": sorted(busy), "seen": sorted(ran)}
            return Finding("the wrong ASIPs ran", seen.started or 0, details)
        return None

    def _expected(self, seen: Observation, asip: int) -> Iterator[Write]:
        words = seen.control_words
        yield from enumerate(words[:_COMMON_WORDS])
        code = seen.frame.code
        if isinstance(code, TurboCode) and formats.SCHEDULE.unpack(words[2])["own_trellis"]:
            yield _TRELLIS_ADDRESS, words.pop(_COMMON_WORDS)
        if isinstance(code, LdpcCode):
            edge_words = words[_COMMON_WORDS + code.columns :]
            yield from _ldpc_writes(edge_words, asip, code.z, seen.build.ldpc_lanes)
        elif isinstance(code, ConvolutionalCode):
            yield from enumerate(words[_COMMON_WORDS:], start=_COMMON_WORDS)
        elif code.table:
            return
        elif seen.frame.options.schedule is Schedule.SHUFFLED:
            yield from _turbo_writes(words, [int(asip >= seen.build.asips // 2)])
        else:
            yield from _turbo_writes(words, [0, 1])
