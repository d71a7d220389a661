"""The coverage of convolutional frames."""

from collections.abc import Iterator, Sequence
from itertools import product

from udec.builds import Build
from udec.codes import Code, Termination
from udec.host import Error, formats, isa
from udec.options import Start
from udec_tb.checking.observation import Observation
from udec_tb.coverage.classes import Point, Sample, point, size_class_of_bits
from udec_tb.coverage.request import Classified, Request
from udec_tb.stimulus.block_corners import CORNERS
from udec_tb.stimulus.convolutions import Blocking, Form, forms
from udec_tb.stimulus.modes import VITERBI

OPCODES, COUNTS = isa.VITERBI_OPCODES, isa.VITERBI_COUNTS
ERRORS = (Error.TRELLIS,)


def points(_codes: Sequence[Code], build: Build) -> Iterator[Point]:
    """Yield the points."""
    every = forms(build)
    lengths = ((form.constraint_length,) for form in every)
    yield point("constraint_lengths", "Of a convolutional code", lengths)
    yield point(
        "convolutions",
        "States that it runs with × outputs × ending",
        ((form.states, form.outputs, form.termination) for form in every),
    )
    yield point("starts", "The first state of a frame with a zero tail", zip(Start))
    outputs = product(range(build.max_outputs), (0, 1))
    yield point("inversions", "Output × whether it is inverted", outputs)
    yield point("blocks", "Corners of the way in which its frame is cut", zip(CORNERS))


def samples(seen: Observation, request: Request) -> Iterator[Sample]:
    """Yield a frame's bins."""
    fields = request.fields
    ending = Termination[formats.Ending(fields["ending"]).name]
    if ending is Termination.UNTERMINATED and fields["unknown_start"]:
        ending = Termination.CONTINUOUS
    form = Form(fields["constraint_length"], fields["outputs"], ending)
    cut = Blocking(
        seen.build, form, *map(fields.__getitem__, ("length", "block", "warm_up", "depth"))
    )
    if form.termination is Termination.ZERO_TAIL:
        yield "starts", (Start.UNKNOWN if fields["unknown_start"] else Start.ZERO,)
    for output in range(form.outputs):
        yield "inversions", (output, fields["inverted"] >> output & 1)
    yield "constraint_lengths", (form.constraint_length,)
    yield "convolutions", (form.states, form.outputs, form.termination)
    yield from (("blocks", (name,)) for name, corner in CORNERS.items() if corner.holds(cut))


def classify(request: Request, _codes: Sequence[Code], _build: Build) -> Classified:
    """All convolutional codes are one family."""
    return VITERBI.name, size_class_of_bits(request.fields["length"])
