"""All the proofs, and the names by which `PROOF=` chooses them."""

from udec_sim.signoff.formal.control import CONTROL
from udec_sim.signoff.formal.plumbing import PLUMBING

PROOFS = (*PLUMBING, *CONTROL)
CHOICES = {proof.name: (proof,) for proof in PROOFS} | {"control": CONTROL}
