"""The standards' codes: their names, encoders, interleavers, matrices and puncturing."""

from udec.codes.catalog import Code, all_codes, get_code
from udec.codes.ldpc import LdpcCode
from udec.codes.turbo import TurboCode

__all__ = ["Code", "LdpcCode", "TurboCode", "all_codes", "get_code"]
