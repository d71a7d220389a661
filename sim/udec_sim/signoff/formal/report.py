"""What `make formal` prints."""

import textwrap
from collections.abc import Sequence

from udec_sim.jobs.report import aligned
from udec_sim.signoff.formal.runner import ProofResult

_HEADINGS = ("proof", "parameters", "properties", "covers", "broken variants", "seconds", "verdict")


def failures(results: Sequence[ProofResult]) -> list[str]:
    """Return a paragraph for each proof that failed."""
    return [
        f"FAILED {result.name}\n{textwrap.indent(result.reason, '  ')}"
        for result in results
        if not result.passed
    ]


def table(results: Sequence[ProofResult]) -> str:
    """Return a row for each proof: how much was proved, reached and refuted."""
    return "\n".join(aligned([_HEADINGS, *map(_row, results)]))


def _row(result: ProofResult) -> tuple[str, ...]:
    counts = map(str, (result.properties, result.covers, result.variants))
    verdict = "passed" if result.passed else "FAILED"
    return (result.name, result.parameters, *counts, f"{result.seconds:.1f}", verdict)
