"""Seeded random programs, on which the instruction-set simulator and the RTL must agree."""
