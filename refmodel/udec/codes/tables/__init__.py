"""The standards' numbers, in a TOML file for each family."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Any


@cache
def load_table(family: str) -> dict[str, Any]:
    """Return the contents of a family's file, which every caller shares."""
    path = Path(__file__).with_name(f"{family}.toml")
    return tomllib.loads(path.read_text(encoding="utf-8"))
