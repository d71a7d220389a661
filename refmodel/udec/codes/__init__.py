"""The standards' codes: their names, encoders, interleavers, matrices and puncturing."""

from udec.codes.catalog import Code, all_codes, get_code
from udec.codes.ldpc import LdpcCode
from udec.codes.parity_check import ParityCheckCode
from udec.codes.sparse import SparseCode
from udec.codes.turbo import TurboCode

__all__ = [
    "Code",
    "LdpcCode",
    "ParityCheckCode",
    "SparseCode",
    "TurboCode",
    "all_codes",
    "get_code",
]
