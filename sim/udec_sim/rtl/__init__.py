"""The RTL as the tools see it: its files, its generated constants and its synthesis."""

from udec_sim.rtl.files import sources

__all__ = ["sources"]
