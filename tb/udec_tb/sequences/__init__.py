"""Virtual sequences: what happens around the frames, across all the ports."""
