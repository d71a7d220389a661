"""The choice that `TOOLS=` makes. `make setup` imports this before anything is installed."""

import os


class ToolsetError(Exception):
    """TOOLS has a value that means nothing."""


def uses_system_tools() -> bool:
    """Tell whether the tools are the user's own."""
    choice = os.environ.get("TOOLS") or "pinned"
    if choice not in ("pinned", "system"):
        raise ToolsetError(f"TOOLS must be pinned or system, not {choice!r}")
    return choice == "system"
