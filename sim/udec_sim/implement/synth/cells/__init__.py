"""The core in a library's cells: its timing, its frames gate by gate, and their energy."""
