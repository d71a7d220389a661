"""Quasi-cyclic LDPC frames, on the block-parallel engine."""

from collections import Counter
from collections.abc import Iterator

from udec.builds import Build
from udec.builds.bank_assignment import places_in_turn
from udec.codes import LdpcCode
from udec.codes.block_form import followers_of, masked_of
from udec.host import formats, stages
from udec.host.modes import qc_ldpc
from udec.options import CheckNode, LdpcSettings

packet_length = qc_ldpc.packet_length

_LEAD = 3  # cycles between a layer's last gather and its first scatter
_REFETCH = 3  # and more before a further diagonal's
_WRITTEN = 2  # from a scatter until its column may be gathered
_START_AND_END = 17  # of a frame, beside its sweeps and a cycle for each information column


def words(code: LdpcCode, settings: LdpcSettings, build: Build) -> Iterator[int]:
    """Yield the matrix: its sizes, its columns, and its circulants layer by layer."""
    three_min = formats.EXCHANGE.pack(three_min=settings.check_node is CheckNode.THREE_MIN)
    yield formats.MATRIX.pack(lifting=code.z, columns=code.columns, layers=code.layers)
    yield formats.exchange_word(settings) | three_min
    places = [formats.COLUMN.pack(**at._asdict()) for at in places_in_turn(code.columns, build)]
    information, masked = set(code.information_columns), masked_of(code)
    for column, followers in enumerate(followers_of(code)):
        kind = formats.COLUMN.pack(information=column in information, followers=followers)
        yield places[column] | kind
    for layer, circulants in enumerate(circulants_in_turn(code)):
        for left, (column, shift) in zip(range(len(circulants))[::-1], circulants, strict=True):
            yield places[column] | formats.EDGE.pack(
                shift=shift,
                ends_round=not left,
                ends_layer=not left,
                masked=(layer, column, shift) == masked,
            )


def circulants_in_turn(code: LdpcCode) -> list[list[tuple[int, int]]]:
    """Return each layer's (column, shift), in an order that saves waiting and changes no value.

    Blocks of several diagonals come first, since the next layer waits for them. Then a column goes
    early if the next layer has it, and late if the layer before has.
    """
    layers: list[list[tuple[int, int]]] = [[] for _ in range(code.layers)]
    for layer, column, shift in code.edges.tolist():
        layers[layer].append((column, shift))
    counts = [Counter(column for column, _ in layer) for layer in layers]
    for at, layer in enumerate(layers):
        before, own, after = counts[at - 1], counts[at], counts[(at + 1) % len(layers)]
        rank = {column: (own[column] < 2, (column in before) - (column in after)) for column in own}
        layer[:] = [edge for _, edge in sorted((rank[edge[0]], edge) for edge in layer)]
    return layers


def timing(code: LdpcCode, settings: LdpcSettings, build: Build) -> stages.FrameTiming:
    """Interleaved information leaves a bit a cycle."""
    information = len(code.information_columns)
    piece = 1 if followers_of(code)[code.information_columns[0]] else code.z
    return stages.FrameTiming(
        load=stages.load_cycles(list(_groups(code, build.ldpc_lanes)), build),
        decode=_sweep_cycles(code, settings.iterations) + information + _START_AND_END,
        unload=stages.unload_cycles(information * code.z, piece, build),
    )


def _groups(code: LdpcCode, lanes: int) -> Iterator[int]:
    """Yield the LLRs that udec_group_dealer.sv claims in each cycle."""
    followers, column = followers_of(code), 0
    while column < code.columns:
        size = followers[column] + 1
        for places in stages.runs(code.z, lanes):
            yield from [places] if size == 1 else stages.runs(size, lanes) * places
            yield from [0] * (size + 1 if size > 1 else 0)
        column += size


def _sweep_cycles(code: LdpcCode, iterations: int) -> int:
    """Follow udec_circulant_scheduler.sv, up to its last scatter."""
    layers = [[column for column, _ in layer] for layer in circulants_in_turn(code)]
    readable = [0] * code.columns
    now = may_open = may_end = scattered = 0
    for _ in range(iterations):
        for columns in layers:
            now = max(now, may_open - 1)
            for column in columns:
                now = max(now + 1, readable[column])
            now = max(now, may_end)
            scattered = now + _LEAD
            for at, column in enumerate(columns):
                scattered += 1
                if column in columns[:at]:
                    scattered += _REFETCH
                    may_open = scattered - 1
                readable[column] = scattered + _WRITTEN
            may_end = scattered - _LEAD
    return scattered
