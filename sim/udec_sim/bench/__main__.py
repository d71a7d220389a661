"""`make bench`: prints the tables that were asked for."""

import signal
import sys
from collections.abc import Callable

from udec.builds import build_names
from udec.errors import UdecError
from udec_sim.bench import cycles, model
from udec_sim.bench.simulators import simulators
from udec_sim.support.variables import Variables, choice, number, run_target, split_list

_TABLES = ("cycles", "scaling", "model", "simulators")

VARIABLES = {
    "TABLE": f"only these tables, with commas between: {', '.join(_TABLES)}",
    "BUILD": "only this build's cycles, and the simulators on it in place of default",
    "ROUNDS": f"turns that each decoder takes in the table model (the default is {model.ROUNDS})",
}


def bench(variables: Variables) -> bool:
    """Print each table as soon as it is measured."""
    asked = split_list(variables["TABLE"]) if "TABLE" in variables else _TABLES
    if not (names := [choice("TABLE", name, _TABLES) for name in asked]):
        raise UdecError(f"TABLE names no table; choose from {', '.join(_TABLES)}")
    builds = [name for name in build_names() if name in dict(cycles.CASES)]
    build = choice("BUILD", variables["BUILD"], builds) if "BUILD" in variables else None
    rounds = number("ROUNDS", variables.get("ROUNDS", str(model.ROUNDS)), least=1)
    tables: dict[str, Callable[[], str]] = {
        "cycles": lambda: cycles.breakdown([c for c in cycles.CASES if build in (None, c[0])]),
        "scaling": cycles.scaling,
        "model": lambda: model.beside_itpp(rounds),
        "simulators": lambda: simulators(build or "default"),
    }
    for name in names:
        print(f"{tables[name]()}\n", flush=True)
    return True


if __name__ == "__main__":
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # `make bench | head` is no error of ours
    sys.exit(run_target("bench", VARIABLES, bench))
