"""The format of a results file: JSON lines, of which the first says what was measured."""

import json
import os
from dataclasses import asdict, dataclass, field, fields
from math import inf
from typing import Any, BinaryIO, TypeVar, get_origin

from udec.channel import EBN0_LIMIT_DB
from udec.error_rate import ErrorCount
from udec.errors import UdecError
from udec.support.text import reading
from udec.sweeps.curve import Description, Point

FORMAT = "udec-ber"
FORMAT_VERSION = 2
_SINCE_VERSION_2 = ("link", "efficiency", "retransmissions")
_LONGEST_LINE = 1 << 24

Record = TypeVar("Record", "Run", Description, ErrorCount)


@dataclass(frozen=True)
class Run:
    """One start of a sweep.

    revision: the commit, or the release.
    model: a digest of the sources that decide the counts.
    """

    command: str
    revision: str
    model: str
    numpy: str
    errors: int
    max_frames: int


@dataclass
class Results:
    """What a results file holds.

    latest: the last count that was saved, by the curve's place in `curves` and by Eb/N0.
    """

    seed: int
    curves: list[Description]
    runs: list[Run] = field(default_factory=list)
    latest: dict[tuple[int, float], Point] = field(default_factory=dict)

    @property
    def points(self) -> list[Point]:
        """Every point, finished or not, by curve and then by Eb/N0."""
        return [self.latest[key] for key in sorted(self.latest)]


def read_results(path: str | os.PathLike[str]) -> Results:
    """Read a results file, which may still be growing, or may have a torn last line."""
    with reading(path) as stream:
        return parse(whole_lines(stream, str(path)), str(path))


def heading_line(results: Results) -> bytes:
    """Return the first line of a file."""
    curves = [asdict(curve) for curve in results.curves]
    return _line(format=FORMAT, version=FORMAT_VERSION, seed=results.seed, curves=curves)


def run_line(run: Run) -> bytes:
    """Return the line that goes before a run's counts."""
    return _line(run=asdict(run))


def point_line(index: int, point: Point) -> bytes:
    """Return the line of a count of curve `index`. The rates are only for other readers."""
    count = point.count
    rates = {"fer": count.fer, "ber": count.ber}
    return _line(curve=index, ebn0=point.ebn0, done=point.done, **asdict(count), **rates)


def whole_lines(stream: BinaryIO, name: str) -> bytes:
    """Read a file, without a last line that was cut short. One that lacks only its end is whole."""
    data = b""
    while more := stream.read(max(len(data), _LONGEST_LINE)):
        data += more
        lines, _, last = data.rpartition(b"\n")
        if len(data) >= _LONGEST_LINE:  # A capture, named by mistake, must not be read to its end.
            parse(data if len(last) >= _LONGEST_LINE else lines, name)
    last = data.rpartition(b"\n")[2].rpartition(b"\r")[2]
    return data if _object(last) is not None else data.removesuffix(last)


def parse(data: bytes, name: str) -> Results:
    """Read whole lines, or raise `UdecError` with the place of the first that is wrong."""
    lines = ((at, line) for at, line in enumerate(data.splitlines(), 1) if line.strip())
    number, first = next(lines, (0, b""))
    heading = _object(first)
    if heading is None or heading.get("format") != FORMAT:
        raise UdecError(f"{name} is not a results file, as `udec ber --results` writes")
    if (version := heading.get("version")) not in (1, FORMAT_VERSION):
        raise UdecError(
            f"{name}: unknown version {version!r}; this release reads 1 and {FORMAT_VERSION}"
        )
    lacking = _SINCE_VERSION_2 if version == 1 else ()
    try:
        curves = [_curve(each, lacking) for each in _value(heading, "curves", list)]
        results = Results(_value(heading, "seed", int), curves)
        for number, line in lines:  # noqa: B007  # The message below uses it.
            _add(results, _object(line), lacking)
    except UdecError as error:
        raise UdecError(f"{name}:{number}: this line is damaged: {error}") from None
    return results


def _curve(entry: object, lacking: tuple[str, ...]) -> Description:
    curve = _record(Description, entry, lacking)
    if not lacking and not 0 < _value(entry, "efficiency", float) < inf:
        raise UdecError(f"efficiency cannot be {curve.efficiency}")
    for key in curve.link:
        _value(curve.link, key, int if key == "harq" else str | int | float)
    return curve


def _add(results: Results, entry: dict[str, Any] | None, lacking: tuple[str, ...]) -> None:
    if entry is None:
        raise UdecError("it is not a JSON object")
    if "run" in entry:
        results.runs.append(_record(Run, entry["run"]))
        return
    index, ebn0 = _value(entry, "curve", int), _value(entry, "ebn0", int | float)
    if not (results.runs and 0 <= index < len(results.curves) and abs(ebn0) <= EBN0_LIMIT_DB):
        raise UdecError("it belongs to no curve and run of this file")
    curve, count = results.curves[index], _record(ErrorCount, entry, lacking)
    if not _is_possible(count, curve, results.runs[-1]):
        raise UdecError("its counts contradict each other")
    results.latest[index, ebn0] = Point(curve, float(ebn0), count, _value(entry, "done", bool))


def _is_possible(count: ErrorCount, curve: Description, run: Run) -> bool:
    k, transmissions = curve.k, int(curve.link.get("harq", 1))
    return (
        0 < count.frames <= min(count.iterations, run.max_frames)
        and 0 < count.bits == count.frames * k
        and 0 <= count.frame_errors <= min(count.frames, run.errors)
        and count.frame_errors <= count.bit_errors <= count.frame_errors * k
        and count.bit_errors**2 <= count.frame_errors * count.squared_bit_errors
        and 0 <= count.squared_bit_errors <= count.bit_errors * k
        and 0 <= count.retransmissions <= count.frames * (transmissions - 1)
    )


def _record(kind: type[Record], entry: object, lacking: tuple[str, ...] = ()) -> Record:
    wanted = (each for each in fields(kind) if each.name not in lacking)
    return kind(**{each.name: _value(entry, each.name, each.type) for each in wanted})


def _value(entry: object, key: str, kind: Any) -> Any:
    if not isinstance(entry, dict) or key not in entry:
        raise UdecError(f"it has no {key}")
    if not isinstance(entry[key], dict if get_origin(kind) is dict else kind):
        raise UdecError(f"{key} cannot be {entry[key]!r:.40}")
    return entry[key]


def _object(line: bytes) -> dict[str, Any] | None:
    try:
        entry = json.loads(line)
    except (ValueError, RecursionError):
        return None
    return entry if isinstance(entry, dict) else None


def _line(**entry: object) -> bytes:
    return json.dumps(entry).encode() + b"\n"
