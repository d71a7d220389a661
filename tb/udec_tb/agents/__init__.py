"""Drivers and monitors. They know the protocols of the ports, and nothing of decoding."""
