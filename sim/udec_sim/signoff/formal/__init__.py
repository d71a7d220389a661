"""Unbounded proofs of the RTL's plumbing, with Yosys and ABC. docs/sign-off.md describes them."""
