"""Installs, finds and runs the simulators, the compiler and the synthesiser."""
