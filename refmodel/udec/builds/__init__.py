"""Builds: the hardware parameters that the model, the compiler and the RTL all take."""

import json
import os
import re
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from pathlib import Path

from udec.errors import SettingError, UdecError, checked_integer
from udec.support.declared import Check, check_fields, declared, such_as, whole
from udec.support.text import printable
from udec.support.toml_file import TomlFile, keys_of

FORMAT_VERSION = 1
MODES = ("binary-turbo", "double-binary-turbo", "qc-ldpc", "any-matrix-ldpc", "convolutional")
CHECK_NODES = ("two-min", "forward-backward", "tree-way")
BANKS = 3  # of each ASIP's channel memory

_SHIPPED = Path(__file__).parent
_KEYS = _SHIPPED / "keys.toml"
_MAX_SYMBOLS = 65535
MAX_TABLE_SYMBOLS = 32767  # a table names a bit in 16 bits
_FEWEST_TABLE_ROWS = 16
MAX_COLUMNS = 255
RING_LIMITS = {"column_slots": 4, "max_rounds": 128}
_PAIR_LLRS = 12
_CONSTRAINT_IN_REGISTERS = 7
_LISTED_FIRST = ("default", "small", "large")


def _power_of_two(low: int, high: int) -> Check:
    def check(key: str, value: object) -> int:
        if (number := checked_integer(key, value, low, high)).bit_count() != 1:
            raise UdecError(f"{key} must be a power of two, not {number}")
        return number

    return check


def _one_of(*choices: str) -> Check:
    quoted = " or ".join(f'"{each}"' for each in choices)
    return such_as(f"{quoted}, not VALUE", choices.__contains__)


def _some_of(noun: str, choices: tuple[str, ...]) -> Check:
    def check(key: str, names: object) -> frozenset[str]:
        known = ", ".join(choices)
        if not isinstance(names, list | tuple | set | frozenset) or not names:
            raise UdecError(f"{key} must be a list with at least one of {known}, not {names!r}")
        for name in names:
            if name not in choices:
                raise UdecError(f"unknown {noun} {name!r}; the {noun}s are {known}")
        return frozenset(names)

    return check


