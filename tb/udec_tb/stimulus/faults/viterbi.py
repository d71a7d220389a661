"""Faults of the words that only a convolutional frame's control packet has."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import cast

from udec.builds import Build
from udec.codes import ConvolutionalCode
from udec.codes.generators import CONSTRAINT_LENGTHS, OUTPUTS
from udec.host import Error
from udec.host.formats import BLOCKS, CONVOLUTION, FRAME, GENERATORS, LEAST_DEPTH, Ending
from udec.options.request import STEP_MULTIPLE
from udec_tb.base.randomness import between
from udec_tb.stimulus.block_corners import CORNERS, find_blocking
from udec_tb.stimulus.convolutions import Blocking, Form, forms
from udec_tb.stimulus.faults.common import OF_ANY_CODE
from udec_tb.stimulus.faults.injectors import (
    Fault,
    Injector,
    Limit,
    Value,
    faults_of,
    reserved_bit,
    set_field,
)
from udec_tb.stimulus.frame import Frame
from udec_tb.stimulus.maker import Randomiser


def _on(allowed: Callable[[Form], bool], inject: Injector) -> Injector:
    """Corrupt a frame of one of these forms, in place of the one given."""

    def on_its_own_frame(_: Frame, rand: Randomiser) -> Frame:
        among = list(filter(allowed, forms(rand.build)))
        return inject(rand.frame(*find_blocking(rand, among)), rand)

    return on_its_own_frame


def _cut(frame: Frame, rand: Randomiser) -> Blocking:
    return Blocking.of(cast(ConvolutionalCode, frame.code), frame.options, rand.build)


def _generator(number: int, value: Value) -> Injector:
    return set_field(GENERATORS, GENERATORS.fields[number % 2].name, value, index=number // 2)


def _tap_beyond_the_register(number: int) -> Injector:
    return _on(
        lambda form: form.outputs > number and form.constraint_length < CONSTRAINT_LENGTHS[1],
        _generator(number, lambda frame, rand: 1 << _cut(frame, rand).form.constraint_length),
    )


def _surplus_generator(number: int) -> Injector:
    return _on(lambda form: form.outputs == number, _generator(number, 1))


def _surplus_inversion(number: int) -> Injector:
    return _on(lambda form: form.outputs == number, set_field(CONVOLUTION, "inverted", 1 << number))


def _off_the_multiple(name: str, by: int) -> Injector:
    value = set_field(BLOCKS, name, lambda frame, rand: _cut(frame, rand).chosen[name] + by)
    return _on(lambda _: True, value)


def _block_too_long(states: int, outputs: int) -> Injector:
    return _on(
        lambda form: (form.states, form.outputs, form.circular) == (states, outputs, False),
        set_field(BLOCKS, "block", lambda *both: _cut(*both).most("block") + STEP_MULTIPLE),
    )


def _circle_too_long(outputs: int) -> Injector:
    """Its blocks would hold it, if an ASIP's memory is the nearer limit."""

    def inject(_: Frame, rand: Randomiser) -> Frame:
        among = [form for form in forms(rand.build) if (form.states, form.outputs) == (64, outputs)]
        code, options = find_blocking(rand, among, CORNERS["the longest circle"])
        roomy = replace(options, block=Blocking.of(code, options, rand.build).most("block"))
        frame = rand.frame(code, roomy)
        return set_field(FRAME, "length", code.k + 1)(replace(frame, llrs=frame.llrs[:8]), rand)

    return inject


def _circle_of_two_parts(frame: Frame, rand: Randomiser) -> int:
    return _cut(frame, rand).part + 1


def _fewer_than(least: int) -> Value:
    return lambda _, rand: between(rand.rng, 0, least - 1)


def faults(build: Build) -> Iterator[Fault]:
    """Yield a fault for each reason for which the core refuses a convolutional frame."""
    outputs = range(OUTPUTS[0], min(build.max_outputs, 3) + 1)  # a row holds four steps, or two
    state_counts = sorted({form.states for form in forms(build)})
    injectors = {
        Error.TRELLIS: [
            # With no taps, nothing else can refuse it.
            *(
                _untapped(set_field(CONVOLUTION, name, value))
                for name, least, most in (
                    ("constraint_length", CONSTRAINT_LENGTHS[0], build.max_constraint),
                    ("outputs", OUTPUTS[0], build.max_outputs),
                )
                for value in (least - 1, _fewer_than(least - 1), most + 1)
            ),
            set_field(CONVOLUTION, "ending", max(Ending) + 1),
            *map(_surplus_inversion, range(OUTPUTS[0], min(build.max_outputs + 1, OUTPUTS[1]))),
            *map(reserved_bit, (CONVOLUTION, GENERATORS)),
            *map(_tap_beyond_the_register, range(build.max_outputs)),
            *map(_surplus_generator, range(OUTPUTS[0], min(build.max_outputs + 1, OUTPUTS[1]))),
        ],
        Error.OPTION: [
            *(_off_the_multiple(field.name, by) for field in BLOCKS.fields for by in (1, 2)),
            set_field(BLOCKS, "block", 0),
            set_field(BLOCKS, "depth", LEAST_DEPTH - STEP_MULTIPLE),
            *(_block_too_long(states, outputs[-1]) for states in state_counts),
        ],
        Error.LENGTH: [
            *map(_circle_too_long, outputs),
            _on(lambda form: form.circular, set_field(FRAME, "length", _circle_of_two_parts)),
        ],
    }
    yield from faults_of(OF_ANY_CODE)
    yield from faults_of(injectors)


def limits(frame: Frame, build: Build) -> Iterator[Limit]:
    """Yield the fields of a frame's packet that have a largest value."""
    code = cast(ConvolutionalCode, frame.code)
    cut = Blocking.of(code, frame.options, build)
    yield Limit(BLOCKS, "block", cut.most("block"), Error.OPTION)
    for field in GENERATORS.fields:
        yield Limit(GENERATORS, field.name, 2 * code.states - 1, Error.TRELLIS)
    if cut.form.circular:
        yield Limit(FRAME, "length", 4 * build.symbol_rows, Error.LENGTH)


def _untapped(inject: Injector) -> Injector:
    return lambda frame, rand: inject(replace(frame, control=(*frame.control[:-2], 0, 0)), rand)
