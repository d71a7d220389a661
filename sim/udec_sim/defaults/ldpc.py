"""Finds the input shift, scale and rounding of each row of the LDPC tables."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from math import log10
from typing import NamedTuple

import numpy as np

from udec.builds import Build, load_build
from udec.codes import all_codes
from udec.options import Options
from udec.options.defaults import NARROW_WORDS, NO_GUARD_BITS, OTHER_CODES, SHORTEST_MESSAGES
from udec_sim.defaults.links import Found, Link, fixed_point, spurred_frames

_WIDTHS = {NARROW_WORDS: (4, 5, 6), SHORTEST_MESSAGES: (4, 4, 6), NO_GUARD_BITS: (4, 6, 6)}
"""Of channel values, messages and posteriors."""

_SCALES = (16, 15, 14, 13, 12, 11)
_ROUNDINGS = (-32, -24, -16, -12, -8, -4, 0, 4, 8)
_SHORTLIST = 12
_FINALISTS = 4
_LANES = 64  # the model decodes so many frames at once
_FEW_LLRS, _MANY_LLRS = 400_000, 2_000_000
_SPUR_LOSS = 0.005
_FLOOR_DB = 2.0
_RANGE_DB = 0.07
"""What twice the range is worth. It lowers the floor, and forgives LLRs that are too large."""


class Choice(NamedTuple):
    """The options that are searched."""

    input_shift: int
    scale: int
    rounding: int

    def options(self, **more: int | str) -> Options:
        """Return them as options, with the default input limit unless `more` has one."""
        return Options(**self._asdict() | more)  # type: ignore[arg-type]


_PLAIN = Choice(1, 15, 0)


def build_for(table: str) -> Build:
    """Return a build that holds every code, with that table's word widths."""
    channel, message, posterior = _WIDTHS.get(table, (6, 6, 8))
    large = load_build("large")
    return replace(large, channel_bits=channel, message_bits=message, posterior_bits=posterior)


def tables() -> dict[str, list[list[Link]]]:
    """Return the codes on which each row is judged: the longest first, and often a short one."""

    def each(stem: str) -> list[list[Link]]:
        return [[Link(code.name)] for code in all_codes() if code.name.startswith(stem)]

    def nr(graph: int, rate: str, *liftings: int) -> list[Link]:
        return [Link(f"nr-ldpc-bg{graph}-{z}", rate) for z in liftings]

    def wimax(*rates: str) -> list[Link]:
        return [Link(f"wimax-ldpc-{n}-{rate}") for n, rate in product((2304, 576), rates)]

    def wifi(rate: str) -> list[Link]:
        return [Link(f"wifi-ldpc-{n}-{rate}") for n in (1944, 648)]

    general = [
        nr(2, "10/50", 128),
        nr(1, "22/66", 96),
        [Link("wimax-ldpc-2304-1/2"), Link("wifi-ldpc-648-1/2")],
        [Link("wifi-ldpc-1944-2/3"), Link("wimax-ldpc-576-2/3a")],
        [Link("wifi-ldpc-1944-5/6"), Link("wifi-ldpc-648-5/6")],
    ]
    return {
        "wimax-ldpc": [wimax("1/2"), wimax("2/3a", "2/3b"), wimax("3/4a", "3/4b"), wimax("5/6")],
        "wifi-ldpc": [wifi(rate) for rate in ("1/2", "2/3", "3/4", "5/6")],
        "nr-ldpc-bg1": [nr(1, f"22/{sent}", 384, 48) for sent in (66, 44, 33, 27, 24)],
        "nr-ldpc-bg2": [nr(2, f"10/{sent}", 384, 32) for sent in (50, 30, 20, 15, 12)],
        **{stem: each(stem) for stem in ("dtmb-ldpc", "cmmb-ldpc")},
        **{stem: each(stem) for stem in ("dvb-s2-ldpc-16200", "dvb-s2-ldpc-64800")},
        **dict.fromkeys((OTHER_CODES, *_WIDTHS), general),
    }


