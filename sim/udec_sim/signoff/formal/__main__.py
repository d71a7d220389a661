"""`make formal`: runs the proofs, and ends with a table of them."""

import sys

from udec.builds import load_build
from udec_sim.signoff.formal.report import failures, table
from udec_sim.signoff.formal.runner import prove
from udec_sim.simulate.request import rtl_folder, with_own_build
from udec_sim.support.variables import Variables, jobs, run_target, split_list

VARIABLES = {
    "PROOF": "only these proofs, with commas between",
    "BUILD": "a build's name, or the path of a build file",
    "JOBS": "proofs to run at once (the default is one for each core)",
    "RTL": "a folder to take the RTL from, in place of rtl/",
}


def formal(variables: Variables) -> bool:
    """Run the proofs that the variables ask for, and tell whether all of them passed."""
    variables = with_own_build(variables)
    build = load_build(variables.get("BUILD", "default"))
    names = split_list(variables["PROOF"]) if "PROOF" in variables else None
    results = prove(build, names, jobs=jobs(variables), rtl=rtl_folder(variables))
    print(*failures(results), table(results), sep="\n\n")
    return all(result.passed for result in results)


if __name__ == "__main__":
    sys.exit(run_target("formal", VARIABLES, formal))
