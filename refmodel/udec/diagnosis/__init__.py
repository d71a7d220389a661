"""Tells from the decisions whether a capture was misread: its sign, or soft bits for LLRs."""
