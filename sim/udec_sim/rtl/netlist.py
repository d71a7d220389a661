"""A build as Yosys elaborates it, with its RAMs kept whole: their sizes, or plain Verilog."""

import json
import re
import shutil
import tempfile
from pathlib import Path

from udec.builds import Build
from udec_sim.rtl.files import RAM, RTL_FOLDER, sources
from udec_sim.rtl.synthesis import run_yosys
from udec_sim.support.folders import work_folder
from udec_sim.toolchain.tools import require


def ram_sizes(build: Build) -> list[int]:
    """Return the bits of each `udec_ram`."""
    written = _written(build, f"json -o result t:{RAM}")
    rams = (
        ram["parameters"] for ram in json.loads(written)["modules"]["udec_top"]["cells"].values()
    )
    return [int(ram["Depth"], 2) * int(ram["Width"], 2) for ram in rams]


def flat_verilog(build: Build) -> str:
    """Return `udec_top` in Verilog-2005, as one module with instances of `udec_ram` alone."""
    # Slang passes a black box its local parameters too, which no module would accept.
    source = (RTL_FOLDER / "common" / f"{RAM}.sv").read_text(encoding="utf-8")
    local = (f"-unset {name}" for name in re.findall(r"localparam\b[^=]*?(\w+)\s*=", source))
    script = [
        f"setparam {' '.join(local)} t:{RAM}",
        "bwmuxmap",  # write_verilog would leave these as cells of Yosys's own
        "chtype -map $shiftx $shift",  # and these as selects that may lie outside their vector
        "opt -purge -keepdc",
        "wreduce -keepdc",
        "opt_clean -purge",
        "write_verilog -noattr result",
    ]
    return _written(build, "\n".join(script))


def _written(build: Build, script: str) -> str:
    """Run a script that writes the file `result`. Only a failure leaves its folder, for the log."""
    require("yosys")
    folder = Path(tempfile.mkdtemp(dir=work_folder("netlist")))
    run_yosys(sources(build, folder), "udec_top", script, folder, ["--blackboxed-module", RAM])
    result = (folder / "result").read_text(encoding="utf-8")
    shutil.rmtree(folder)
    return result
