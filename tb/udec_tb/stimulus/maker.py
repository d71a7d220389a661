"""Makes random frames that fit the build."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np

from udec.builds import Build
from udec.channel import awgn_llrs, to_port
from udec.codes import (
    Code,
    ConvolutionalCode,
    LdpcCode,
    ParityCheckCode,
    TurboCode,
    crc,
    get_code,
    true_rate,
)
from udec.codes.ambiguity import is_ambiguous
from udec.host import ControlStream
from udec.options import RANGES, Options, Schedule, Start, StopRule, as_configured, holds, resolve
from udec.options.request import STEP_MULTIPLE
from udec.support.arrays import Bits, PortBytes
from udec_tb.agents.stream import Stalls
from udec_tb.base.randomness import between, frame_rng, pick
from udec_tb.base.settings import RunSettings
from udec_tb.stimulus.codes import class_of, codes_of, family_of, roomiest_options
from udec_tb.stimulus.convolutions import Blocking, random_blocks, random_held_convolution
from udec_tb.stimulus.frame import Frame, StreamStalls
from udec_tb.stimulus.trellises import random_turbo_code, trellis_shapes

STALL_CHANCES = (0.0, 0.0, 0.2, 0.6)

_Case = TypeVar("_Case")


class Round(NamedTuple):
    """Limits on the frames of one pass through a test's stimulus.

    A convolutional frame has the limit of a turbo frame.
    """

    most_turbo_bits: int
    most_ldpc_llrs: int
    most_iterations: int

    def admits(self, code: Code) -> bool:
        """Tell whether a code is short enough."""
        if isinstance(code, ParityCheckCode):
            return code.mother_n <= self.most_ldpc_llrs
        return code.k <= self.most_turbo_bits


SHORT = Round(most_turbo_bits=160, most_ldpc_llrs=648, most_iterations=2)
MEDIUM = Round(most_turbo_bits=1024, most_ldpc_llrs=1344, most_iterations=4)
LONG = Round(most_turbo_bits=1 << 20, most_ldpc_llrs=1 << 20, most_iterations=6)


def most_asips(build: Build, schedule: Schedule | str) -> int:
    """Return how many ASIPs can work on one component decoder."""
    return build.asips // 2 if schedule == Schedule.SHUFFLED else build.asips


def styles(code: Code) -> list[dict[str, Any]]:
    """Return the options that send a code down each of its paths through the program."""
    if isinstance(code, ConvolutionalCode):
        return [{}]
    if isinstance(code, ParityCheckCode):
        return [{"stop": StopRule.PARITY}, {"stop": StopRule.NONE}]
    return [{"schedule": schedule} for schedule in Schedule]


def iterates(code: Code) -> bool:
    """Tell whether a code can have iterations, a stop rule and soft output."""
    return not isinstance(code, ConvolutionalCode)


def stop_rules(code: Code) -> list[StopRule]:
    """Return the rules that a code can have."""
    if not iterates(code):
        return [StopRule.NONE]
    return [
        rule
        for rule in StopRule
        if rule is not StopRule.AUTO
        and (rule is not StopRule.PARITY or isinstance(code, ParityCheckCode))
        and (not rule.is_crc or code.k > crc.LENGTH)
    ]


def usable_codes(settings: RunSettings) -> list[Code]:
    """Return the codes that the user named, or else all that the build can hold."""
    build, roomiest = settings.build, roomiest_options(settings.build)
    named = [as_configured(get_code(name), roomiest, build) for name in settings.code_names]
    for code in named:
        resolve(code, roomiest, build)
    return named or list(codes_of(build))


def _has_any_start(code: ConvolutionalCode) -> bool:
    return not is_ambiguous(code, known_start=False)


def _grouped(codes: Sequence[Code], key: Callable[[Code], str]) -> list[list[Code]]:
    groups: dict[str, list[Code]] = {}
    for code in codes:
        groups.setdefault(key(code), []).append(code)
    return list(groups.values())


def cases_of(groups: Sequence[list[Code]]) -> list[tuple[list[Code], dict[str, Any]]]:
    """Return each group of codes, with each of its `styles`."""
    return [(codes, style) for codes in groups for style in styles(codes[0])]


def alternating(groups: Sequence[list[Code]], turn: int) -> list[tuple[list[Code], dict[str, Any]]]:
    """Return each group with one of its `styles`. Neighbours differ, and so does the next turn."""
    each = ((codes, styles(codes[0])) for codes in groups)
    return [(codes, own[(turn + at) % len(own)]) for at, (codes, own) in enumerate(each)]


class Dice:
    """The random choices of one frame."""

    def __init__(self, maker: "FrameMaker", number: int, rng: np.random.Generator) -> None:
        self.number = number
        self.rng = rng
        self.build = maker.build
        self._families = maker.families
        self._named = bool(maker.settings.code_names)
        self._most_iterations = maker.round.most_iterations

    def code(
        self, kind: type[Code] | None = None, mode: str | None = None, *, table: bool | None = None
    ) -> Code:
        """Choose a family and then a size, so that LTE's many sizes do not crowd out the rest."""
        families = [
            [code for code in codes if mode in (None, code.mode) and table in (None, code.table)]
            for codes in self._families
            if kind in (None, class_of(codes[0]))
        ]
        code = pick(self.rng, pick(self.rng, [codes for codes in families if codes]))
        return self.at_some_rate(code if self._named else self._afresh(code))

    def _afresh(self, code: Code) -> Code:
        """Give new polynomials to a code that is no standard's."""
        rng, build = self.rng, self.build
        if code.family == "user-convolutional":
            return random_held_convolution(rng, build, code.k)
        if code.family == "user-turbo":
            shapes = [shape for shape in trellis_shapes(build) if shape.mode == code.mode]
            return random_turbo_code(rng, build, pick(rng, shapes), code.k)
        return code

    def at_some_rate(self, code: Code) -> Code:
        """Perhaps puncture a convolutional code, or leave out layers of an LDPC code."""
        if isinstance(code, ConvolutionalCode) and code.puncturing and self.rng.integers(2):
            punctured = code.at_rate(pick(self.rng, list(code.puncturing)))
            usable = holds(punctured, Options(), self.build) and _has_any_start(punctured)
            return punctured if usable else code
        if not isinstance(code, LdpcCode) or code.fewest_layers is None:
            return code
        columns = code.columns - between(self.rng, 0, code.layers - code.fewest_layers)
        return code.at_rate(f"{code.k // code.z}/{columns - code.punctured_columns}")

    def options(self, code: Code, **chosen: Any) -> Options:
        """Take the chosen options and the defaults, with more ASIPs or longer windows if needed."""
        options = Options(**{"iterations": self._most_iterations, **pick(self.rng, styles(code))})
        options = replace(options, **chosen)
        if not holds(code, options, self.build):
            options = replace(options, asips=most_asips(self.build, options.schedule))
        while not holds(code, options, self.build) and options.window != self.build.max_window:
            options = replace(options, window=min((options.window or 0) + 1, self.build.max_window))
        return options

    def random_options(self, code: Code, **chosen: Any) -> Options:
        """Draw every option that is not chosen."""
        rng = self.rng
        shift = between(rng, *pick(rng, [(0, 0), (0, 1), RANGES["input_shift"]]))
        if isinstance(code, ConvolutionalCode):
            blocks = random_blocks(rng, code, self.build)
            start = pick(rng, (None, *Start)) if _has_any_start(code) else None
            return self.options(code, **{"input_shift": shift, "start": start, **blocks, **chosen})
        rule, soft = pick(rng, stop_rules(code)), bool(rng.integers(2))
        chosen = {**pick(rng, styles(code)), "stop": rule, "soft": soft, **chosen}
        drawn = {
            "iterations": between(rng, 1, self._most_iterations),
            # The far ends of the next three silence the decoder, so most frames stay clear of them.
            "scale": between(rng, *pick(rng, [(8, 16), (8, 16), RANGES["scale"]])),
            "rounding": between(rng, *pick(rng, [(-16, 15), (0, 15), RANGES["rounding"]])),
            "input_shift": shift,
            "input_limit": pick(rng, (0, None, between(rng, *RANGES["input_limit"]))),
        }
        if isinstance(code, TurboCode):
            drawn["asips"] = between(rng, 1, most_asips(self.build, chosen["schedule"]))
            drawn["window"] = between(rng, 1, self.build.max_window)
            drawn["bit_level"] = code.double_binary and rng.random() < 0.3
        return self.options(code, **drawn | chosen)

    def lasting(self, code: Code, options: Options, cycles: int) -> Options | None:
        """Change the options so that the ASIPs take that long, in one part, if any can."""
        if iterates(code):
            each = self.frame(code, replace(options, iterations=1)).least_cycles(self.build)
            return replace(options, iterations=min(1 + cycles // each, RANGES["iterations"][1]))
        # Round a circular trellis a warm-up can be of any length, at two cycles a step or more.
        steps = min(STEP_MULTIPLE * (1 + cycles // (2 * STEP_MULTIPLE)), RANGES["warm_up"][1])
        for depth in (None, RANGES["depth"][1]):
            longer = replace(options, warm_up=steps, depth=depth)
            if holds(code, longer, self.build):
                parts = Blocking.of(cast(ConvolutionalCode, code), longer, self.build).part_cycles()
                if len(parts) == 1 and parts[0] >= cycles:
                    return longer
        return None

    def codeword(self, code: Code, rule: StopRule | str = StopRule.NONE) -> Bits:
        """Encode random information, which ends in a CRC if the stop rule looks for one."""
        if StopRule(rule).is_crc:
            return code.encode(crc.attach(self.rng.integers(0, 2, code.k - crc.LENGTH), rule))
        return code.encode(self.rng.integers(0, 2, code.k))

    def through_noise(self, code: Code, codeword: Bits, ebn0_db: float) -> PortBytes:
        """Send a codeword through the channel, and return port bytes in mother order."""
        llrs = awgn_llrs(codeword, ebn0_db, float(true_rate(code)), self.rng)
        llrs[code.erased] = 0
        return to_port(code.depuncture(llrs))

    def stalls(self, chance: float | None = None, first: int | None = None) -> Stalls:
        """Draw how one packet is held up."""
        return Stalls(
            chance=pick(self.rng, STALL_CHANCES) if chance is None else chance,
            first=pick(self.rng, (0, 0, 0, 1, 2, 5, 30)) if first is None else first,
            seed=int(self.rng.integers(1 << 32)),
        )

    def frame(
        self,
        code: Code | None = None,
        options: Options | None = None,
        llrs: PortBytes | None = None,
        stalls: StreamStalls | None = None,
    ) -> Frame:
        """Make a good frame, drawing whatever is not given.

        The noise puts it near the waterfall, where some frames converge and some do not. If it has
        a table it loads that afresh, so that it depends on no frame before it.
        """
        code = code or self.code()
        options = options or self.options(code)
        if llrs is None:
            ebn0_db = self.rng.uniform(*((1, 7) if isinstance(code, ParityCheckCode) else (0, 3.5)))
            llrs = self.through_noise(code, self.codeword(code, options.stop), ebn0_db)
        frame_id = between(self.rng, 0, 0xFFFF)
        before, control, after = ControlStream(self.build).frame(code, options, frame_id)
        return Frame(
            number=self.number,
            frame_id=frame_id,
            code=code,
            options=options,
            control=tuple(control),
            before=before,
            after=after,
            llrs=llrs,
            stalls=stalls or StreamStalls(*(self.stalls() for _ in StreamStalls._fields)),
        )


class FrameMaker:
    """Numbers a test's frames, and gives each its own `Dice`.

    Attributes:
        codes: Those that the present round may use.
        standards: The same, grouped by standard.
        families: The same, grouped by `family_of`.
        iterating: Those families that have iterations.
        made: How many frames have been given dice.
    """

    def __init__(self, test: str, settings: RunSettings) -> None:
        self.settings = settings
        self.build = settings.build
        self._test = test
        self.made = 0
        self._usable = usable_codes(settings)
        self.begin(LONG, first=False)

    def begin(self, limits: Round, *, first: bool) -> None:
        """Start a round. Codes that the user named are used whatever their length."""
        self.round = limits
        self.first_round = first
        self.codes: Sequence[Code] = [
            code for code in self._usable if limits.admits(code) or self.settings.code_names
        ]
        self.turbo_codes = [code for code in self.codes if isinstance(code, TurboCode)]
        self.ldpc_codes = [code for code in self.codes if isinstance(code, LdpcCode)]
        self.standards = _grouped(self.codes, lambda code: code.family)
        self.families = _grouped(self.codes, family_of)
        self.iterating = [codes for codes in self.families if iterates(codes[0])]

    @property
    def cases(self) -> list[tuple[list[Code], dict[str, Any]]]:
        """Each of `families`, with each of its `styles`."""
        return cases_of(self.families)

    def sample(self, cases: Sequence[_Case], turn: int = 0) -> Sequence[_Case]:
        """Return all the cases, except in a test's first round, which has time for only one."""
        return [cases[turn % len(cases)]] if self.first_round and cases else cases

    def next(self) -> Dice:
        """Return the dice of the next frame."""
        number, self.made = self.made, self.made + 1
        return Dice(self, number, frame_rng(self.settings.seed, self._test, number))

    def take(self, frames: int) -> Iterator[Dice]:
        """Yield the dice of several frames."""
        return (self.next() for _ in range(frames))
