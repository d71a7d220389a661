"""The coverage of quasi-cyclic LDPC frames."""

from collections.abc import Iterator, Sequence
from itertools import compress, product

from udec.builds import Build
from udec.codes import Code, LdpcCode
from udec.decoders.arithmetic import HEAVY_DEGREE
from udec.host import Error, formats, isa
from udec.options import CheckNode
from udec_tb.checking.observation import Observation
from udec_tb.coverage.classes import Point, Sample, point
from udec_tb.coverage.request import Classified, Request
from udec_tb.stimulus.matrices import ENGINE_TRAITS

OPCODES, COUNTS = isa.LDPC_OPCODES, isa.LDPC_COUNTS
ERRORS = (Error.MATRIX,)
HEAVY = "a heavy layer"


def runs(z: int, build: Build) -> tuple[str, str]:
    """Say how a layer's checks divide into runs of lanes."""
    last_run = (z - 1) % build.ldpc_lanes + 1
    return "one run" if z == last_run else "several runs", f"{last_run} in the last"


def points(_codes: Sequence[Code], build: Build) -> Iterator[Point]:
    """Yield the points."""
    ways = (runs(z, build) for z in range(1, build.max_lifting + 1))
    yield point("runs", "An LDPC layer's runs × the checks in the last", ways)
    rounds = range(1, 1 if build.has_engine else build.column_slots + 1)
    yield point("rounds", "Rounds in an LDPC layer", zip(rounds))
    traits = (*ENGINE_TRAITS, *[HEAVY] * (build.max_degree >= HEAVY_DEGREE)) * build.has_engine
    meaning = "What the engine's matrix has × its check node"
    yield point("engine_matrices", meaning, product(traits, CheckNode))
    asips = range(1, -(-build.max_lifting // build.engine_lanes) * build.has_engine + 1)
    yield point("engine_asips", "The ASIPs whose lanes a frame uses", zip(asips))


def samples(seen: Observation, request: Request) -> Iterator[Sample]:
    """Yield a frame's bins."""
    yield "runs", runs(request.fields["lifting"], seen.build)
    rounds = {sum(edge["ends_round"] for edge in layer) for layer in _layers(request)}
    yield from (("rounds", (count,)) for count in rounds)
    node = CheckNode.THREE_MIN if request.fields["three_min"] else CheckNode.MIN_SUM
    yield from (("engine_matrices", (trait, node)) for trait in _traits(request))
    yield "engine_asips", (-(-request.fields["lifting"] // seen.build.engine_lanes),)


def _traits(request: Request) -> Iterator[str]:
    fields, layers = request.fields, list(_layers(request))
    columns = [formats.COLUMN.unpack(word) for word in request.rest[: fields["columns"]]]
    places = [{(it["node"], it["bank"], it["slot"]) for it in layer} for layer in layers]
    interleaved = {it["information"] for it in columns if it["followers"]}
    has = (
        sum(map(len, places)) < sum(map(len, layers)),
        any(it["masked"] for layer in layers for it in layer),
        0 in interleaved,
        1 in interleaved,
        fields["lifting"] * sum(it["information"] for it in columns) > fields["length"],
        max(map(len, layers)) >= HEAVY_DEGREE,
    )
    return compress((*ENGINE_TRAITS, HEAVY), has)


def classify(request: Request, codes: Sequence[Code], _build: Build) -> Classified:
    """Recognise a code by its lifting and the standard's first layer, which may come last."""
    first, *_, last = 2 * [sorted(edge["shift"] for edge in layer) for layer in _layers(request)]

    def describes(code: LdpcCode) -> bool:
        ends = [code.edges[code.edges[:, 0] == at, 2].tolist() for at in (0, code.layers - 1)]
        return code.z == request.fields["lifting"] and any(sorted(e) in (first, last) for e in ends)

    return request.recognised(codes, describes)


def _layers(request: Request) -> Iterator[list[dict[str, int]]]:
    edges = []
    for word in request.rest[request.fields["columns"] :]:
        edges.append(formats.EDGE.unpack(word))
        if edges[-1]["ends_layer"]:
            yield edges
            edges = []
