"""`make synth`: area, and what the shared kernel saves. docs/area.md gives the method."""
