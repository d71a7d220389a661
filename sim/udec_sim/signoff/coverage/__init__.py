"""`make coverage`: merges a run's coverage, and judges it against the testplan and the floors."""
