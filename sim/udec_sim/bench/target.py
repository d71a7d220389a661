"""`make bench`: prints the tables that were asked for."""

from collections.abc import Callable

from udec_sim.bench import cycles, model, sweeps
from udec_sim.bench.simulators import simulators
from udec_sim.support.command import Option, command, positive

_TABLES: dict[str, Callable[[str, int], str]] = {
    "cycles": lambda build, _: cycles.breakdown(build),
    "scaling": lambda *_: cycles.scaling(),
    "model": lambda _, rounds: model.beside_itpp(rounds),
    "sweeps": lambda _, rounds: sweeps.beside_the_first_release(rounds),
    "simulators": lambda build, _: simulators(build or "default"),
}


@command(
    "make bench",
    TABLE=Option("only these tables", choices=_TABLES, is_list=True),
    BUILD=Option("only this build's cycles, and the simulators on it", choices=dict(cycles.CASES)),
    ROUNDS=Option("turns that each side takes in the tables model and sweeps", "5", positive),
)
def bench(table: list[str], build: str, rounds: int) -> bool:
    """Print each table as soon as it is measured."""
    for name in table or _TABLES:
        print(f"{_TABLES[name](build, rounds)}\n", flush=True)
    return True
