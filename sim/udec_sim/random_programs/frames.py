"""Short random frames, whose shapes make the counts and conditions of a program differ."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from random import Random
from typing import cast

import numpy as np

from udec.builds import Build
from udec.channel import to_port
from udec.codes import Code, LdpcCode, TurboCode, get_code
from udec.error_rate import noisy_frames
from udec.errors import UdecError
from udec.host.assembler import Mode
from udec.host.formats import Check
from udec.options import Options, StopRule, resolve
from udec.vectors.ports import Frame

_TURBO_CODES = (
    *("lte-turbo-40", "lte-turbo-56", "lte-turbo-104", "wimax-ctc-48", "wimax-ctc-72"),
    *("dvb-rcs-96", "dvb-rcs2-112", "umts-turbo-41", "umts-turbo-62", "homeplug-128"),
)
_TRELLISES = (
    ([1, 1, 1], [[1, 0, 1]]),
    ([1, 0, 1, 1], [[1, 1, 0, 1], [1, 1, 1, 1]]),
    ([1, 0, 0, 1, 1], [[1, 1, 0, 1, 1]]),
)
_CONVOLUTIONAL_CODES = ("cc-wifi-18", "cc-wifi-75", "cc-lte-40", "cc-gsm-50", "cc-umts-1/3-24")


def modes_of(build: Build) -> list[Mode]:
    """Return the kinds of frame that a build decodes. No programs are written for the engine."""
    modes = set(build.modes) - ({"qc-ldpc"} if build.has_engine else set())
    return [mode for mode, (names, _) in _MODES.items() if names & modes]


def random_frame(mode: Mode, build: Build, rng: Random) -> Frame:
    """Return a frame that the build holds. It may be clean, hopeless or all erasures."""
    _, choose = _MODES[mode]
    for _ in range(1000):
        code, options = choose(build, rng)
        options = replace(options, iterations=rng.choice([1, 2, 2, 3, 3]))
        try:
            stop = resolve(code, options, build).stop
            ebn0_db, seed = rng.choice([0.0, 3.0, 5.0, 8.0]), rng.getrandbits(32)
            _, llrs = noisy_frames(code, ebn0_db, seed, range(1), stop if stop.is_crc else None)
        except UdecError:
            continue
        return Frame(code, to_port(llrs[0] * (rng.random() > 0.03)), options)
    raise UdecError(f"build {build.name} holds none of the short {mode.name.lower()} frames")


def _turbo(build: Build, rng: Random) -> tuple[Code, Options]:
    code = cast(TurboCode, get_code(rng.choice(_TURBO_CODES)))
    if rng.random() < 0.2:
        k, (feedback, parities) = rng.randint(26, 60), rng.choice(_TRELLISES)
        order = rng.sample(range(k), k)
        code = TurboCode.from_permutation("random", order, feedback=feedback, parities=parities)
    return code, Options(
        schedule=rng.choice(["serial", "serial", "shuffled"]),
        asips=rng.randint(1, min(build.asips, 8)),
        window=rng.choice([1, 2, 3, 4, 5, 8, 13, 32]),
        stop=rng.choice(["none", "crc24a", "crc24b", "unchanged"]),
        soft=rng.random() < 0.9,
        bit_level=code.double_binary and rng.random() < 0.3,
        force_table=rng.random() < 0.1,
    )


def _ldpc(build: Build, rng: Random, *, table: bool) -> tuple[Code, Options]:
    """A staircase of parity columns makes any such matrix encodable."""
    layers, z = rng.randint(2, 3), rng.randint(2, 5) if table else rng.randint(2, 26)
    columns = rng.randint(
        layers + 2, 12 if table else min(3 * build.asips * build.column_slots, 30)
    )
    shifts = np.random.default_rng(rng.getrandbits(32)).integers(-z // 4, z, (layers, columns))
    shifts[0, 0] = shifts[1:, 1] = 0
    shifts[:, -layers:] = np.eye(layers) + np.eye(layers, k=-1) - 1
    shifts[0, shifts.max(axis=0) < 0] = 0
    stop = rng.choice([StopRule.PARITY, *(StopRule[check.name] for check in Check)])
    options = Options(stop=stop, soft=rng.random() < 0.7, force_table=table)
    return LdpcCode.from_base("random", z, shifts.clip(-1).tolist()), options


def _convolutional(_: Build, rng: Random) -> tuple[Code, Options]:
    block, warm_up, depth = (4 * rng.randint(least, 6) for least in (1, 0, 2))
    return get_code(rng.choice(_CONVOLUTIONAL_CODES)), Options(
        block=block, warm_up=warm_up, depth=depth
    )


# The modes of a build that serve each, and what draws its code and options.
_MODES: dict[Mode, tuple[set[str], Callable[[Build, Random], tuple[Code, Options]]]] = {
    Mode.TURBO: ({"binary-turbo", "double-binary-turbo"}, _turbo),
    Mode.LDPC: ({"qc-ldpc"}, partial(_ldpc, table=False)),
    Mode.ANY_MATRIX: ({"any-matrix-ldpc"}, partial(_ldpc, table=True)),
    Mode.VITERBI: ({"convolutional"}, _convolutional),
}
