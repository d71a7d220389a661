"""The coverage of quasi-cyclic LDPC frames."""

from collections.abc import Iterator, Sequence

from udec.builds import Build
from udec.codes import Code, LdpcCode
from udec.host import Error, formats, isa
from udec_tb.checking.observation import Observation
from udec_tb.coverage.classes import Point, Sample, point
from udec_tb.coverage.request import Classified, Request

OPCODES, COUNTS = isa.LDPC_OPCODES, isa.LDPC_COUNTS
ERRORS = (Error.MATRIX,)


def runs(z: int, build: Build) -> tuple[str, str]:
    """Say how a layer's checks divide into runs of lanes."""
    last_run = (z - 1) % build.ldpc_lanes + 1
    return "one run" if z == last_run else "several runs", f"{last_run} in the last"


def points(_codes: Sequence[Code], build: Build) -> Iterator[Point]:
    """Yield the points."""
    ways = (runs(z, build) for z in range(1, build.max_lifting + 1))
    yield point("runs", "An LDPC layer's runs × the checks in the last", ways)
    yield point("rounds", "Rounds in an LDPC layer", zip(range(1, build.column_slots + 1)))


def samples(seen: Observation, request: Request) -> Iterator[Sample]:
    """Yield a frame's bins."""
    yield "runs", runs(request.fields["lifting"], seen.build)
    rounds = {sum(edge["ends_round"] for edge in layer) for layer in _layers(request)}
    yield from (("rounds", (count,)) for count in rounds)


def classify(request: Request, codes: Sequence[Code], _build: Build) -> Classified:
    """Recognise a code by its lifting and its first layer."""
    seen = request.fields["lifting"], sorted(edge["shift"] for edge in next(_layers(request)))

    def describes(code: LdpcCode) -> bool:
        return (code.z, sorted(code.edges[code.edges[:, 0] == 0, 2].tolist())) == seen

    return request.recognised(codes, describes)


def _layers(request: Request) -> Iterator[list[dict[str, int]]]:
    edges = []
    for word in request.rest[request.fields["columns"] :]:
        edges.append(formats.EDGE.unpack(word))
        if edges[-1]["ends_layer"]:
            yield edges
            edges = []
