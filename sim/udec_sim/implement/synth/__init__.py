"""`make synth`: area, and what the shared kernel saves. docs/performance.md gives the method."""
