"""Runs test_two_cores.py by cocotb's runner: python run.py SIMULATOR FOLDER."""

import subprocess
import sys
from pathlib import Path

from cocotb_tools.runner import get_results, get_runner

from udec_tb.vip import PROBE_SOURCES

HERE = Path(__file__).resolve().parent
VERILATOR_ARGS = ["-Wno-UNOPTFLAT", "--output-split", "0", "-CFLAGS", "-O0"]  # see the Makefile

simulator, folder = sys.argv[1:]
rtl = subprocess.check_output(["udec", "rtl", "--build", HERE / "build.toml"], text=True)
runner = get_runner(simulator)
runner.build(
    sources=[*rtl.splitlines(), *PROBE_SOURCES, HERE / "lane.sv", HERE / "two_cores.sv"],
    defines={"UDEC_TRACE": 1},
    build_args=VERILATOR_ARGS if simulator == "verilator" else [],
    hdl_toplevel="two_cores",
    timescale=("1ns", "1ps"),
    build_dir=folder,
)
_, failures = get_results(runner.test("test_two_cores", "two_cores"))
sys.exit(failures)
