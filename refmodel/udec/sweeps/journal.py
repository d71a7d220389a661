"""Adds a sweep's counts to its results file, having checked that they belong there."""

import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

from udec.codes import Kind
from udec.errors import UdecError
from udec.links import Link, Receiver
from udec.options import first_build
from udec.support.writing import writing_to
from udec.sweeps.curve import Curve, Description, Point, describe
from udec.sweeps.results import (
    Results,
    Run,
    heading_line,
    parse,
    point_line,
    read_results,
    run_line,
    whole_lines,
)


class Journal:
    """A results file, locked and open for appending. It is not changed until there is a count.

    saved: what it held at the start. `fresh` is what a new file would hold.
    """

    def __init__(self, path: Path, fresh: Results, run: Run, warn: Callable[[str], None]) -> None:
        self._path = path
        if path.exists() and not path.is_file():
            raise UdecError(f"cannot write results to {path}: it is not an ordinary file")
        self._is_new = not os.path.lexists(path)
        with writing_to(path):
            self._file = path.open("a+b", buffering=0)
        try:
            self._lock()
            self.saved, kept = self._load(fresh)
            if difference := _difference(self.saved, fresh, run):
                raise UdecError(
                    f"{path} was made with {difference}; use its settings, or another file"
                )
        except BaseException:
            self._file.close()
            raise
        if self.saved.runs and (last := self.saved.runs[-1]).model != run.model:
            warn(f"{path} is from revision {last.revision}, whose decoders or codes may differ")
        self._kept_bytes = len(kept)
        opening = heading_line(fresh) if not kept else b"" if kept.endswith(b"\n") else b"\n"
        self._opening = opening + run_line(run)

    def save(self, point: Point) -> None:
        """Add a count, and see it onto the disk."""
        data = self._opening + point_line(self.saved.curves.index(point.curve), point)
        with writing_to(self._path):
            try:
                self._file.truncate(self._kept_bytes)  # only ever a torn line
                written = 0
                while written < len(data):
                    written += self._file.write(data[written:])
                os.fsync(self._file.fileno())
            except BaseException:
                self._file.truncate(self._kept_bytes)
                raise
        self._kept_bytes, self._opening = self._kept_bytes + len(data), b""

    def close(self) -> None:
        """Release the file, and leave no new one that has no count."""
        self._file.close()
        if self._is_new and not self._kept_bytes:
            self._path.unlink(missing_ok=True)

    def _lock(self) -> None:
        if sys.platform != "win32":
            import fcntl  # noqa: PLC0415

            try:
                fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise UdecError(f"another sweep is writing {self._path}") from None

    def _load(self, fresh: Results) -> tuple[Results, bytes]:
        """Return what the file holds, and the bytes of it that stay."""
        with self._path.open("rb") as stream:
            heading = heading_line(fresh)
            first = stream.read(len(heading))
            if first != heading and heading.startswith(first):
                return fresh, b""  # empty, or torn in this very heading
            stream.seek(0)
            kept = whole_lines(stream, str(self._path))
        return parse(kept, str(self._path)), kept


def as_begun(
    curves: Sequence[Receiver], link: Link, path: Path, warn: Callable[[str], None]
) -> tuple[list[Receiver], Link]:
    """Return the curves and the link, with an earlier noise, build or defaults if the file has.

    So no point ever has frames of two generators.
    """
    saved, begun = [], list(curves)
    with suppress(UdecError):  # the journal will say what is wrong with it
        saved = read_results(path).curves if path.is_file() else []
    if link == Link() and saved and not any(curve.link for curve in saved):
        link = Link(noise="numpy")
        warn(
            f"{path} has the noise numpy, and goes on with that; a new file is several times faster"
        )
    changed = []
    for index, curve in enumerate(curves):
        if saved and isinstance(curve, Curve) and describe(curve, link) not in saved:
            with suppress(UdecError):
                for earlier in _earlier_forms(curve):
                    if describe(earlier, link) in saved:
                        begun[index] = earlier
                        changed.append(curve.code.name)
                        break
    if names := ", ".join(dict.fromkeys(changed)):
        warn(
            f"{path} has {names} with earlier defaults, and goes on with those; "
            "for today's, use another file"
        )
    return begun, link


def _earlier_forms(curve: Curve) -> Iterator[Curve]:
    """Yield what the same command meant before the engine's builds, and in the first release."""
    if curve.build and curve.build.has_engine:
        ring = first_build([curve.code], curve.options)
        yield (curve := Curve(curve.code, curve.options, ring, curve.backend))
    yield _with_first_defaults(curve)


def _with_first_defaults(curve: Curve) -> Curve:
    code, window = curve.code, min(32, curve.build.max_window) if curve.build else 32
    scale, rounding = (14, 8) if code.family == "dvb-s2-ldpc" else (16, -16)
    first: dict[Kind, dict[str, Any]] = {
        Kind.TURBO: {"input_shift": 0, "iterations": 6, "window": window},
        Kind.LDPC: {"input_shift": 1, "input_limit": 0, "scale": scale, "rounding": rounding},
        Kind.CONVOLUTIONAL: {"input_shift": 1, "start": "zero"},
    }
    left = {key: v for key, v in first[code.kind].items() if getattr(curve.options, key) is None}
    return Curve(code, curve.options, curve.build, curve.backend, curve.algorithm, **left)


def _difference(saved: Results, fresh: Results, run: Run) -> str | None:
    """Name the first setting that keeps this run from going on with the file."""
    if saved.seed != fresh.seed:
        return f"seed {saved.seed}, not {fresh.seed}"
    lacking = [curve for curve in fresh.curves if curve not in saved.curves]
    surplus = [curve for curve in saved.curves if curve not in fresh.curves]
    if lacking and surplus:
        return _curve_difference(surplus[0], lacking[0])
    if lacking or surplus:
        return f"{len(saved.curves)} curve(s), not {len(fresh.curves)}"
    for limit in ("errors", "max_frames"):
        # A count can go on to a higher limit, but cannot be taken back to a lower one.
        if saved.runs and (before := getattr(saved.runs[-1], limit)) > getattr(run, limit):
            return f"{limit} {before}, which is more than {getattr(run, limit)}"
    return None


def _curve_difference(saved: Description, wanted: Description) -> str:
    usual = {each.name: each.default or None for each in fields(Link)} | {"noise": "numpy"}
    old, new = (
        {"code": curve.code} | usual | curve.link | asdict(curve) | curve.settings
        for curve in (saved, wanted)
    )
    for key in (*old, *new):
        if key not in ("settings", "digest", "link", "efficiency") and old.get(key) != new.get(key):
            return f"{key} {old.get(key)}, not {new.get(key)}"
    return f"another definition of the code {saved.code}"
