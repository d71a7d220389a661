"""The model's speed on one core, beside IT++ if that is there.

The decoders take turns on the same noisy frames, so that a busy machine slows them alike.
"""

import time
from collections.abc import Callable
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import NamedTuple

from udec.channel import to_port
from udec.codes import get_code
from udec.decoders import Decoded, fixed
from udec.error_rate import BATCH_SIZE, noisy_frames
from udec.errors import UdecError
from udec.options import Options, StopRule
from udec.support.arrays import Bits, Reals
from udec_sim.bench import itpp

_SEED = 1

_Timed = Callable[[Reals], tuple[Bits, float]]
"""Decodes LLRs, and returns the information bits and the CPU seconds that they took."""


class Case(NamedTuple):
    """A code to time, at an Eb/N0 where every decoder must get every frame right.

    itpp_frames: how many of the batch IT++ gets in a round, as it is so much slower.
    """

    code: str
    iterations: int
    ebn0_db: float
    itpp_algorithm: str
    itpp_frames: int


CASES = (
    Case("lte-turbo-6144", 6, 1.5, "max-log-MAP", 2),
    Case("wimax-ldpc-2304-1/2", 10, 3.5, "flooding sum-product", 4),
)
_PLAIN_FRAMES = 32


def measure(case: Case, driver: Path | None, rounds: int) -> dict[str, list[float]]:
    """Return each decoder's information Mb/s of CPU time, in every round."""
    code = get_code(case.code)
    options = Options(iterations=case.iterations, stop=StopRule.NONE)
    sent, llrs = noisy_frames(code, case.ebn0_db, _SEED, range(BATCH_SIZE))

    def timed(decode: Callable[..., Decoded]) -> _Timed:
        def run(frames: Reals) -> tuple[Bits, float]:
            port_llrs, start = to_port(frames), time.thread_time()
            return decode(code, port_llrs, options).bits, time.thread_time() - start

        run(llrs[:_PLAIN_FRAMES])  # compiles
        return run

    decoders = {
        "plain": (timed(fixed.decode_plainly), _PLAIN_FRAMES),
        "model": (timed(fixed.decode), BATCH_SIZE),
    }
    if driver:
        decoders["IT++"] = (
            lambda frames: itpp.decode(driver, code, frames, case.iterations),
            case.itpp_frames,
        )
    speeds: dict[str, list[float]] = {name: [] for name in decoders}
    for _ in range(rounds):
        for name, (decode, frames) in decoders.items():
            bits, seconds = decode(llrs[:frames])
            if wrong := (bits != sent[:frames]).sum():
                raise UdecError(f"{name} got {wrong} bits of {code.name} wrong, so it is not timed")
            speeds[name].append(bits.size / seconds / 1e6)
    return speeds


def summary(case: Case, speeds: dict[str, list[float]]) -> str:
    """Give the medians. The ratio is taken within each round, and its range shows the noise."""
    lines = [
        f"{case.code}, {case.iterations} iterations, no early stop",
        f"  model                {median(speeds['model']):7.1f} Mb/s",
        f"  plain specification  {median(speeds['plain']):7.2f} Mb/s",
    ]
    if "IT++" in speeds:
        ratios = [ours / its for ours, its in zip(speeds["model"], speeds["IT++"], strict=True)]
        spread = f"{min(ratios):.0f} to {max(ratios):.0f}"
        lines += [
            f"  IT++                 {median(speeds['IT++']):7.3f} Mb/s, {case.itpp_algorithm}",
            f"  model / IT++         {median(ratios):7.0f} ({spread})",
        ]
    return "\n".join(lines)


def beside_itpp(rounds: int) -> str:
    """Time every case."""
    with TemporaryDirectory() as folder:
        version = itpp.version()
        driver = itpp.compile_driver(Path(folder)) if version else None
        missing = "IT++ is not installed, so there is no ratio. On Debian it is libitpp-dev."
        summaries = [summary(case, measure(case, driver, rounds)) for case in CASES]
    return "\n".join([f"Beside IT++ {version}." if version else missing, *summaries])
