"""Files of LLRs and bits as MATLAB, numpy, GNU Radio and spreadsheets save them.

docs/files.md gives the formats. What could be misread is refused, with the file and the place.
"""

from udec.captures.formats import FORMATS
from udec.captures.framing import LAYOUTS
from udec.captures.reader import read_bits, read_llrs

__all__ = ["FORMATS", "LAYOUTS", "read_bits", "read_llrs"]
