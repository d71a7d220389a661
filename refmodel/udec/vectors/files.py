"""Stimulus and expected output as `$readmemh` files, for a bench in any simulator."""

import os
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack
from pathlib import Path

from udec import iss
from udec.builds import Build
from udec.decoders import fixed
from udec.decoders.arithmetic import as_quantised
from udec.errors import UdecError
from udec.host import ControlStream, Program, control_beats, formats
from udec.host.program_file import write_lines
from udec.support.text import in_ascii
from udec.support.writing import Drafts, check_ours, writing_to
from udec.vectors.ports import Frame, beats, decision_packet, expected_status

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
    A file that UDec did not make is never replaced.
    """
    folder = Path(folder)
    paths = {name: folder / f"{name}.hex" for name in (*_FIELDS, "index")}
    for path in paths.values():
        check_ours(path, "// UDec ")
    with writing_to(folder), Drafts() as drafts:
        drafts.make_folder(folder)
        drafted = {name: drafts.draft(path) for name, path in paths.items()}
        return _write(drafted, frames, build, program)


def _write(
    paths: Mapping[str, Path], frames: Iterable[Frame], build: Build, program: Program | None
) -> int:
    stream, sizes = ControlStream(build), Counter[str]()
    with ExitStack() as stack:
        files = {
            name: stack.enter_context(paths[name].open("w", encoding="ascii")) for name in _FIELDS
        }
        for name, fields in _FIELDS.items():
            files[name].write(_title(fields))
        writes = write_lines(program) if program else []
        files["writes"].writelines(writes)
        for number, frame in enumerate(frames, start=1):
            sizes["frames"] = number
            for name, lines in _frame_lines(frame, number % _IDS, stream, build, program).items():
                files[name].write(f"// frame {number}: {in_ascii(frame.code.name)}\n")
                files[name].writelines(lines)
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
    paths["index"].write_text(_title(f"for build {in_ascii(build.name)}") + rows, encoding="ascii")
    return sizes["frames"]


def _title(text: str) -> str:
    return f"// UDec vectors, version {VECTORS_VERSION}: {text}\n"


def _frame_lines(
    frame: Frame, frame_id: int, stream: ControlStream, build: Build, program: Program | None
) -> dict[str, list[str]]:
    result = iss.run_frame(program, *frame, build) if program else fixed.trace_frame(*frame, build)
    packets = stream.frame(frame.code, frame.options, frame_id).in_order()
    control = (
        beat
        for packet in packets
        for beat in _beats(control_beats(packet, build), _WORD_BYTES * build.table_buses)
    )
    llrs = _beats(as_quantised(frame.code, frame.llrs).tobytes(), build.beat_bytes)
    bits = _beats(decision_packet(result, soft=frame.options.soft), build.beat_bytes)
    status = vars(expected_status(result, frame_id)) | {"version": formats.STATUS_VERSION}
    *words, cycles = (
        sum(field.pack(status[field.name]) for field in word.fields)
        for word in formats.STATUS_PACKET
    )
    return {
        "control": [f"{last}_{data}\n" for last, _, data in control],
        "llrs": [f"{last}_{keep}_{data}\n" for last, keep, data in llrs],
        "bits": [f"{last}_{frame_id:04x}_{keep}_{data}\n" for last, keep, data in bits],
        "status": [*(f"0_{word:08x}\n" for word in words), f"1_{cycles:08x}\n"],
    }


def _beats(packet: bytes, width: int) -> Iterator[tuple[int, str, str]]:
    """Yield each beat's TLAST, and its TKEEP and TDATA in hex. The first byte is the lowest."""
    for data, last in beats(packet, width):
        keep = f"{(1 << len(data)) - 1:0{width // 4}x}"
        yield int(last), keep, data.ljust(width, b"\0")[::-1].hex()
