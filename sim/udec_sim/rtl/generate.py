"""`make generate`: writes rtl/generated/, which is committed so that rtl/ stands without Python.

It also writes FuseSoC's core file, and the files elsewhere that come from the register map.
"""

import argparse
import sys
from pathlib import Path

from udec.builds import Build, load_build
from udec.errors import UdecError
from udec.host import resident_program
from udec.support.writing import check_ours
from udec_sim.rtl.build_package import build_package
from udec_sim.rtl.core_file import CORE_FILE, core_file
from udec_sim.rtl.files import BUILD_PACKAGE, GENERATED_FOLDER, file_list, write_if_changed
from udec_sim.rtl.format_package import format_package
from udec_sim.rtl.program_package import program_package
from udec_sim.rtl.registers import host_files, register_block
from udec_sim.support.folders import PROJECT_ROOT

_GENERATED = f"// Generated (by `make generate`|from the build) |generated/{BUILD_PACKAGE}"


def generated_files(build: Build) -> dict[str, str]:
    """Return each file's text by name."""
    return {
        BUILD_PACKAGE: build_package(build),
        "udec_format_pkg.sv": format_package(),
        "udec_program_pkg.sv": program_package(resident_program()),
        "udec_regs.sv": register_block(),
        "files.txt": file_list(),
    }


def main() -> int:
    """Write the files of the default build, or of another build into another folder."""
    parser = argparse.ArgumentParser(description=main.__doc__)
    parser.add_argument("--build", default="default", help="a build's name, or a build file")
    parser.add_argument("--folder", type=Path, default=GENERATED_FOLDER)
    arguments = parser.parse_args()
    try:
        texts = generated_files(load_build(arguments.build))
        files = {arguments.folder / name: text for name, text in texts.items()}
        if arguments.folder == GENERATED_FOLDER:
            files[CORE_FILE] = core_file()
            files |= {PROJECT_ROOT / path: text for path, text in host_files().items()}
        else:
            for path in files:
                check_ours(path, _GENERATED)
        write_if_changed(files)
    except (UdecError, OSError) as error:
        print(error, file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
