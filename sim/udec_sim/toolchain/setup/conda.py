"""Installs conda-forge packages with py-rattler: `python conda.py SPECIFICATION_FILE PREFIX`."""

import asyncio
import os
import sys
from pathlib import Path

from rattler import VirtualPackage, install, solve


async def install_packages(specification_file: Path, prefix: Path) -> None:
    """Solve the specifications, one a line, and install the result into the prefix."""
    lines = (line.partition("#")[0].strip() for line in specification_file.read_text().splitlines())
    channel = os.environ.get("UDEC_CONDA_CHANNEL", "conda-forge")
    records = await solve(
        [channel], [line for line in lines if line], virtual_packages=VirtualPackage.detect()
    )
    await install(records, target_prefix=prefix, show_progress=sys.stderr.isatty())


if __name__ == "__main__":
    asyncio.run(install_packages(Path(sys.argv[1]), Path(sys.argv[2])))
    # Rattler's worker threads can crash an interpreter that is shutting down.
    os._exit(0)
