"""Decodes with IT++, through `itpp_driver.cpp`, if this machine has it."""

import os
import shlex
import shutil
import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from udec.codes import Code, Kind, LdpcCode, TurboCode
from udec.errors import UdecError
from udec.support.arrays import Bits, Integers, Reals

_SOURCE = Path(__file__).with_name("itpp_driver.cpp")
_CONFIG = "itpp-config"


def version() -> str | None:
    """Return the version of IT++, or None if its headers are not installed."""
    return _run([_CONFIG, "--version"]).strip() if shutil.which(_CONFIG) else None


def compile_driver(folder: Path) -> Path:
    """Compile the driver into this folder. The decoders are the installed library's own code."""
    driver = folder / _SOURCE.stem
    compiler = shlex.split(os.environ.get("CXX", "c++"))
    flags = shlex.split(_run([_CONFIG, "--cflags", "--libs"]))
    _run([*compiler, "-O1", str(_SOURCE), "-o", str(driver), *flags])
    return driver


def _turbo(code: TurboCode, iterations: int) -> tuple[list[object], Integers]:
    return ["turbo", iterations, code.k, *code.permutation], np.arange(code.k)


def _ldpc(code: LdpcCode, iterations: int) -> tuple[list[object], Integers]:
    checks = code.edges[:, :1] * code.z + np.arange(code.z)
    edges = np.dstack([checks, code.edge_bits]).ravel()
    sizes = code.layers * code.z, code.mother_n, checks.size
    return ["ldpc", iterations, *sizes, *edges], code.information_positions


# The words that describe a code to the driver, and where its answer has the information bits.
_PROBLEMS: dict[Kind, Callable[..., Any]] = {Kind.TURBO: _turbo, Kind.LDPC: _ldpc}


def decode(driver: Path, code: Code, llrs: Reals, iterations: int) -> tuple[Bits, float]:
    """Decode (frames, mother_n) of an LTE or LDPC code. Return the bits, and the CPU seconds."""
    words, information = _PROBLEMS[code.kind](code, iterations)
    problem = " ".join(map(str, [*words, *llrs.shape, *llrs.ravel().tolist()]))
    lines = [line.split() for line in _run([str(driver)], problem).splitlines()]
    bits = np.array([list(map(int, decisions)) for _, decisions in lines], np.uint8)
    return bits[:, information], sum(float(seconds) for seconds, _ in lines)


def _run(command: list[str], given: str = "") -> str:
    try:
        result = subprocess.run(command, input=given, capture_output=True, text=True, check=False)
    except OSError as error:
        raise UdecError(f"cannot run {command[0]}: {error.strerror}") from None
    if result.returncode:
        complaint = result.stderr.strip().partition("\n")[0] or f"status {result.returncode}"
        raise UdecError(f"{command[0]} failed: {complaint}")
    return result.stdout
