"""The options of `make sim` and `udec sim`. Every `udec` command loads this file."""

from udec_sim.support.command import JOBS, SEED, Option, number, switch

OPTIONS = {
    "SIM": Option("the simulator", "verilator", choices=("verilator", "icarus")),
    "BUILD": Option("a build's name, or a build file (the default is that of the RTL)"),
    "TEST": Option("test names, `all` (with the long ones), or FILE.py[:NAME]", is_list=True),
    "CODE": Option("only these codes or code files", is_list=True),
    "SEED": SEED,
    "WAVES": Option("write each test's waveforms (as a variable, give 1)", "0", switch),
    "FRAME": Option("start from this frame", "0", number),
    "DEPTH": Option("short frames only (Icarus's default), or all", choices=("quick", "full")),
    "COVERAGE": Option(
        "count lines and branches, or toggles too", "none", choices=("none", "lines", "toggles")
    ),
    "MODEL": Option(
        "compile the ASIP once, or for each instance", "split", choices=("split", "flat")
    ),
    "JOBS": JOBS,
    "RTL": Option("a folder to take the RTL from, such as `udec rtl --out` makes"),
    "VECTORS": Option("the folder of codewords for the test OutsideCodewords", "vectors"),
    "OUT": Option("a folder for the logs, waveforms and junit.xml (the default is in build/sim)"),
}
