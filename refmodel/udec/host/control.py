"""The configuration compiler: a code and its options become a control packet, and any table."""

from udec.builds import Build
from udec.codes import Code
from udec.host import formats
from udec.host.modes import TABLES, compiler_of
from udec.host.table import Table
from udec.options import Options, as_configured, resolve


def control_words(code: Code, options: Options, build: Build, frame_id: int = 0) -> list[int]:
    """Compile the 32-bit words to send on the control stream ahead of one frame.

    If `compile_table` gives a table for the frame, these words name it, and it must be loaded.
    Raises `UdecError` if `build` cannot hold the frame.
    """
    code = as_configured(code, options, build)
    settings, mode = resolve(code, options, build), formats.Mode.named(code.mode)
    return [
        formats.HEADER.pack(frame_id=frame_id, mode=mode, version=formats.CONTROL_VERSION),
        formats.FRAME.pack(
            length=code.k, iterations=settings.iterations, input_shift=settings.input_shift
        ),
        *compiler_of(mode, build).words(code, settings, build),
    ]


def compile_table(code: Code, options: Options, build: Build) -> Table | None:
    """Return the table that must be loaded for such a frame, or None if it needs none.

    Raises `UdecError` if `build` cannot hold the frame.
    """
    code = as_configured(code, options, build)
    settings, table = resolve(code, options, build), TABLES.get(formats.Mode.named(code.mode))
    return table(code, settings, build) if table else None
