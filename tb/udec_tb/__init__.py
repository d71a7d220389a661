"""The verification environment: pyuvm agents, scoreboards, sequences and tests."""
