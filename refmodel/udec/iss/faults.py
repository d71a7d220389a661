"""Why a program gives no result."""

from enum import StrEnum

from udec.errors import UdecError


class Fault(StrEnum):
    """The first two are the core's errors of those names. It does not notice the third."""

    PROGRAM = "PROGRAM"
    TIMEOUT = "TIMEOUT"
    TIMING = "TIMING"
    """The result would depend on timing, or on what an earlier frame left in a memory."""


class ProgramError(UdecError):
    """A program's fault on one frame, at the instruction at `address`."""

    def __init__(self, message: str, fault: Fault, address: int) -> None:
        super().__init__(message)
        self.fault = fault
        self.address = address

    def __reduce__(self) -> tuple[type["ProgramError"], tuple[str, Fault, int]]:
        return type(self), (str(self), self.fault, self.address)


class RuleError(Exception):
    """A fault as a unit finds it. Without an address, it is the present instruction's."""

    def __init__(
        self, cause: str, fault: Fault = Fault.PROGRAM, address: int | None = None
    ) -> None:
        super().__init__(cause)
        self.fault = fault
        self.address = address


def require(condition: object, cause: str) -> None:
    """Enforce one "must" or "may" of an instruction."""
    if not condition:
        raise RuleError(cause)
