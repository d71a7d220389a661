"""`make fpga`: a build on FPGAs."""
