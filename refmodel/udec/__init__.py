"""UDec's reference library: channel codes, their decoders, and the `udec` command.

    code = udec.get_code("lte-turbo-1024")
    llrs = udec.awgn(code, code.encode(bits), ebn0_db=1.0)
    decoded = udec.decode(code, llrs)

A batch has a frame in each row. A positive LLR means bit 0, and zero is an erasure.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = ["Code", "Decoded", "Decoder", "UdecError", "all_codes", "awgn", "decode", "get_code"]

# Each name loads when it is first used, so the command can catch a Ctrl-C while numpy loads.
_HOMES = {
    "Code": "codes",
    "Decoded": "decoders",
    "UdecError": "errors",
    "all_codes": "codes",
    "awgn": "error_rate",
    "Decoder": "decoder",
    "decode": "decoder",
    "get_code": "codes",
}

if TYPE_CHECKING:
    from udec.codes import Code, all_codes, get_code
    from udec.decoder import Decoder, decode
    from udec.decoders import Decoded
    from udec.error_rate import awgn
    from udec.errors import UdecError
else:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'udec' has no attribute {name!r}")
        return getattr(import_module(f"udec.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return sorted({*__all__, *globals()} - {"TYPE_CHECKING", "import_module"})
