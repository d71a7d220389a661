"""`python3 -m udec_sim.toolchain.setup install|soc|clean|distclean`."""

import argparse
import shutil
import subprocess
import sys

from udec.errors import UdecError
from udec_sim.support.folders import BUILD_FOLDER, PROJECT_ROOT, TOOLS_FOLDER, VENV_FOLDER
from udec_sim.toolchain.setup import pinned, soc, system
from udec_sim.toolchain.setup.install import has_own_venv, install, install_more
from udec_sim.toolchain.tools import uses_system_tools

OLDEST_PYTHON = (3, 10)
REMOVED_BY = {"clean": [BUILD_FOLDER], "distclean": [BUILD_FOLDER, VENV_FOLDER, TOOLS_FOLDER]}


def main() -> None:
    """Install, or remove what was built or installed."""
    parser = argparse.ArgumentParser(prog="udec_sim.toolchain.setup")
    parser.add_argument("action", choices=["install", "soc", *REMOVED_BY])
    action = parser.parse_args().action
    if action in REMOVED_BY:
        kept = [VENV_FOLDER] if has_own_venv() else []
        for folder in (each for each in REMOVED_BY[action] if each not in kept):
            shutil.rmtree(folder, ignore_errors=True)
            (PROJECT_ROOT / folder.name).unlink(missing_ok=True)
        return
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("setup needs Python 3.10 or later: name one with `make PYTHON=...`")
    try:
        install(system.STEPS if uses_system_tools() else pinned.STEPS)
        if action == "soc":
            install_more(soc.steps())
    except UdecError as error:
        print(f"make setup: {error}", file=sys.stderr)
        sys.exit(2)
    except subprocess.CalledProcessError as error:
        sys.exit(f"setup failed in `{' '.join(error.cmd)}`\n`make setup` resumes from there")
    except KeyboardInterrupt:
        sys.exit("setup was interrupted: `make setup` resumes it")


if __name__ == "__main__":
    main()
