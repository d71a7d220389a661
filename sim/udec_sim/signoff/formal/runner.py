"""Runs one proof: its assertions, its covers and its broken variants."""

import shutil
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from udec.builds import Build
from udec.errors import UdecError
from udec_sim.rtl.files import sources
from udec_sim.signoff.formal import checks, paths
from udec_sim.signoff.formal.circuit import elaborate
from udec_sim.signoff.formal.kinds import Parameters, PathCheck, Proof, Variant
from udec_sim.support.folders import PROJECT_ROOT

HARNESS_FOLDER = PROJECT_ROOT / "tb" / "formal"

# Raises unless the variant's fault is found in these files. It works in the folder.
Refute = Callable[[Variant, list[Path], Path], None]


@dataclass
class ProofResult:
    """How a proof ended. The counts are of what had been proved, reached and refuted by then."""

    name: str
    parameters: str
    properties: int = 0
    covers: int = 0
    variants: int = 0
    seconds: float = 0.0
    reason: str = ""  # why it failed

    @property
    def passed(self) -> bool:
        return not self.reason


def run(
    proof: Proof | PathCheck,
    build: Build,
    rtl: Path,
    folder: Path,
    harnesses: Path = HARNESS_FOLDER,
) -> ProofResult:
    """Run one proof in `folder`, which is emptied first. It stops at its first failure."""
    started = time.monotonic()
    shutil.rmtree(folder, ignore_errors=True)
    build = proof.reduce(build)
    files = sources(build, folder, rtl)
    result = ProofResult(proof.name, proof.describe(build))
    try:
        if isinstance(proof, Proof):
            files += [*sorted(harnesses.glob("udec_formal_*")), harnesses / f"{proof.harness}.sv"]
            refute = _prove(proof, build, files, folder, result)
        else:
            refute = _check_paths(files, folder, result)

        for number, variant in enumerate(proof.variants, 1):
            copy = checks.edited_copy(variant, rtl, folder / f"variant-{number}")
            edited = [copy if path == rtl / variant.file else path for path in files]
            refute(variant, edited, copy.parent)
            result.variants += 1
        if not result.variants:
            raise UdecError("there is no broken variant to show that it can fail")
    except UdecError as error:
        result.reason = str(error)
    result.seconds = time.monotonic() - started
    return result


def _prove(
    proof: Proof, build: Build, files: list[Path], folder: Path, result: ProofResult
) -> Refute:
    cases = proof.cases(build)
    for parameters in cases:
        circuit = elaborate(files, proof, parameters, folder / _case_name(parameters))
        checks.prove_assertions(circuit, proof.by_pdr, proof.depth)
        result.properties += len(circuit.assertions)
        checks.reach_covers(circuit)
        result.covers += len(circuit.covers)
    return lambda variant, edited, place: checks.refute_variant(
        elaborate(edited, proof, cases[-1], place), variant
    )


def _check_paths(files: list[Path], folder: Path, result: ProofResult) -> Refute:
    """Each output counts as a property, and each path that is promised as a cover."""
    reach = paths.trace(files, folder / "proof")
    if found := paths.forbidden(reach):
        raise UdecError("\n".join(f"{path} in the same cycle" for path in found))
    result.properties = len(reach)
    result.covers = paths.find_promised(reach)
    return paths.refute_variant


def _case_name(parameters: Parameters) -> str:
    return "-".join(["proof", *(f"{key.lower()}{value}" for key, value in parameters.items())])
