"""What every bench shares: settings, the clock, verdicts, the watchdog and randomness."""
