"""The choice that `TOOLS=` makes. `make setup` imports this before anything is installed."""

import os

from udec_sim.support.folders import IS_CHECKOUT, TOOLS_STAMP


class ToolsetError(Exception):
    """TOOLS has a value that means nothing."""


def uses_system_tools() -> bool:
    """Tell whether the tools are the user's own."""
    # make installs the pinned tools by itself, but a wheel's user has to ask for them.
    default = "pinned" if IS_CHECKOUT or TOOLS_STAMP.exists() else "system"
    choice = os.environ.get("TOOLS") or default
    if choice not in ("pinned", "system"):
        raise ToolsetError(f"TOOLS must be pinned or system, not {choice!r}")
    return choice == "system"
