"""`make coverage`: merges a run's coverage, and judges it against the plan and the floors."""
