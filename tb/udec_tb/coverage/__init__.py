"""Functional coverage: the bins, and how they are filled from what the monitors saw."""
