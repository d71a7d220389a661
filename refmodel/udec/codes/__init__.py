"""The standards' codes: their names, encoders, interleavers and puncturing."""

from udec.codes.catalog import all_codes, get_code
from udec.codes.turbo import TurboCode

__all__ = ["TurboCode", "all_codes", "get_code"]