@dataclass(frozen=True)
class Build:
    """One configuration of the hardware. `keys.toml`, beside this file, explains each field."""

    name: str
    modes: frozenset[str] = declared(_some_of("mode", MODES))
    asips: int = declared(whole(2, 35))
    beat_bytes: int = declared(_power_of_two(4, 16))
    channel_bits: int = declared(whole(4, 8))
    extrinsic_bits: int = declared(whole(6, 10))
    symbol_rows: int = declared(whole(32, 8192))
    max_window: int = declared(_power_of_two(8, 128))
    max_windows: int = declared(whole(2, 256))
    fifo_depth: int = declared(whole(2, 16))
    ldpc_engine: str = declared(_one_of("ring", "block-parallel"))
    ldpc_lanes: int = declared(_power_of_two(4, 16))
    max_lifting: int = declared(whole(2, 512))
    column_slots: int = declared(whole(1, 16))
    max_rounds: int = declared(whole(2, 255))
    max_circulants: int = declared(whole(16, 4095))
    max_degree: int = declared(whole(2, 255))
    packed_channel: bool = declared(bool)
    posterior_bits: int = declared(whole(6, 10))
    message_bits: int = declared(whole(4, 8))
    topology: str = declared(_one_of("de-bruijn", "kautz", "butterfly", "crossbar"))
    degree: int = declared(whole(2, 4))
    arbitration: str = declared(_one_of("longest-queue", "round-robin"))
    core_speed: str = declared(_one_of("1", "2/3", "3/5"))
    table_rows: int = declared(whole(0, 65535))
    table_buses: int = declared(whole(1, 8))
    max_edges: int = declared(whole(16, 65535))
    max_states: int = declared(_power_of_two(8, 16))
    max_parities: int = declared(whole(1, 3))
    acs_network: str = declared(_one_of("reduced", "full"))
    kernel_mode: int = declared(whole(1, 2))
    check_nodes: frozenset[str] = declared(_some_of("check node", CHECK_NODES))
    max_constraint: int = declared(whole(7, 9))
    max_outputs: int = declared(whole(2, 4))
    survivor_rows: int = declared(whole(32, 8192))

    def __post_init__(self) -> None:
        check_fields(self)
        self._check_order("extrinsic_bits", "channel_bits")
        most = MAX_TABLE_SYMBOLS if self.table_rows else _MAX_SYMBOLS
        if (symbols := self.asips * self.symbol_rows) > most:
            raise UdecError(f"asips * symbol_rows must not exceed {most}, but is {symbols}")
        if self.topology == "butterfly" and (self.asips.bit_count(), self.degree) != (1, 2):
            raise UdecError("a butterfly needs a power of two for asips, and a degree of 2")
        self._check_tables()
        if self.has_ldpc:
            self._check_order("posterior_bits", "channel_bits")
            self._check_order("posterior_bits", "message_bits")
        if "qc-ldpc" in self.modes:
            self._check_columns()
        if "two-min" not in self.check_nodes:
            raise UdecError('check_nodes must include "two-min", which the resident program uses')
        if "convolutional" in self.modes and self.max_constraint > _CONSTRAINT_IN_REGISTERS:
            self._check_room_for_metrics()

    def _check_room_for_metrics(self) -> None:
        if min(self.max_states, self.max_window) < 16:
            raise UdecError(
                f"a max_constraint over {_CONSTRAINT_IN_REGISTERS} keeps its metrics in the window "
                "buffer, which needs max_states = 16 and a max_window of at least 16"
            )

    def _check_tables(self) -> None:
        if 0 < self.table_rows < _FEWEST_TABLE_ROWS:
            raise UdecError(f"table_rows must be 0, or at least {_FEWEST_TABLE_ROWS}")
        if "any-matrix-ldpc" in self.modes and not self.table_rows:
            raise UdecError("the mode any-matrix-ldpc needs a location memory; give it table_rows")
        if self.table_buses > 1 and not self.table_rows:
            raise UdecError("with no table_rows, table_buses must be 1")
        self._check_order("asips", "table_buses")

    def _check_columns(self) -> None:
        if self.ldpc_lanes > self.beat_bytes:
            raise UdecError(
                f"ldpc_lanes ({self.ldpc_lanes}) must not exceed beat_bytes ({self.beat_bytes})"
            )
        for key, most in RING_LIMITS.items():
            if (value := getattr(self, key)) > most and not self.has_engine:
                raise UdecError(f"on the ring, {key} must not exceed {most}, but is {value}")
        if self.max_columns > MAX_COLUMNS:
            raise UdecError(
                f"asips * {BANKS} * column_slots must not exceed {MAX_COLUMNS}, "
                f"but is {self.max_columns}"
            )

    def _check_order(self, wider: str, narrower: str) -> None:
        wide, narrow = getattr(self, wider), getattr(self, narrower)
        if wide < narrow:
            raise UdecError(f"{wider} ({wide}) must not be below {narrower} ({narrow})")

    @property
    def has_ldpc(self) -> bool:
        """Whether it decodes LDPC codes, in either mode."""
        return not self.modes.isdisjoint({"qc-ldpc", "any-matrix-ldpc"})

    @property
    def has_engine(self) -> bool:
        """Whether it decodes quasi-cyclic codes block-parallel, and not on the ring."""
        return "qc-ldpc" in self.modes and self.ldpc_engine == "block-parallel"

    @property
    def engine_lanes(self) -> int:
        """The engine's lanes on each ASIP, which are whole runs of `ldpc_lanes`."""
        return -(-self.max_lifting // (self.asips * self.ldpc_lanes)) * self.ldpc_lanes

    @property
    def has_own_trellises(self) -> bool:
        """Whether a turbo frame may bring its polynomials. If not, no code that fits needs to."""
        return self.table_rows > 0 or self.max_states > 8

    @property
    def channel_rows(self) -> int:
        """The rows of eight values in an ASIP's frame buffer. Check messages may need more."""
        for_messages = -(-self.max_edges // 8) if "any-matrix-ldpc" in self.modes else 0
        return max(self.symbol_rows, for_messages)

    @property
    def loads_pairs(self) -> bool:
        """Whether a turbo frame with no table may load two symbols a cycle."""
        return self.beat_bytes >= _PAIR_LLRS and "qc-ldpc" not in self.modes

    @property
    def speed(self) -> Fraction:
        """The share of the network's cycles in which the ASIPs move data."""
        return Fraction(self.core_speed)

    @property
    def beats_per_row(self) -> int:
        """The beats of the control stream that bring one table entry to every ASIP."""
        return -(-self.asips // self.table_buses)

    @property
    def channel_max(self) -> int:
        """The largest magnitude of a channel value."""
        return (1 << (self.channel_bits - 1)) - 1

    @property
    def extrinsic_max(self) -> int:
        """The largest magnitude of an extrinsic value."""
        return (1 << (self.extrinsic_bits - 1)) - 1

    @property
    def posterior_max(self) -> int:
        """The largest magnitude of an LDPC posterior."""
        return (1 << (self.posterior_bits - 1)) - 1

    @property
    def message_max(self) -> int:
        """The largest magnitude of an LDPC check message."""
        return (1 << (self.message_bits - 1)) - 1

    @property
    def max_columns(self) -> int:
        """The most block columns of an LDPC matrix."""
        return self.asips * BANKS * self.column_slots


def build_names() -> list[str]:
    """Return the names of the shipped builds, in the order in which they are tried for a code."""
    others = {path.stem for path in _SHIPPED.glob("*.toml")} - {*_LISTED_FIRST, _KEYS.stem}
    return [*_LISTED_FIRST, *sorted(others)]


@cache
def shipped_builds() -> tuple[Build, ...]:
    """Return the builds that `build_names` names."""
    return tuple(load_build(name) for name in build_names())


def load_build(name_or_path: str | os.PathLike[str]) -> Build:
    """Load a shipped build by name, or a build file, whose omitted keys are as in `keys.toml`."""
    file = _read(_locate(name_or_path))
    name = printable(file.path.stem)
    try:
        return Build(name=name, **(_read(_KEYS).table | file.table))
    except UdecError as error:
        # Of keys that disagree, the one at fault is the first that the message and the file have.
        named = [error.key] if isinstance(error, SettingError) else re.findall(r"\w+", str(error))
        keys = (key for key in named if key in file.table)
        raise file.error(next(keys, "version"), str(error)) from None


def build_file(build: Build) -> str:
    """Return the text of a build file that states every key."""
    values = {"version": FORMAT_VERSION} | {key: getattr(build, key) for key in keys_of(Build)[1:]}
    return "".join(f"{key} = {json.dumps(each, default=sorted)}\n" for key, each in values.items())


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


def _read(path: Path) -> TomlFile:
    return TomlFile(path, "build", FORMAT_VERSION, keys_of(Build)[1:])


DEFAULT_BUILD = load_build("default")
