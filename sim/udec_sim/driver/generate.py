"""Writes the driver's generated files, which are committed so that it stands without Python."""

import argparse
import sys
from pathlib import Path

from udec import host
from udec.builds import load_build, shipped_builds
from udec.errors import UdecError
from udec_sim.driver.builds import build_files
from udec_sim.driver.constants import constants_header
from udec_sim.driver.tables import tables_header, tables_source
from udec_sim.rtl.files import write_if_changed

DRIVER_FOLDER = Path(host.__file__).parent / "driver"


def generated_files() -> dict[str, str]:
    """Return each committed file's text by name."""
    files = {
        "udec_constants.h": constants_header(),
        "udec_tables.h": tables_header(),
        "udec_tables.c": tables_source(),
    }
    for build in shipped_builds():
        files |= build_files(build)
    return files


def main() -> int:
    """Write the C driver's tables, or with --build only the two files of that build."""
    parser = argparse.ArgumentParser(prog="python -m udec_sim.driver", description=main.__doc__)
    parser.add_argument("--build", help="a build's name, or a build file")
    parser.add_argument("--folder", type=Path, help="default: the driver's; with --build, this one")
    arguments = parser.parse_args()
    try:
        if arguments.build is None:
            files, folder = generated_files(), arguments.folder or DRIVER_FOLDER
        else:
            files, folder = build_files(load_build(arguments.build)), arguments.folder or Path()
        for name, text in files.items():
            write_if_changed(folder / name, text)
    except (UdecError, OSError) as error:
        print(error, file=sys.stderr)
        return 2
    return 0
