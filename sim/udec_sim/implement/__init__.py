"""The RTL as gates: area, timing and energy in a cell library, and FPGAs."""
