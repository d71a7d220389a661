"""The configuration compiler: a code and its options become a control packet."""

from udec.builds import Build
from udec.codes import TurboCode
from udec.host import formats
from udec.host.recurrence import Recurrence, fit_recurrence
from udec.options import Options, Schedule, resolve


def control_words(code: TurboCode, options: Options, build: Build, frame_id: int = 0) -> list[int]:
    """Compile the 32-bit words to send on the control stream ahead of one frame.

    Raises `UdecError` if `build` cannot hold the frame.
    """
    settings = resolve(code, options, build)
    recurrences = [fit_recurrence(code, decoder) for decoder in (0, 1)]
    mode = formats.Mode.DOUBLE_BINARY_TURBO if code.double_binary else formats.Mode.BINARY_TURBO
    return [
        formats.HEADER.pack(frame_id=frame_id, mode=mode, version=formats.CONTROL_VERSION),
        formats.FRAME.pack(
            length=code.k, iterations=settings.iterations, input_shift=settings.input_shift
        ),
        formats.SCHEDULE.pack(
            sub_block=-(-code.symbols // settings.asips),
            window=settings.window,
            shuffled=settings.schedule is Schedule.SHUFFLED,
        ),
        formats.EXCHANGE.pack(
            scale=settings.scale,
            rounding=settings.rounding,
            swap=int(code.swap[0]) | int(code.swap[1]) << 1,
            last_step_0=len(recurrences[0].steps) - 1,
            last_step_1=len(recurrences[1].steps) - 1,
        ),
        *(word for recurrence in recurrences for word in _recurrence_words(recurrence)),
    ]


def _recurrence_words(recurrence: Recurrence) -> list[int]:
    values = (recurrence.address, recurrence.difference, *recurrence.steps)
    words = [formats.LANES.pack(lane_0=lane_0, lane_1=lane_1) for lane_0, lane_1 in values]
    return words + [0] * (formats.RECURRENCE_WORDS - len(words))
