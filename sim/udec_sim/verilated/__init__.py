"""Turns the RTL into a program, with Verilator and a C++ compiler."""
