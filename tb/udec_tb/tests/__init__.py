"""The tests that `make sim` runs. Each chooses stimulus, and leaves the checking to its bench."""
