"""Runs one proof: its assertions, its covers and its broken variants."""

import shutil
import time
from dataclasses import dataclass
from pathlib import Path

from udec.builds import Build
from udec.errors import UdecError
from udec_sim.rtl.files import sources
from udec_sim.signoff.formal import checks
from udec_sim.signoff.formal.circuit import elaborate
from udec_sim.signoff.formal.proofs import Parameters, Proof
from udec_sim.support.folders import PROJECT_ROOT

HARNESS_FOLDER = PROJECT_ROOT / "tb" / "formal"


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
    proof: Proof, build: Build, rtl: Path, folder: Path, harnesses: Path = HARNESS_FOLDER
) -> ProofResult:
    """Run one proof in `folder`, which is emptied first. It stops at its first failure."""
    started = time.monotonic()
    shutil.rmtree(folder, ignore_errors=True)
    helpers = sorted(harnesses.glob("udec_formal_*.sv"))
    files = [*sources(build, folder, rtl), *helpers, harnesses / f"{proof.harness}.sv"]
    cases = proof.cases(build)
    result = ProofResult(proof.name, proof.describe(build))
    try:
        for parameters in cases:
            circuit = elaborate(files, proof.harness, parameters, folder / _case_name(parameters))
            checks.prove_assertions(circuit, proof.by_pdr)
            result.properties += len(circuit.assertions)
            checks.reach_covers(circuit)
            result.covers += len(circuit.covers)

        for number, variant in enumerate(proof.variants, 1):
            copy = checks.edited_copy(variant, rtl, folder / f"variant-{number}")
            edited = [copy if path == rtl / variant.file else path for path in files]
            checks.refute_variant(elaborate(edited, proof.harness, cases[-1], copy.parent), variant)
            result.variants += 1
        if not result.variants:
            raise UdecError("there is no broken variant to show that it can fail")
    except UdecError as error:
        result.reason = str(error)
    result.seconds = time.monotonic() - started
    return result


def _case_name(parameters: Parameters) -> str:
    return "-".join(["proof", *(f"{key.lower()}{value}" for key, value in parameters.items())])
