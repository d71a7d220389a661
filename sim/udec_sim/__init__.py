"""Tool set-up, simulator builds and runs, the RTL back end and synthesis."""
