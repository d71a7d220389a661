"""Unbounded proofs of the RTL's plumbing, with Yosys and ABC. docs/sign-off.md describes them."""

from udec_sim.signoff.formal.proofs import PROOFS, Proof
from udec_sim.signoff.formal.runner import ProofResult, prove

__all__ = ["PROOFS", "Proof", "ProofResult", "prove"]
