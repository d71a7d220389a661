"""Bit fields of a word: the one description from which both languages take their positions."""

from dataclasses import dataclass

from udec.errors import UdecError


@dataclass(frozen=True)
class Field:
    """`width` bits from bit `lsb` up, in two's complement if `signed`."""

    name: str
    lsb: int
    width: int
    signed: bool = False

    @property
    def mask(self) -> int:
        """The field's bits, in place."""
        return ((1 << self.width) - 1) << self.lsb

    def pack(self, value: int) -> int:
        """Move `value` into place. A value that does not fit is refused, never cut."""
        low = -(1 << (self.width - 1)) if self.signed else 0
        high = low + (1 << self.width) - 1
        if not low <= value <= high:
            raise UdecError(f"{self.name} is {value}, but must lie between {low} and {high}")
        return (value << self.lsb) & self.mask

    def unpack(self, word: int) -> int:
        """Read the field from `word`."""
        value = (word & self.mask) >> self.lsb
        if self.signed and value >> (self.width - 1):
            value -= 1 << self.width
        return value


class Layout:
    """A word made of fields. Bits outside them are reserved, and zero."""

    def __init__(self, name: str, *fields: Field, width: int = 32) -> None:
        self.name, self.fields, self.width = name, fields, width

    @property
    def reserved_bits(self) -> list[int]:
        """The positions that lie in no field."""
        used = sum(field.mask for field in self.fields)
        return [bit for bit in range(self.width) if not used >> bit & 1]

    def __getitem__(self, name: str) -> Field:
        """Find a field by name."""
        return {field.name: field for field in self.fields}[name]

    def pack(self, **values: int) -> int:
        """Build a word; fields left out are zero."""
        return sum(self[name].pack(int(value)) for name, value in values.items())

    def unpack(self, word: int) -> dict[str, int]:
        """Split a word into its fields."""
        return {field.name: field.unpack(word) for field in self.fields}

    def replace(self, word: int, **values: int) -> int:
        """Return `word` with some fields changed."""
        kept = word & ~sum(self[name].mask for name in values)
        return kept | self.pack(**values)
