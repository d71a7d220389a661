"""`make gate`, `make regress` and the cycle baseline: what runs, and what it must reach."""
