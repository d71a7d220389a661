"""`python -m udec_sim.signoff.coverage [VARIABLE=VALUE ...]`, which `make coverage` calls."""

import sys
from pathlib import Path

from udec.errors import UdecError
from udec_sim.jobs.record import RECORD_FILE, Record
from udec_sim.signoff.coverage.summary import summarise
from udec_sim.support.folders import BUILD_FOLDER
from udec_sim.support.variables import Variables, run_target

VARIABLES = {
    "FROM": "the folder of a run (the default is that of `make regress`, or else of `make gate`)",
    "OUT": "a folder for index.html (the default is build/coverage)",
}


def coverage(variables: Variables) -> bool:
    """Report on a run that has already been made."""
    usual = (BUILD_FOLDER / target for target in ("regress", "gate"))
    source = variables.get("FROM") or next((f for f in usual if (f / RECORD_FILE).exists()), None)
    if source is None:
        raise UdecError("there is nothing to report on yet: run `make regress` or `make gate`")
    record = Record.open(Path(source).resolve())
    print(f"make {record.target}: {record.title}")
    return summarise(record, Path(variables.get("OUT", BUILD_FOLDER / "coverage")).resolve())


if __name__ == "__main__":
    sys.exit(run_target("coverage", VARIABLES, coverage))
