"""The bench of the whole core: its environment, and the test that every other derives from."""
