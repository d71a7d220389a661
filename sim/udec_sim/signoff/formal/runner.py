"""Runs proofs, each in a folder of its own under build/formal."""

import hashlib
import shutil
import time
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from udec.builds import Build
from udec.errors import UdecError
from udec_sim.rtl.files import RTL_FOLDER, sources
from udec_sim.signoff.formal import checks
from udec_sim.signoff.formal.circuit import elaborate
from udec_sim.signoff.formal.proofs import PROOFS, Parameters, Proof
from udec_sim.support.folders import PROJECT_ROOT, work_folder
from udec_sim.support.variables import choice
from udec_sim.toolchain.tools import require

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


def prove(
    build: Build, names: Iterable[str] | None = None, *, jobs: int = 1, rtl: Path = RTL_FOLDER
) -> list[ProofResult]:
    """Run the proofs of these names, or all of them, `jobs` at a time."""
    known = {proof.name: proof for proof in PROOFS}
    proofs = [known[choice("PROOF", name, known)] for name in (known if names is None else names)]
    if not proofs:
        raise UdecError(f"no proof is named; choose from {', '.join(known)}")
    require("yosys", "yosys-abc")

    label = build.name
    if rtl != RTL_FOLDER:
        label += "-" + hashlib.sha256(bytes(rtl)).hexdigest()[:8]
    folder = work_folder("formal", label)
    with ThreadPoolExecutor(jobs) as pool:
        return list(pool.map(lambda proof: run(proof, build, rtl, folder / proof.name), proofs))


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
            raise checks.ProofError("there is no broken variant to show that it can fail")
    except (checks.ProofError, UdecError) as error:
        result.reason = str(error)
    result.seconds = time.monotonic() - started
    return result


def _case_name(parameters: Parameters) -> str:
    return "-".join(["proof", *(f"{key.lower()}{value}" for key, value in parameters.items())])
