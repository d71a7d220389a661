"""Finds the files that ship with the library but are not Python: the RTL, and the examples.

A wheel holds them in `udec/share`, laid out as they are in a checkout.
"""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]

IS_CHECKOUT = not (_PACKAGE / "share").is_dir()
ROOT = _PACKAGE.parents[1] if IS_CHECKOUT else _PACKAGE / "share"
PROGRAMS = ROOT / "rtl" / "programs"
EXAMPLES = ROOT / "examples"
