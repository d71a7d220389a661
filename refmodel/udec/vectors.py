"""Stimulus and expected output as `$readmemh` files, for a bench in any simulator."""

import os
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory

from udec import iss
from udec.builds import Build
from udec.decoders.arithmetic import as_port_bytes
from udec.errors import UdecError
from udec.host import ControlStream, Program, control_beats, formats
from udec.host.program_file import write_lines
from udec.ports import Frame, decision_packet, specified, status_packet

__all__ = ["Frame", "write_vectors"]

VECTORS_VERSION = 1
_FIELDS = {
    "writes": "{awaddr, wdata}",
    "control": "{tlast, tdata}",
    "llrs": "{tlast, tkeep, tdata}",
    "bits": "{tlast, tid, tkeep, tdata}",
    "status": "{tlast, tdata}; the last word, the cycles, is not predicted",
}
_WORD_BYTES = 4
_IDS = 1 << formats.HEADER["frame_id"].width


def write_vectors(
    folder: str | os.PathLike[str],
    frames: Iterable[Frame],
    build: Build,
    program: Program | None = None,
) -> int:
    """Write the files of these frames into a folder, and return how many frames there were.

    Frames have the ids 1, 2 and so on. If one is refused, the folder's earlier files stay.
    """
    folder = Path(folder)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(dir=folder) as draft:
            count = _write(Path(draft), frames, build, program)
            for name in (*_FIELDS, "index"):
                Path(draft, f"{name}.hex").replace(folder / f"{name}.hex")
    except OSError as error:
        raise UdecError(f"cannot write into {folder}: {error.strerror}") from None
    return count


def _write(folder: Path, frames: Iterable[Frame], build: Build, program: Program | None) -> int:
    stream, sizes = ControlStream(build), Counter[str]()
    with ExitStack() as stack:
        files = {
            name: stack.enter_context((folder / f"{name}.hex").open("w", encoding="ascii"))
            for name in _FIELDS
        }
        for name, fields in _FIELDS.items():
            files[name].write(_title(fields))
        writes = write_lines(program) if program else []
        files["writes"].writelines(writes)
        for number, frame in enumerate(frames, start=1):
            sizes["frames"] = number
            for name, lines in _frame_lines(frame, number % _IDS, stream, build, program).items():
                files[name].writelines([f"// frame {number}: {_plain(frame.code.name)}\n", *lines])
                sizes[name] += len(lines)
    if not sizes:
        raise UdecError("there are no frames to write")

    sizes["writes"] = len(writes)
    index = {
        "version": VECTORS_VERSION,
        "beat_bytes": build.beat_bytes,
        "table_buses": build.table_buses,
        "frames": sizes["frames"],
        **{f"words in {name}.hex": sizes[name] for name in _FIELDS},
    }
    rows = "".join(f"{value:08x} // {name}\n" for name, value in index.items())
    (folder / "index.hex").write_text(
        _title(f"for build {_plain(build.name)}") + rows, encoding="ascii"
    )
    return sizes["frames"]


def _title(text: str) -> str:
    return f"// UDec vectors, version {VECTORS_VERSION}: {text}\n"


def _plain(name: str) -> str:
    """A code or a build can be named after its file, and a comment must stay one line of ASCII."""
    return name.encode("unicode_escape").decode()


def _frame_lines(
    frame: Frame, frame_id: int, stream: ControlStream, build: Build, program: Program | None
) -> dict[str, list[str]]:
    result = iss.run_frame(program, *frame, build) if program else specified(frame, build)
    packets = stream.frame(frame.code, frame.options, frame_id).in_order()
    control = (
        beat
        for packet in packets
        for beat in _beats(control_beats(packet, build), _WORD_BYTES * build.table_buses)
    )
    llrs = _beats(as_port_bytes(frame.code, frame.llrs).tobytes(), build.beat_bytes)
    bits = _beats(decision_packet(result, soft=frame.options.soft), build.beat_bytes)
    *words, cycles = status_packet(result, frame_id)
    return {
        "control": [f"{last}_{data}\n" for last, _, data in control],
        "llrs": [f"{last}_{keep}_{data}\n" for last, keep, data in llrs],
        "bits": [f"{last}_{frame_id:04x}_{keep}_{data}\n" for last, keep, data in bits],
        "status": [*(f"0_{word:08x}\n" for word in words), f"1_{cycles:08x}\n"],
    }


def _beats(packet: bytes, width: int) -> Iterator[tuple[int, str, str]]:
    """Yield each beat's TLAST, and its TKEEP and TDATA in hex. The first byte is the lowest."""
    for at in range(0, len(packet), width):
        data = packet[at : at + width]
        keep = f"{(1 << len(data)) - 1:0{width // 4}x}"
        yield int(at + width >= len(packet)), keep, data.ljust(width, b"\0")[::-1].hex()