def search(links: Sequence[Link], build: Build) -> Found[Choice]:
    """Rank every choice on a few frames, drop those that are not robust, and measure the rest."""
    ranked, near = [_PLAIN, *_choices(build)], [_capacity_db(link) + 1.3 for link in links]
    for count in (len(ranked), _SHORTLIST):
        near = _thresholds(links, near, ranked[0].options(), build, _FEW_LLRS)
        efforts = {choice: _effort(links, near, choice, build) for choice in ranked[:count]}
        ranked = [*sorted(efforts, key=efforts.__getitem__), *ranked[count:]]
    frailty: dict[Choice, float] = {}
    for count, enough in ((_SHORTLIST, _SPUR_LOSS), (3 * _SHORTLIST, 1), (len(ranked), 0)):
        frailty |= {c: _frailty(links, near, c, build) for c in ranked[len(frailty) : count]}
        if (least := min(frailty.values())) <= enough:
            break
    bearable = max(_SPUR_LOSS, 1.25 * least) if least < 1 else least
    finalists = [choice for choice, lost in frailty.items() if lost <= bearable][:_FINALISTS]

    thresholds = {each: _thresholds(links, near, each.options(), build) for each in finalists}
    unlimited = [
        _thresholds(links, near, each.options(input_limit=0), build) for each in ranked[:2]
    ]
    best = np.min([*thresholds.values(), *unlimited], axis=0)

    def loss(choice: Choice) -> float:
        if choice not in thresholds:
            thresholds[choice] = _thresholds(links, near, choice.options(), build)
        return float(max(thresholds[choice] - best))

    chosen = min(finalists, key=loss)
    if chosen.input_shift == 0:
        coarser = [choice for choice in ranked if choice.input_shift][:_FINALISTS]
        robust = (choice for choice in coarser if _frailty(links, near, choice, build) <= bearable)
        chosen = min((each for each in robust if loss(each) <= _RANGE_DB), key=loss, default=chosen)
    return Found(chosen, thresholds[chosen], np.minimum(best, thresholds[chosen]).tolist())


def _choices(build: Build) -> Iterator[Choice]:
    """Yield each choice whose messages differ from those of all before it."""
    shifts, seen = (0, 1) if build.channel_bits > 4 else (1, 2), set()
    for choice in map(Choice._make, product(shifts, _SCALES, _ROUNDINGS)):
        scaled = (choice.scale * np.arange(build.message_max + 1) + choice.rounding) >> 4
        key = choice.input_shift, *scaled.clip(0).tolist()
        # An offset and a scale that are both strong silence the checks.
        if key not in seen and (choice.scale > 13 or choice.rounding > -16):
            seen.add(key)
            yield choice


def _frames(link: Link, llrs: int) -> int:
    """Return a number of frames with about so many LLRs."""
    return _LANES * max(1, round(llrs / link.code.mother_n / _LANES))


def _capacity_db(link: Link) -> float:
    rate = link.code_rate
    return 10 * log10((4**rate - 1) / (2 * rate))


def _thresholds(
    links: Sequence[Link],
    near: Sequence[float],
    options: Options,
    build: Build,
    llrs: int = _MANY_LLRS,
) -> list[float]:
    found = []
    for link, near_db in zip(links, near, strict=True):
        step_db = 0.05 if link.code.k > 10_000 else 0.1 if link.code.k > 1000 else 0.2
        frames = max(_frames(link, llrs), _LANES * (1 + (llrs > _FEW_LLRS)))
        model = fixed_point(link.code, options, build)
        found.append(link.threshold(model, near_db, frames, step_db))
    return found


def _effort(links: Sequence[Link], near: Sequence[float], choice: Choice, build: Build) -> float:
    """Iterations tell good choices from bad in far fewer frames than errors alone do."""
    effort = 0.0
    for link, ebn0_db in zip(links, near, strict=True):
        frames = link.frames(ebn0_db, _frames(link, _FEW_LLRS))
        decoded = fixed_point(link.code, choice.options(), build)(frames)
        effort += decoded.iterations.mean() + 20 * frames.wrong(decoded).mean()
    return effort


def _frailty(links: Sequence[Link], near: Sequence[float], choice: Choice, build: Build) -> float:
    """Return the largest share of frames lost to a spur, or over 1 if strong frames are spoilt."""
    link = links[0]
    strong = link.frames(near[0] + _FLOOR_DB, _frames(link, _MANY_LLRS))
    unstopped, stopped = (choice.options(stop=stop) for stop in ("none", "parity"))
    if spoilt := strong.wrong(fixed_point(link.code, unstopped, build)(strong)).mean():
        even_if_stopped = strong.wrong(fixed_point(link.code, stopped, build)(strong)).sum()
        return float(1 + spoilt + even_if_stopped)
    lost = []
    for link in links:
        frames = spurred_frames(link.code, _frames(link, _MANY_LLRS))
        decoded = fixed_point(link.code, choice.options(), build)(frames)
        lost.append(np.mean(frames.wrong(decoded) | ~decoded.passed))
    return float(max(lost))
