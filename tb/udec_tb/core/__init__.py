"""The environment of the whole core: prediction, scoreboards and their wiring."""
