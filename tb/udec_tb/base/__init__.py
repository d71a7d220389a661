"""What every bench shares: settings, the base test, verdicts, the watchdog and randomness."""
