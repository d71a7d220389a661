"""The standards' codes: their names, encoders, interleavers, matrices and puncturing."""

from fractions import Fraction

from udec.codes.base import BaseCode, Kind
from udec.codes.catalog import Code, all_codes, get_code
from udec.codes.convolutional import ConvolutionalCode, Termination
from udec.codes.ldpc import LdpcCode
from udec.codes.parity_check import ParityCheckCode
from udec.codes.sparse import SparseCode
from udec.codes.turbo import TurboCode
from udec.errors import UdecError

__all__ = [
    "BaseCode",
    "Code",
    "ConvolutionalCode",
    "Kind",
    "LdpcCode",
    "ParityCheckCode",
    "SparseCode",
    "Termination",
    "TurboCode",
    "all_codes",
    "checked_code",
    "get_code",
    "true_rate",
]


def checked_code(code: object) -> Code:
    """Return `code`, if it is one and not, say, its name."""
    if isinstance(code, Code):
        return code
    if isinstance(code, str):
        raise UdecError(f"expected a code, not its name; use udec.get_code({code!r})")
    raise UdecError(f"expected a code from udec.get_code, not {type(code).__name__}")


def true_rate(code: BaseCode) -> Fraction:
    """Return information bits over bits sent."""
    return Fraction(code.k, code.n - len(code.erased))
