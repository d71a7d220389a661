"""Makes random frames that fit the build."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any, TypeVar, cast

import numpy as np

from udec.builds import Build
from udec.channel import awgn_llrs, to_port
from udec.codes import Code, crc, get_code, true_rate
from udec.codes.block_form import BlockForm
from udec.host import ControlStream
from udec.options import RANGES, Options, StopRule, as_configured, holds, resolve
from udec.support.arrays import Bits, Quantised
from udec_tb.agents.stream import Stalls
from udec_tb.base.randomness import between, frame_rng, pick
from udec_tb.base.settings import RunSettings
from udec_tb.stimulus.codes import codes_of, roomiest_options
from udec_tb.stimulus.frame import Frame, StreamStalls
from udec_tb.stimulus.modes import QC_LDPC, TURBO, mode_of
from udec_tb.stimulus.modes.mode import Chosen, CodeT, Round
from udec_tb.stimulus.modes.turbo import most_asips

STALL_CHANCES = (0.0, 0.0, 0.2, 0.6)

_Case = TypeVar("_Case")
_Key = TypeVar("_Key")

SHORT = Round(most_turbo_bits=160, most_ldpc_llrs=648, most_iterations=2)
MEDIUM = Round(most_turbo_bits=1024, most_ldpc_llrs=1344, most_iterations=4)
LONG = Round(most_turbo_bits=1 << 20, most_ldpc_llrs=1 << 20, most_iterations=6)


def family_of(code: Code) -> str:
    """Name a code's standard, or the group of those that bring their polynomials."""
    return mode_of(code).family(code)


def stop_rules(code: Code, build: Build) -> list[StopRule]:
    """Return the rules that a code can have."""
    return mode_of(code).stop_rules(code, build)


def usable_codes(settings: RunSettings) -> list[Code]:
    """Return the codes that the user named, or else all that the build can hold."""
    build, roomiest = settings.build, roomiest_options(settings.build)
    named = [as_configured(get_code(name), roomiest, build) for name in settings.code_names]
    for code in named:
        resolve(code, roomiest, build)
    return named or list(codes_of(build))


def grouped(codes: Iterable[CodeT], key: Callable[[CodeT], _Key]) -> dict[_Key, list[CodeT]]:
    """Sort codes into groups, in the order in which they come."""
    groups: dict[_Key, list[CodeT]] = {}
    for code in codes:
        groups.setdefault(key(code), []).append(code)
    return groups


def cases_of(groups: Sequence[list[Code]]) -> list[tuple[list[Code], Chosen]]:
    """Return each group of codes, with each of its mode's styles."""
    return [(codes, style) for codes in groups for style in mode_of(codes[0]).styles]


def alternating(groups: Sequence[list[Code]], turn: int) -> list[tuple[list[Code], Chosen]]:
    """Return each group with one of its styles. Neighbours differ, and so does the next turn."""
    each = ((codes, mode_of(codes[0]).styles) for codes in groups)
    return [(codes, own[(turn + at) % len(own)]) for at, (codes, own) in enumerate(each)]


