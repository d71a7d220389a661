"""The cycles a second of each way to simulate the RTL. Compiling is not timed."""

import time

from udec.builds import load_build
from udec.codes import get_code
from udec.errors import UdecError
from udec.options import Options, StopRule
from udec_sim.backend.frames import Core, back_to_back
from udec_sim.backend.harness import link
from udec_sim.jobs.job import Verdict
from udec_sim.jobs.pool import Pool
from udec_sim.jobs.workers import Workers
from udec_sim.signoff.campaign import Campaign
from udec_sim.support.folders import work_folder
from udec_sim.support.tables import table
from udec_sim.verilated.model import Model

_CODES = ("lte-turbo-6144", "wimax-ldpc-2304-1/2", "cc-wifi-4000")
_TEST = "Standards"


def _of_harness(build: str) -> tuple[int, float]:
    link(Model(load_build(build)))
    codes, started = [get_code(name) for name in _CODES], time.monotonic()
    replies = back_to_back(codes, Options(stop=StopRule.NONE), Core(load_build(build)))
    return replies[-1].end_cycle, time.monotonic() - started


def _of_testbench(simulator: str, build: str) -> tuple[int, float]:
    (job,) = Campaign(work_folder("bench")).simulations(simulator, build, 1, _TEST)
    (result,) = Pool([job], Workers(1)).run()
    if result.verdict is not Verdict.PASSED:
        raise UdecError(f"{_TEST} did not pass under {simulator}, so it is not timed")
    return result.outcome.cycles, result.seconds


def simulators(build: str) -> str:
    """A row for each. The testbench's time includes the model and every scoreboard."""
    runs = {
        "Verilator, C++ harness": _of_harness(build),
        f"Verilator, test {_TEST}": _of_testbench("verilator", build),
        f"Icarus, test {_TEST}": _of_testbench("icarus", build),
    }
    rows = (
        (name, cycles, f"{seconds:.1f}", round(cycles / seconds))
        for name, (cycles, seconds) in runs.items()
    )
    return table([f"build {build}", "cycles", "seconds", "cycles a second"], rows)
