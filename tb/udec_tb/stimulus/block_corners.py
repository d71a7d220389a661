"""The awkward ways in which a convolutional frame divides into blocks and parts."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from udec.codes import ConvolutionalCode
from udec.errors import UdecError
from udec.host.formats import LEAST_DEPTH, MAX_OVERLAP
from udec.options import Options
from udec.options.request import STEP_MULTIPLE
from udec_tb.base.randomness import between, pick
from udec_tb.stimulus.convolutions import Blocking, Form, random_convolution, random_steps
from udec_tb.stimulus.maker import Randomiser

_TRIES = 200


class Corner(NamedTuple):
    """How to tell a corner, and a change that is likely to put a frame in it."""

    holds: Callable[[Blocking], bool]
    move: Callable[[Blocking], Blocking] = lambda cut: cut


def _ends_after_a_block(beyond: int) -> Corner:
    """The trellis ends this many steps after the first block's depth does."""

    def missing(cut: Blocking) -> int:
        return cut.block + cut.depth + beyond - cut.steps

    return Corner(
        lambda cut: not cut.form.circular and cut.k > cut.block and missing(cut) == 0,
        lambda cut: cut._replace(k=cut.k + missing(cut)),
    )


def _fills_with(name: str) -> Corner:
    """An option is as large as it can be, and some block has all the steps that it asks for."""

    def move(cut: Blocking) -> Blocking:
        # Short blocks would each repeat the long overlap.
        cut = cut._replace(block=cut.block + 24)
        cut = cut.changed(name, cut.most(name))
        return cut._replace(k=cut.k + (0 if cut.form.circular and name != "block" else span(cut)))

    def span(cut: Blocking) -> int:
        first_whole = -(-cut.warm_up // cut.block) * cut.block
        return first_whole + cut.block + cut.depth

    def holds(cut: Blocking) -> bool:
        whole = cut.k >= (cut.block if cut.form.circular else span(cut))
        return whole and not cut.changed(name, cut.chosen[name] + STEP_MULTIPLE).fits

    return Corner(holds, move)


def _with_roomy_blocks(cut: Blocking) -> Blocking:
    return cut._replace(block=cut.most("block"))


def _longest_circle(cut: Blocking) -> Blocking:
    k = _with_roomy_blocks(cut).longest_circle
    return cut._replace(k=k, block=STEP_MULTIPLE * -(-k // (STEP_MULTIPLE * cut.build.asips)))


def _is_longest_circle(cut: Blocking) -> bool:
    longer = _with_roomy_blocks(cut)._replace(k=cut.k + 1)
    return cut.form.circular and not longer.fits


CORNERS = {
    "the shortest frame": Corner(
        lambda cut: cut.k == cut.form.fewest_bits, lambda cut: cut._replace(k=cut.form.fewest_bits)
    ),
    "the shortest block": Corner(
        lambda cut: cut.k > cut.block == STEP_MULTIPLE,
        lambda cut: cut._replace(block=STEP_MULTIPLE, k=cut.k // 4),
    ),
    "the longest block": _fills_with("block"),
    "no warm-up": Corner(
        lambda cut: cut.k > cut.block and cut.warm_up == 0, lambda cut: cut._replace(warm_up=0)
    ),
    "the longest warm-up": _fills_with("warm_up"),
    "a warm-up that just reaches the start": Corner(
        lambda cut: not cut.form.circular and cut.k > cut.warm_up == cut.block,
        lambda cut: cut._replace(warm_up=cut.block),
    ),
    "the least depth": Corner(
        lambda cut: cut.k > cut.block and cut.depth == LEAST_DEPTH,
        lambda cut: cut._replace(depth=LEAST_DEPTH),
    ),
    "the longest depth": _fills_with("depth"),
    "a depth that just reaches the end": _ends_after_a_block(0),
    "a depth that just misses the end": _ends_after_a_block(1),
    "several laps of a circle": Corner(
        lambda cut: cut.form.circular and 2 * cut.k < min(cut.warm_up, cut.depth),
        lambda cut: cut._replace(k=cut.form.fewest_bits + cut.k % 8),
    ),
    "the longest circle": Corner(
        _is_longest_circle, lambda cut: _longest_circle(cut) if cut.form.circular else cut
    ),
    "whole parts": Corner(
        lambda cut: cut.k > cut.part and cut.k % cut.part == 0,
        lambda cut: cut._replace(k=2 * cut.part),
    ),
    "a last part of one bit": Corner(
        lambda cut: cut.k > cut.part and cut.k % cut.part == 1,
        lambda cut: cut._replace(k=cut.part + 1),
    ),
}
ANYWHERE = Corner(lambda _: True)

FULL_OVERLAP = Corner(
    lambda cut: cut.k > 2 * MAX_OVERLAP + cut.part,
    lambda cut: cut._replace(
        k=cut.k + 2 * MAX_OVERLAP + 48 * cut.build.asips,
        block=48,
        warm_up=MAX_OVERLAP,
        depth=min(MAX_OVERLAP, cut._replace(block=48, warm_up=MAX_OVERLAP).most("depth")),
    ),
)
"""Two parts share as many steps as they can."""


def in_parts(parts: int) -> Corner:
    """Return the corner of the frames that stream through in this many short parts."""

    def move(cut: Blocking) -> Blocking:
        short = cut._replace(block=min(cut.block, 12), warm_up=min(cut.warm_up, 16))
        return short._replace(k=parts * short.part - cut.k % short.part, depth=min(cut.depth, 16))

    return Corner(lambda _: True, move)


def find_blocking(
    rand: Randomiser, among: Sequence[Form], corner: Corner = ANYWHERE
) -> tuple[ConvolutionalCode, Options]:
    """Draw a code of one of these forms and its options, in a corner and otherwise small."""
    rng = rand.rng
    for _ in range(_TRIES):
        block, warm_up, depth = (
            random_steps(rng, name, most)
            for name, most in (("block", 16), ("warm_up", 24), ("depth", 24))
        )
        k = between(rng, 1, block * rand.build.asips)
        cut = corner.move(Blocking(rand.build, pick(rng, among), k, block, warm_up, depth))
        if cut.fits and corner.holds(cut):
            code = random_convolution(rng, cut.form, cut.k)
            return code, rand.options(code, **cut.chosen, input_shift=pick(rng, (0, 1)))
    raise UdecError(f"build {rand.build.name} holds no convolutional frame in that corner")
