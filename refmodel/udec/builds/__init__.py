"""Builds: the hardware parameters that the model, the compiler and the RTL all take."""

import os
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from udec.errors import UdecError, checked_integer, suggestion
from udec.text import file_lines

FORMAT_VERSION = 1
MODES = ("binary-turbo", "double-binary-turbo")

_SHIPPED = Path(__file__).parent
_RANGES = {
    "asips": (2, 32),
    "beat_bytes": (4, 16),
    "channel_bits": (4, 8),
    "extrinsic_bits": (6, 10),
    "symbol_rows": (32, 8192),
    "max_window": (8, 128),
    "max_windows": (2, 256),
    "fifo_depth": (2, 16),
}
_POWERS_OF_TWO = ("beat_bytes", "max_window", "max_windows")
_MAX_SYMBOLS = 65535


@dataclass(frozen=True)
class Build:
    """One configuration of the hardware. `default.toml`, beside this file, explains each field."""

    name: str
    modes: frozenset[str]
    asips: int
    beat_bytes: int
    channel_bits: int
    extrinsic_bits: int
    symbol_rows: int
    max_window: int
    max_windows: int
    fifo_depth: int

    def __post_init__(self) -> None:
        object.__setattr__(self, "modes", _checked_modes(self.modes))
        for key, (low, high) in _RANGES.items():
            value = checked_integer(key, getattr(self, key), low, high)
            if key in _POWERS_OF_TWO and value.bit_count() != 1:
                raise UdecError(f"{key} must be a power of two, not {value}")
        if self.asips % 2:
            raise UdecError(f"asips must be even, not {self.asips}")
        if self.extrinsic_bits < self.channel_bits:
            raise UdecError(
                f"extrinsic_bits ({self.extrinsic_bits}) must not be below "
                f"channel_bits ({self.channel_bits})"
            )
        if (symbols := self.asips * self.symbol_rows) > _MAX_SYMBOLS:
            raise UdecError(f"asips * symbol_rows must not exceed {_MAX_SYMBOLS}, but is {symbols}")

    @property
    def channel_max(self) -> int:
        """The largest magnitude of a channel value."""
        return (1 << (self.channel_bits - 1)) - 1

    @property
    def extrinsic_max(self) -> int:
        """The largest magnitude of an extrinsic value."""
        return (1 << (self.extrinsic_bits - 1)) - 1


def build_names() -> list[str]:
    """Return the names of the shipped builds, `default` first."""
    names = (path.stem for path in _SHIPPED.glob("*.toml"))
    return sorted(names, key=lambda name: (name != "default", name))


def load_build(name_or_path: str | os.PathLike[str]) -> Build:
    """Load a shipped build by name, or a build file, whose omitted keys take `default`'s values."""
    path = _locate(name_or_path)
    parameters = _read(_SHIPPED / "default.toml") | _read(path)
    try:
        return Build(name=path.stem, **parameters)
    except UdecError as error:
        raise UdecError(f"{path}: {error}") from None


def _locate(name_or_path: str | os.PathLike[str]) -> Path:
    if name_or_path in build_names():
        return _SHIPPED / f"{name_or_path}.toml"
    path = Path(name_or_path)
    if path.suffix or path.exists() or len(path.parts) > 1:
        return path
    raise UdecError(
        f"unknown build {os.fspath(name_or_path)!r}: "
        f"give one of {', '.join(build_names())}, or the path of a build file"
    )


def _read(path: Path) -> dict[str, Any]:
    try:
        table = tomllib.loads("\n".join(file_lines(path)))
    except tomllib.TOMLDecodeError as error:
        raise UdecError(f"{path}: not valid TOML: {error}") from None

    version = table.pop("version", None)
    if version is None:
        raise UdecError(f"{path}: a build file starts with the line: version = {FORMAT_VERSION}")
    if type(version) is not int or version != FORMAT_VERSION:
        raise UdecError(
            f"{path}: unknown version {version!r}; this release reads version = {FORMAT_VERSION}"
        )

    keys = ["modes", *_RANGES]
    for key in table:
        if key not in keys:
            hint = suggestion(key, keys) or f"; the keys are {', '.join(keys)}"
            raise UdecError(f"{path}: unknown key {key!r}{hint}")
    return table


def _checked_modes(modes: object) -> frozenset[str]:
    known = ", ".join(MODES)
    if not isinstance(modes, list | tuple | set | frozenset) or not modes:
        raise UdecError(f"modes must be a list with at least one of {known}, not {modes!r}")
    for mode in modes:
        if mode not in MODES:
            raise UdecError(f"unknown mode {mode!r}; the modes are {known}")
    return frozenset(modes)