class Randomiser:
    """The random choices of one frame."""

    def __init__(self, maker: "FrameMaker", number: int, rng: np.random.Generator) -> None:
        self.number = number
        self.rng = rng
        self.build = maker.build
        self._families = maker.families
        self._named = bool(maker.settings.code_names)
        self._limits = maker.round

    def code(self, allowed: Callable[[Code], object] = lambda _: True) -> Code:
        """Choose a family and then a size, so that LTE's many sizes do not crowd out the rest."""
        families = [list(filter(allowed, codes)) for codes in self._families]
        code = pick(self.rng, pick(self.rng, [codes for codes in families if codes]))
        if not self._named:
            code = mode_of(code).afresh(self.rng, code, self.build)
        return self.at_some_rate(code)

    def at_some_rate(self, code: Code) -> Code:
        """Perhaps puncture a convolutional code, or leave out layers of an LDPC code."""
        cut: Code = mode_of(code).at_some_rate(self.rng, code, self.build)
        return cut

    def options(self, code: Code, **chosen: Any) -> Options:
        """Take the chosen options and the defaults, with more ASIPs or longer windows if needed."""
        style = pick(self.rng, mode_of(code).styles)
        options = Options(iterations=self._limits.most_iterations, **style)
        options = replace(options, **chosen)
        if not holds(code, options, self.build):
            options = replace(options, asips=most_asips(self.build, options.schedule))
        while not holds(code, options, self.build) and options.window != self.build.max_window:
            options = replace(options, window=min((options.window or 0) + 1, self.build.max_window))
        return options

    def random_options(self, code: Code, **chosen: Any) -> Options:
        """Draw every option that is not chosen."""
        shift = between(self.rng, *pick(self.rng, [(0, 0), (0, 1), RANGES["input_shift"]]))
        drawn = mode_of(code).random_options(self.rng, code, self.build, self._limits, chosen)
        return self.options(code, **{"input_shift": shift, **drawn})

    def codeword(self, code: Code, rule: StopRule | str = StopRule.NONE) -> Bits:
        """Encode random information, which ends in a CRC if the stop rule looks for one."""
        if StopRule(rule).is_crc:
            return code.encode(crc.attach(self.rng.integers(0, 2, code.k - crc.width(rule)), rule))
        return code.encode(self.rng.integers(0, 2, code.k))

    def through_noise(self, code: Code, codeword: Bits, ebn0_db: float) -> Quantised:
        """Send a codeword through the channel, and return quantised LLRs in mother order."""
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
        llrs: Quantised | None = None,
        stalls: StreamStalls | None = None,
    ) -> Frame:
        """Make a good frame, drawing whatever is not given.

        The noise puts it near the waterfall, where some frames converge and some do not. If it has
        a table it loads that afresh, so that it depends on no frame before it.
        """
        code = code or self.code()
        options = options or self.options(code)
        if llrs is None:
            ebn0_db = self.rng.uniform(*mode_of(code).waterfall_db)
            llrs = self.through_noise(code, self.codeword(code, options.stop), ebn0_db)
        frame_id = between(self.rng, 0, 0xFFFF)
        on_engine = self.build.has_engine and QC_LDPC.has(code)
        if on_engine and isinstance(code, BlockForm) and code.origin.fewest_layers:
            code = as_configured(cast("Code", code.origin), options, self.build)  # it may reorder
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
            on_engine=on_engine,
            stalls=stalls or StreamStalls(*(self.stalls() for _ in StreamStalls._fields)),
        )


Pattern = Callable[[Randomiser, Code], Quantised]


class FrameMaker:
    """Numbers a test's frames, and gives each its own `Randomiser`.

    Attributes:
        codes: Those that the present round may use.
        standards: The same, grouped by standard.
        families: The same, grouped by `family_of`.
        iterating: Those families that have iterations.
        made: How many frames have been given a randomiser.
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
        admitted = [code for code in self._usable if mode_of(code).is_within(code, limits)]
        self.codes: Sequence[Code] = self._usable if self.settings.code_names else admitted
        self.turbo_codes = TURBO.among(self.codes)
        self.ldpc_codes = QC_LDPC.among(self.codes)
        self.standards = list(grouped(self.codes, lambda code: code.family).values())
        self.families = list(grouped(self.codes, family_of).values())
        self.iterating = [codes for codes in self.families if mode_of(codes[0]).iterates]

    @property
    def cases(self) -> list[tuple[list[Code], Chosen]]:
        """Each of `families`, with each of its mode's styles."""
        return cases_of(self.families)

    def sample(self, cases: Sequence[_Case], turn: int = 0) -> Sequence[_Case]:
        """Return all the cases, except in a test's first round, which has time for only one."""
        return [cases[turn % len(cases)]] if self.first_round and cases else cases

    def next(self) -> Randomiser:
        """Return the randomiser of the next frame."""
        number, self.made = self.made, self.made + 1
        return Randomiser(self, number, frame_rng(self.settings.seed, self._test, number))

    def frame_of(
        self, codes: Sequence[Code], pattern: Pattern | None = None, /, **chosen: Any
    ) -> Frame:
        """Make the next frame, of one of these codes. A `pattern` takes the channel's place."""
        rand = self.next()
        code = pick(rand.rng, codes)
        llrs = pattern(rand, code) if pattern else None
        return rand.frame(code, rand.options(code, **chosen), llrs)

    def take(self, frames: int) -> Iterator[Randomiser]:
        """Yield the randomisers of several frames."""
        return (self.next() for _ in range(frames))
