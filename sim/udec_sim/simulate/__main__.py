"""`python -m udec_sim.simulate [VARIABLE=VALUE ...]`, which `make sim` calls."""

import sys

from udec_sim.simulate.request import VARIABLES
from udec_sim.simulate.selection import describe, project_tests
from udec_sim.simulate.session import simulate
from udec_sim.support.variables import run_target

if __name__ == "__main__":
    status = run_target("sim", VARIABLES, simulate)
    if sys.argv[1:] == ["--help"]:
        print(f"\n{describe(project_tests())}")
    sys.exit(status)
