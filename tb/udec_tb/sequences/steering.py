"""Chooses an empty bin, and the constraints under which a scenario is likely to fill it."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from udec.builds import Build
from udec.codes import Code
from udec.host import Error
from udec.options import CheckNode, Schedule, StopRule
from udec_tb.agents.reset import ResetKind
from udec_tb.agents.stream import Stalls
from udec_tb.base.randomness import pick
from udec_tb.checking.events import REGISTER_TRANSFERS, Phase
from udec_tb.coverage.classes import size_class
from udec_tb.coverage.collector import Hole
from udec_tb.coverage.model import IN_PARTS, WORDS
from udec_tb.coverage.modes.qc_ldpc import HEAVY, runs
from udec_tb.coverage.modes.turbo import remainders
from udec_tb.sequences.constrained import LONG_STALL, OUT_OF_STEP, Activity, Constraints
from udec_tb.stimulus.frame import StreamStalls
from udec_tb.stimulus.maker import family_of
from udec_tb.stimulus.matrices import CROWDED, Shape
from udec_tb.stimulus.modes import ANY_MATRIX, MODES, TURBO, VITERBI, mode_of
from udec_tb.stimulus.modes.turbo import most_asips
from udec_tb.stimulus.patterns import faint, full_scale, full_scale_noise
from udec_tb.stimulus.trellises import TrellisShape, has_own_trellis

_CLEAN_DB, _HOPELESS_DB = 10, -2
_SOUND = {"scale": 14, "rounding": 0, "input_shift": 0, "input_limit": 0}
_BRIEF_STALL = Stalls(first=200)
_NO_STALLS = dict.fromkeys(StreamStalls._fields, Stalls())


def _having(**wanted: object) -> Callable[[Code], bool]:
    def allowed(code: Code) -> bool:
        size, kind = size_class(code), mode_of(code)
        own = {"family": family_of(code), "mode": code.mode, "size": size, "kind": kind}
        return all(value in (None, own[name]) for name, value in wanted.items())

    return allowed


def _sends_fastest(code: Any) -> bool:
    return _having(kind=TURBO, size="long")(code) and not has_own_trellis(code)


def _frames(*codes: Callable[[Code], bool], **more: Any) -> Constraints:
    return Constraints(Activity.FRAMES, codes, **more)


class Steering:
    """Has a method for each coverage point, which takes the values of one of its bins."""

    def __init__(self, build: Build, rng: np.random.Generator) -> None:
        self._build = build
        self._rng = rng
        self._tries = Counter[Hole]()

    def choose(self, holes: Sequence[Hole]) -> Hole:
        """Take a least tried hole of the earliest point: later ones often fill by chance."""
        fewest = min(self._tries[hole] for hole in holes)
        least_tried = [hole for hole in holes if self._tries[hole] == fewest]
        hole = pick(self._rng, [hole for hole in least_tried if hole.point == least_tried[0].point])
        self._tries[hole] += 1
        return hole

    def aim(self, hole: Hole) -> Constraints:
        """Return the constraints for a hole. A point with no method is left to chance."""
        constraints: Constraints = getattr(self, hole.point, lambda *_: Constraints())(*hole.values)
        return constraints

    def frames(self, family: str, size: str, schedule: str, reason: str) -> Constraints:
        options: dict[str, Any] = {"schedule": schedule} if schedule in TURBO.schedules else {}
        if size != "short":
            # Other points see to few ASIPs and short windows, with frames that cost less.
            asips = most_asips(self._build, schedule)
            options |= {"asips": asips, "window": self._build.max_window, "iterations": 2}
        code = _having(family=family, size=size)
        if reason == "limit":
            return _frames(code, options=options, ebn0_db=_HOPELESS_DB)
        checks = [StopRule.CRC24A, StopRule.CRC24B, *[StopRule.PARITY] * (schedule == "layered")]
        rule = pick(self._rng, checks) if reason == "passed" else StopRule.UNCHANGED
        options |= {**_SOUND, "stop": rule, "iterations": pick(self._rng, (2, 3))}
        return _frames(code, options=options, ebn0_db=_CLEAN_DB)

    def stop_rules(self, mode: str, rule: str, when: str) -> Constraints:
        iterations = 1 + (rule == StopRule.UNCHANGED) + 2 * (when == "early")
        options = {**_SOUND, "stop": StopRule(rule), "iterations": iterations}
        ebn0_db = _HOPELESS_DB if when == "never" else _CLEAN_DB
        return _frames(_having(mode=mode), brief=True, options=options, ebn0_db=ebn0_db)

    def family_pairs(self, first: str, second: str) -> Constraints:
        codes = _having(family=first), _having(family=second)
        held = pick(self._rng, (_BRIEF_STALL, _BRIEF_STALL, _BRIEF_STALL, LONG_STALL))
        return _frames(*codes, brief=True, stalls=_NO_STALLS | {"status": held})

    def options(self, mode: str, name: str, value: str) -> Constraints:
        chosen = value == "1" if name == "soft" else int(value)
        return _frames(_having(mode=mode), brief=True, options={name: chosen})

    def remainders(self, mode: str, schedule: str, *ways: str) -> Constraints:
        return _frames(
            _having(mode=mode),
            options={"schedule": schedule},
            cut=lambda cut: remainders(cut) == ways,
        )

    def windows(self, mode: str, schedule: str, extreme: str) -> Constraints:
        window = 1 if extreme == "shortest" else self._build.max_window
        return _frames(
            _having(mode=mode),
            options={"schedule": schedule},
            cut=lambda cut: cut.window == window <= cut.sub_block,
        )

    def active_asips(self, schedule: str, count: str) -> Constraints:
        options = {"schedule": schedule}
        return _frames(_having(), options=options, cut=lambda cut: cut.asips == int(count))

    def runs(self, *ways: str) -> Constraints:
        liftings = range(1, self._build.max_lifting + 1)
        z = pick(self._rng, [z for z in liftings if runs(z, self._build) == ways])
        return Constraints(Activity.OWN_MATRIX, shape=Shape(z=z))

    def rounds(self, count: str) -> Constraints:
        columns = self._build.max_columns // self._build.column_slots * int(count)
        return Constraints(Activity.OWN_MATRIX, shape=Shape(layers=1, columns=columns, density=1))

    def engine_matrices(self, trait: str, node: str) -> Constraints:
        scale = 13 if node == CheckNode.MIN_SUM else None
        shape = Shape(columns=self._build.max_columns, density=1) if trait == HEAVY else Shape()
        wanted = Constraints(Activity.OWN_MATRIX, options={"scale": scale, "rounding": None})
        return replace(wanted, shape=shape._replace(traits=(trait,)))

    def engine_asips(self, count: str) -> Constraints:
        return Constraints(Activity.OWN_MATRIX, shape=Shape(self._build.engine_lanes * int(count)))

    def engine(self, event: str) -> Constraints:
        """With one light layer of wide columns, a CRC takes longer than a sweep."""
        if "CRC" not in event:
            return Constraints(Activity.OWN_MATRIX, options={"stop": StopRule.PARITY})
        shape = Shape(self._build.max_lifting, 1, self._build.max_degree - 1, traits=())
        options = {"stop": StopRule.CRC16, "iterations": 3, "soft": False}
        return Constraints(Activity.OWN_MATRIX, shape=shape, options=options, ebn0_db=_HOPELESS_DB)

    def turbo_forms(self, mode: str, schedule: str, source: str, form: str) -> Constraints:
        def allowed(code: Code) -> bool:
            fits = _having(mode=mode, size="short")(code) and code.table == (source == "table")
            return fits and (form != "odd" or code.k % 2 == 1)

        return _frames(allowed, options={"schedule": schedule, "bit_level": form == "bit_level"})

    def matrices(self, trait: str) -> Constraints:
        return Constraints(Activity.ANY_MATRIX, trait=trait)

    def last_rows(self, _count: str) -> Constraints:
        return Constraints(Activity.ANY_MATRIX)

    def trellises(self, mode: str, states: str, parities: str) -> Constraints:
        return Constraints(Activity.TRELLIS, trellis=TrellisShape(mode, int(states), int(parities)))

    def tails(self, _layout: str) -> Constraints:
        return self.trellises("binary-turbo", "8", str(self._build.max_parities))

    def constraint_lengths(self, length: str) -> Constraints:
        return Constraints(Activity.BLOCKS, form=lambda form: form.constraint_length == int(length))

    def convolutions(self, states: str, outputs: str, ending: str) -> Constraints:
        wanted = int(states), int(outputs), ending
        return Constraints(
            Activity.BLOCKS,
            form=lambda form: (form.states, form.outputs, form.termination) == wanted,
        )

    def starts(self, start: str) -> Constraints:
        def has_a_tail(code: Any) -> bool:
            return VITERBI.has(code) and code.tail_steps > 0

        return _frames(has_a_tail, brief=True, options={"start": start})

    def inversions(self, output: str, _inverted: str) -> Constraints:
        return Constraints(Activity.BLOCKS, form=lambda form: form.outputs > int(output))

    def blocks(self, corner: str) -> Constraints:
        return Constraints(Activity.BLOCKS, trait=corner)

    def parts(self, event: str) -> Constraints:
        return Constraints(Activity.STREAMING, trait=event)

    def check_nodes(self, node: str) -> Constraints:
        return Constraints(Activity.CHECK_NODE, trait=node)

    def tables(self, event: str) -> Constraints:
        full = event in ("Φ2", "a row waits for room", "rows wrap round")
        can_fill = ANY_MATRIX.is_in(self._build)
        return Constraints(Activity.FULL_TABLES if full and can_fill else Activity.TABLES)

    def waits(self, reason: str) -> Constraints:
        return Constraints(
            Activity.ANY_MATRIX, trait=CROWDED if reason == "the check node" else None
        )

    def saturation(self, word: str, _sign: str) -> Constraints:
        options = {**_SOUND, "scale": 16, "soft": True, "stop": StopRule.NONE, "iterations": 4}
        return _frames(_having(kind=WORDS[word]), options=options, pattern=full_scale)

    def input_limits(self, mode: str, _sign: str) -> Constraints:
        options = {"input_shift": 0, "input_limit": self._build.channel_max - 1}
        return _frames(_having(mode=mode), brief=True, options=options, pattern=full_scale_noise)

    def zeros(self, word: str) -> Constraints:
        return _frames(_having(kind=WORDS[word]), pattern=faint)

    def errors(self, name: str) -> Constraints:
        return Constraints(Activity.ERROR, error=Error[name])

    def registers(self, *_: str) -> Constraints:
        return Constraints(Activity.REGISTERS)

    def interrupts(self, *_: str) -> Constraints:
        return Constraints(Activity.INTERRUPTS)

    def padding(self, form: str, _count: str) -> Constraints:
        if form == IN_PARTS:
            return Constraints(Activity.PADDING, trait=IN_PARTS)
        return Constraints(Activity.PADDING, (_having(mode=form),))

    def read_first(self, form: str, output: str) -> Constraints:
        return Constraints(Activity.READ_IN_TURN, trait=form, first=output)

    def guards(self, leak: str) -> Constraints:
        return Constraints(Activity.LEAK, trait=leak)

    def held_back(self, kind: str, transfer: str) -> Constraints:
        if transfer in REGISTER_TRANSFERS:
            return self.registers()
        if phase := {"control": Phase.CONFIGURING, "llrs": Phase.LOADING}.get(transfer):
            return replace(self.resets(kind, phase), stalls=_NO_STALLS)
        # The first beat of decisions takes a while to fill.
        stalls = _NO_STALLS | {"bits": _BRIEF_STALL, "status": _BRIEF_STALL}
        return replace(
            self.resets(kind, Phase.LEAVING), stalls=stalls, delay=_BRIEF_STALL.first // 2
        )

    def stalls(self, stream: str, _phase: str) -> Constraints:
        options = {"stop": StopRule.UNCHANGED, "soft": True}
        # An output that waits for long is still waiting as the frames behind it are checked.
        held = Stalls(0.8, LONG_STALL.first if stream in ("bits", "status") else 0)
        stalls = _NO_STALLS | {stream: held}
        return _frames(*[_having(size="medium")] * 4, options=options, stalls=stalls)

    def resets(self, kind: str, phase: str) -> Constraints:
        options = {"stop": StopRule.UNCHANGED} if phase == Phase.CHECKING else {}
        wanted = Constraints(Activity.RESET, (_having(size="medium"),), options)
        return replace(wanted, reset=ResetKind(kind), phase=Phase(phase))

    def opcodes(self, name: str, _opcode: str) -> Constraints:
        kind = {mode.name: mode for mode in MODES}[name]
        return Constraints(Activity.PROGRAM, (_having(kind=kind, size="short"),))

    def branches(self, *_: str) -> Constraints:
        return Constraints(Activity.PROGRAM, (_having(size="short"),))

    loops = branches

    def buffers(self, buffer: str) -> Constraints:
        if buffer == "sender":
            return self.routes()
        stalls = _NO_STALLS | {"bits": LONG_STALL}
        if buffer == "overlap":
            # Short parts soon fill the frame buffers, and the rest of the frame queues behind them.
            options = {"block": 16, "warm_up": 0, "depth": 8}
            return _frames(_having(kind=VITERBI, size="long"), options=options, stalls=stalls)
        return _frames(*[_having(size="short")] * 5, options={"soft": True}, stalls=stalls)

    def routes(self, *_: str) -> Constraints:
        """Long frames on many ASIPs load the network most."""
        schedule = pick(self._rng, (Schedule.SERIAL, Schedule.SERIAL, Schedule.SHUFFLED))
        asips = max(most_asips(self._build, schedule) - pick(self._rng, (0, 0, 1)), 1)
        options = {"schedule": schedule, "asips": asips, "window": self._build.max_window}
        return _frames(_sends_fastest, options=options | {"iterations": 1})

    queues = routes

    def contention(self, *_: str) -> Constraints:
        """On a crossbar, LTE's packets collide only if the ASIPs are out of step."""
        if self._build.topology != "crossbar":
            return self.routes()
        return self._short_serial(self._build.asips, trait=OUT_OF_STEP)

    def barriers(self, _when: str) -> Constraints:
        """A crossbar's last packets are late only if they collide, as with uneven sub-blocks."""
        if self._build.topology == "crossbar":
            return self._short_serial(self._build.asips - 1)
        return _frames(_having(kind=TURBO, size="short"), options={"schedule": Schedule.SHUFFLED})

    def _short_serial(self, asips: int, **more: Any) -> Constraints:
        options = {"schedule": Schedule.SERIAL, "asips": asips, "window": 8, "stop": StopRule.NONE}
        return _frames(_having(kind=TURBO, size="short"), options=options, **more)

    def wraps(self, mode: str, *_: str) -> Constraints:
        options = {"input_shift": 0, "input_limit": 0, "asips": 1, "window": self._build.max_window}
        return _frames(_having(mode=mode, size="medium"), options=options, pattern=full_scale_noise)

    def ties(self, between: str) -> Constraints:
        modes = {
            "couples": "double-binary-turbo",
            "least magnitudes": "qc-ldpc",
            "survivors": "convolutional",
        }
        code = _having(mode=modes[between]) if between in modes else _having(kind=TURBO)
        return _frames(code, options={"input_shift": 0}, pattern=faint)
