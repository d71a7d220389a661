"""`make formal`: runs the proofs, each in a folder under build/formal, and ends with a table."""

from concurrent.futures import ThreadPoolExecutor
from textwrap import indent

from udec.builds import load_build
from udec_sim.jobs.workers import Workers
from udec_sim.rtl.copies import RTL, check_build, own_build, rtl_folder
from udec_sim.rtl.files import RTL_FOLDER
from udec_sim.signoff.formal.proofs import CHOICES, PROOFS
from udec_sim.signoff.formal.runner import run
from udec_sim.support.command import JOBS, Option, command
from udec_sim.support.folders import work_folder
from udec_sim.support.tables import table
from udec_sim.toolchain.compiling import digest
from udec_sim.toolchain.tools import require

_HEADINGS = ("proof", "parameters", "properties", "covers", "broken variants", "seconds", "verdict")


@command(
    "make formal",
    PROOF=Option("only these proofs", choices=CHOICES, is_list=True),
    BUILD=Option("a build's name, or a build file (the default is that of the RTL)"),
    JOBS=JOBS,
    RTL=RTL,
)
def formal(proof: list[str], build: str, jobs: int, rtl: str) -> bool:
    """Run the proofs, and tell whether all of them passed."""
    source = rtl_folder(rtl)
    chosen = load_build(build or own_build(source))
    check_build(source, chosen)
    require("yosys", "yosys-abc")
    label = chosen.name if source == RTL_FOLDER else f"{chosen.name}-{digest([source])[:8]}"
    folder = work_folder("formal", label)
    with ThreadPoolExecutor(Workers(jobs).count()) as pool:
        proofs = [each for each in PROOFS if not proof or any(each in CHOICES[n] for n in proof)]
        results = list(pool.map(lambda each: run(each, chosen, source, folder / each.name), proofs))

    rows = []
    for result in results:
        if not result.passed:
            print(f"FAILED {result.name}\n{indent(result.reason, '  ')}\n")
        figures = result.properties, result.covers, result.variants, f"{result.seconds:.1f}"
        verdict = "passed" if result.passed else "FAILED"
        rows.append([result.name, result.parameters, *figures, verdict])
    print(table(_HEADINGS, rows))
    return all(result.passed for result in results)
