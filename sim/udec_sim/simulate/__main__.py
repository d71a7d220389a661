"""`python -m udec_sim.simulate [VARIABLE=VALUE ...]`, which `make sim` calls."""

import signal
import sys
from collections.abc import Sequence
from pathlib import Path

from udec.errors import UdecError, suggestion
from udec_sim.simulate import report
from udec_sim.simulate.request import VARIABLES, Request
from udec_sim.simulate.runner import Verdict
from udec_sim.simulate.selection import describe, project_tests, select
from udec_sim.simulate.suite import Suite
from udec_sim.tools import work_folder


def simulate(arguments: Sequence[str]) -> Verdict:
    """Run the tests that the arguments choose, and report on them."""
    variables = {name: value for name, _, value in (word.partition("=") for word in arguments)}
    for name in variables.keys() - VARIABLES.keys():
        hint = suggestion(name.upper(), VARIABLES)
        raise UdecError(f"unknown variable {name}{hint}; choose from {', '.join(VARIABLES)}")
    request = Request.from_variables(variables)
    entries = select(variables.get("TEST", ""), request.settings)
    folder = Path(variables.get("OUT") or work_folder("sim", request.label)).resolve()
    junit = folder / "junit.xml"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        junit.unlink(missing_ok=True)
    except OSError as error:
        raise UdecError(f"cannot write to {folder}: {error.strerror}") from None

    results = Suite(request, entries, folder).run()

    report.write_junit(request, results, junit)
    settings = request.settings
    print(report.failures(request, results))
    print(f"{request.simulator.name}, build {settings.build.name}, seed {settings.seed}")
    print(f"logs{', waveforms' * request.waves} and junit.xml: {report.shown(folder)}\n")
    print(report.table(results))
    return report.overall(results)


def main() -> int:
    """Exit with 0 for a pass, 1 for a failure and 2 for bad input."""
    if sys.argv[1:] == ["--help"]:
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # `make help | head` is no error of ours
        print("The options of `make sim` are:")
        print("\n".join(f"  {name + '=':<10}{meaning}" for name, meaning in VARIABLES.items()))
        print(f"\n{describe(project_tests())}")
        return 0
    try:
        return 0 if simulate(sys.argv[1:]) is Verdict.PASSED else 1
    except UdecError as error:
        print(f"make sim: {error}", file=sys.stderr)
        return 2


if __name__ == "__main__":
    sys.exit(main())
