"""Lists the probes' files, for a Makefile."""

from udec_tb.vip import PROBE_SOURCES

print(*PROBE_SOURCES, sep="\n")
