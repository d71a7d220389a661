"""Checks for the packages that only some sweeps need."""

from importlib import import_module

from udec.errors import UdecError


def require(module: str, extra: str) -> None:
    """Raise `UdecError` with the remedy, unless the module of that extra loads."""
    try:
        import_module(module)
    except ImportError as error:
        raise UdecError(
            f"this needs UDec's {extra} extra ({error}); "
            f'install UDec again with it, as in: pip install ".[{extra}]"'
        ) from None
