"""The checkers. Each says how one kind of observation differs from its prediction."""
