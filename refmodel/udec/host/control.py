"""The configuration compiler: a code and its options become a control packet."""

from collections.abc import Iterator, Sequence
from typing import cast

from udec.builds import Build
from udec.builds.bank_assignment import Dealing, deal
from udec.codes import Code, ConvolutionalCode, LdpcCode, SparseCode, TurboCode
from udec.codes.trellis import BUILT_IN_TRELLISES
from udec.host import formats
from udec.host.recurrence import Recurrence, fit_recurrence
from udec.host.table import Table, compile_table
from udec.options import (
    LdpcSettings,
    Options,
    Schedule,
    Settings,
    Start,
    TurboSettings,
    ViterbiSettings,
    as_configured,
    resolve,
)


def control_words(code: Code, options: Options, build: Build, frame_id: int = 0) -> list[int]:
    """Compile the 32-bit words to send on the control stream ahead of one frame.

    If `compile_table` gives a table for the frame, these words name it, and it must be loaded.
    Raises `UdecError` if `build` cannot hold the frame.
    """
    code, table = as_configured(code, options, build), compile_table(code, options, build)
    settings: Settings
    if isinstance(code, TurboCode):
        settings = resolve(code, options, build)
        words = _turbo_words(code, settings, table)
    elif isinstance(code, ConvolutionalCode):
        settings = resolve(code, options, build)
        words = _convolutional_words(code, settings)
    else:
        settings = resolve(code, options, build)
        if isinstance(code, LdpcCode):
            words = _ldpc_words(code, settings, deal(code, build))
        else:
            words = _any_matrix_words(code, settings, cast(Table, table))
    mode = formats.Mode.named(code.mode)
    return [
        formats.HEADER.pack(frame_id=frame_id, mode=mode, version=formats.CONTROL_VERSION),
        formats.FRAME.pack(
            length=code.k, iterations=settings.iterations, input_shift=settings.input_shift
        ),
        *words,
    ]


def _shared_exchange(settings: TurboSettings | LdpcSettings) -> int:
    high, low = divmod(settings.input_limit, 1 << formats.EXCHANGE["limit_low"].width)
    return formats.EXCHANGE.pack(
        limit_high=high,
        limit_low=low,
        scale=settings.scale,
        rounding=settings.rounding,
        check=formats.Check[settings.stop.name],
        soft=settings.soft,
    )


def _ldpc_words(code: LdpcCode, settings: LdpcSettings, dealing: Dealing) -> Iterator[int]:
    yield formats.MATRIX.pack(lifting=code.z, columns=code.columns, layers=code.layers)
    yield _shared_exchange(settings)
    # A place has the same bits in both kinds of word. Packing it once saves most of the time.
    places = [formats.COLUMN.pack(**place._asdict()) for place in dealing.places]
    information, shift_field = formats.COLUMN["information"], formats.EDGE["shift"]
    ends_round, ends_layer = formats.EDGE["ends_round"], formats.EDGE["ends_layer"]
    for column, place in enumerate(places):
        yield place | information.pack(column in code.information_columns)
    circulants = code.edges.tolist()
    for rounds in dealing.rounds:
        for edges in rounds:
            for edge in edges:
                _, column, shift = circulants[edge]
                word = places[column] | shift_field.pack(shift)
                if edge == edges[-1]:
                    word |= ends_round.mask | ends_layer.pack(edges is rounds[-1])
                yield word


def _any_matrix_words(code: SparseCode, settings: LdpcSettings, table: Table) -> Iterator[int]:
    yield from (table.shares, _shared_exchange(settings), table.id)
    yield formats.CODEWORD.pack(llrs=code.mother_n)


def _convolutional_words(code: ConvolutionalCode, settings: ViterbiSettings) -> Iterator[int]:
    yield formats.CONVOLUTION.pack(
        constraint_length=code.constraint_length,
        outputs=code.outputs,
        ending=formats.Ending.of(code.termination),
        unknown_start=settings.start is Start.UNKNOWN,
        inverted=inversion_mask(code),
    )
    yield formats.BLOCKS.pack(block=settings.block, warm_up=settings.warm_up, depth=settings.depth)
    generators = (*code.generators, 0, 0)
    yield from (
        formats.GENERATORS.pack(first=generators[i], second=generators[i + 1]) for i in (0, 2)
    )


def inversion_mask(code: ConvolutionalCode) -> int:
    """Return a bit for each output that is inverted, the first generator's lowest."""
    return sum(flag << output for output, flag in enumerate(code.inverted))


def _turbo_words(code: TurboCode, settings: TurboSettings, table: Table | None) -> Iterator[int]:
    own_trellis = code.trellis not in BUILT_IN_TRELLISES or code.joint_tail
    trellis = [trellis_word(code)] if own_trellis else []
    yield formats.SCHEDULE.pack(
        sub_block=settings.sub_block(code),
        window=settings.window,
        shuffled=settings.schedule is Schedule.SHUFFLED,
        from_table=code.table,
        one_parity=code.double_binary and code.trellis.parity_bits == 1,
        bit_level=settings.bit_level,
        own_trellis=own_trellis,
    )
    swap = int(code.swap[0]) | int(code.swap[1]) << 1
    exchange = _shared_exchange(settings) | formats.EXCHANGE.pack(swap=swap)
    if table:
        yield from (exchange, *trellis, table.id)
        return
    recurrences = [fit_recurrence(code, decoder) for decoder in (0, 1)]
    yield exchange | formats.EXCHANGE.pack(
        last_step_0=len(recurrences[0].steps) - 1, last_step_1=len(recurrences[1].steps) - 1
    )
    yield from trellis
    for recurrence in recurrences:
        yield from _recurrence_words(recurrence)


def trellis_word(code: TurboCode) -> int:
    """Pack a turbo code's polynomials, and how its codeword differs from the plainest layout."""
    trellis = code.trellis
    return formats.TRELLIS.pack(
        feedback=_packed(trellis.feedback),
        **{f"parity_{i}": _packed(parity) for i, parity in enumerate(trellis.parities)},
        b_taps=_packed(trellis.input_taps[1]) if code.double_binary else 0,
        unsent=sum(1 << i for i in range(trellis.parity_bits) if i not in code.second_parities),
        joint_tail=code.joint_tail,
    )


def _packed(coefficients: Sequence[int]) -> int:
    return int("".join(map(str, coefficients)), 2)


def _recurrence_words(recurrence: Recurrence) -> list[int]:
    values = (recurrence.address, recurrence.difference, *recurrence.steps)
    words = [formats.LANES.pack(lane_0=lane_0, lane_1=lane_1) for lane_0, lane_1 in values]
    return words + [0] * (formats.RECURRENCE_WORDS - len(words))
