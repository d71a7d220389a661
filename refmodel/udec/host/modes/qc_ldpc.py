"""Quasi-cyclic LDPC frames, on the ring."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import ceil

from udec.builds import Build
from udec.builds.bank_assignment import Place, assign_banks, head_start
from udec.codes import LdpcCode
from udec.host import formats, stages
from udec.options import LdpcSettings

_WRITE_LATENCY = 6  # from a scatter's last beat to a read, beyond a cycle for each ASIP


def words(code: LdpcCode, settings: LdpcSettings, build: Build) -> Iterator[int]:
    """Yield the matrix: its sizes, its columns' places, and its edges round by round."""
    assignment = assign_banks(code, build)
    yield formats.MATRIX.pack(lifting=code.z, columns=code.columns, layers=code.layers)
    yield formats.exchange_word(settings)
    # A place has the same bits in both kinds of word. Packing it once saves most of the time.
    places = [formats.COLUMN.pack(**place._asdict()) for place in assignment.places]
    information, shift_field = formats.COLUMN["information"], formats.EDGE["shift"]
    ends_round, ends_layer = formats.EDGE["ends_round"], formats.EDGE["ends_layer"]
    for column, place in enumerate(places):
        yield place | information.pack(column in code.information_columns)
    circulants = code.edges.tolist()
    for rounds in assignment.rounds:
        for edges in rounds:
            for edge in edges:
                _, column, shift = circulants[edge]
                word = places[column] | shift_field.pack(shift)
                if edge == edges[-1]:
                    word |= ends_round.mask | ends_layer.pack(edges is rounds[-1])
                yield word


def packet_length(packet: Sequence[int]) -> int | None:
    """Count the words up to the end of the last layer, if that is there."""
    if len(packet) < len(formats.LDPC_PREAMBLE):
        return None
    matrix = formats.MATRIX.unpack(packet[formats.LDPC_PREAMBLE.index(formats.MATRIX)])
    edges = range(len(formats.LDPC_PREAMBLE) + matrix["columns"], len(packet))
    ends = [at + 1 for at in edges if formats.EDGE["ends_layer"].unpack(packet[at])]
    return ends[matrix["layers"] - 1] if 0 < matrix["layers"] <= len(ends) else None


def timing(code: LdpcCode, settings: LdpcSettings, build: Build) -> stages.FrameTiming:
    """Each round after the first adds a cycle to the packet."""
    return stages.FrameTiming(
        load=stages.load_cycles(stages.runs(code.z, build.ldpc_lanes) * code.columns, build),
        decode=_ring_cycles(code, settings.iterations, build),
        unload=stages.unload_cycles(code.k, code.z, build),
        configure=assign_banks(code, build).total_rounds - 1,
    )


def _ring_cycles(code: LdpcCode, iterations: int, build: Build) -> int:
    """Follow rtl/programs/ldpc.asm. The ring has no contention, so a closed form will do."""
    beats, asips = ceil(code.z / build.ldpc_lanes) + 1, build.asips
    assignment, circulants, writes = (
        assign_banks(code, build),
        code.edges.tolist(),
        asips + _WRITE_LATENCY,
    )

    def shifts(edges: Sequence[int]) -> dict[Place, int]:
        return {assignment.places[circulants[edge][1]]: circulants[edge][2] for edge in edges}

    # The numbers are the instructions and bubbles around each loop of beats.
    further_round = max(beats, asips + 3) + beats + 6
    iteration = sum(beats + (len(rounds) - 1) * further_round for rounds in assignment.rounds)
    for before, after in pairwise(assignment.rounds):
        ahead = head_start(shifts(before[-1]), shifts(after[0]), code.z, build.ldpc_lanes)
        iteration += max(7, writes - ahead)
    between, deciding = max(14, writes), max(14, writes) + build.column_slots * (beats + 3)
    return iterations * iteration + (iterations - 1) * between + deciding + asips + 8
