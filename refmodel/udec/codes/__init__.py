"""The standards' codes: their names, encoders, interleavers, matrices and puncturing."""

from fractions import Fraction

from udec.codes.base import BaseCode as BaseCode
from udec.codes.base import Kind as Kind
from udec.codes.catalog import Code as Code
from udec.codes.catalog import all_codes as all_codes
from udec.codes.catalog import get_code as get_code
from udec.codes.concatenated import ConcatenatedCode as ConcatenatedCode
from udec.codes.convolutional import ConvolutionalCode as ConvolutionalCode
from udec.codes.convolutional import Termination as Termination
from udec.codes.ldpc import LdpcCode as LdpcCode
from udec.codes.parity_check import ParityCheckCode as ParityCheckCode
from udec.codes.sparse import SparseCode as SparseCode
from udec.codes.turbo import TurboCode as TurboCode
from udec.errors import UdecError


def checked_code(code: object) -> Code:
    """Return `code`, if it is one and not, say, its name."""
    if isinstance(code, Code):
        return code
    if isinstance(code, str):
        raise UdecError(f"expected a code, not its name; use udec.get_code({code!r})")
    raise UdecError(f"expected a code from udec.get_code, not {type(code).__name__}")


def inner_code(code: Code) -> Code:
    """Return the code that the core decodes: itself, unless it has an outer code."""
    return code.inner if isinstance(code, ConcatenatedCode) else code


def true_rate(code: BaseCode) -> Fraction:
    """Return information bits over bits sent."""
    return Fraction(code.k, code.n - len(code.erased))
