"""Runs tests and other checks side by side, and reports on them."""
