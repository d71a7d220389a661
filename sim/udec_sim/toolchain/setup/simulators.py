"""`udec setup`: the first step of `make setup`, for a UDec that was installed from a wheel."""

import subprocess
from pathlib import Path

from udec.errors import UdecError
from udec_sim.support.folders import IS_CHECKOUT, PROJECT_ROOT, TOOLS_PREFIX
from udec_sim.toolchain.setup import pinned
from udec_sim.toolchain.setup.install import install_tools
from udec_sim.toolchain.setup.steps import SetupError


def install_simulators() -> Path:
    """Bring the pinned tools up to date, and return the folder of their programs."""
    if IS_CHECKOUT:
        # Its own Python is one of the tools.
        raise UdecError(f"this UDec is a checkout: run `make setup` in {PROJECT_ROOT}")
    try:
        install_tools(pinned.TOOLS_STEP)
    except SetupError as error:
        raise UdecError(str(error)) from None
    except subprocess.CalledProcessError as error:
        raise UdecError(f"`{' '.join(error.cmd)}` failed; `udec setup` tries again") from None
    return TOOLS_PREFIX / "bin"
