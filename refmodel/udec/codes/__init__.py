"""The standards' codes: their names, encoders, interleavers, matrices and puncturing."""

from udec.codes.catalog import Code, all_codes, get_code
from udec.codes.convolutional import ConvolutionalCode, Termination
from udec.codes.ldpc import LdpcCode
from udec.codes.parity_check import ParityCheckCode
from udec.codes.sparse import SparseCode
from udec.codes.turbo import TurboCode

__all__ = [
    "Code",
    "ConvolutionalCode",
    "LdpcCode",
    "ParityCheckCode",
    "SparseCode",
    "Termination",
    "TurboCode",
    "all_codes",
    "get_code",
]
