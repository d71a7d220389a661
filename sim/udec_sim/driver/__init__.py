"""Generates the C driver's constants and tables from the Python library."""
