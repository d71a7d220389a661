"""Writes `udec_format_pkg` from `udec.host` and the register map."""

from collections.abc import Iterator

from udec.builds.bank_assignment import BANKS
from udec.host import formats, isa
from udec.host.layout import Layout
from udec_sim.rtl import registers
from udec_sim.rtl.files import TEMPLATES
from udec_sim.support.templates import render

# Fields whose own names are SystemVerilog keywords.
_MEMBER_NAMES = {"soft": "soft_output"}
_PACKETS = (
    formats.TURBO_PACKET,
    formats.LDPC_PREAMBLE,
    formats.ANY_MATRIX_PACKET,
    formats.CONVOLUTIONAL_PACKET,
)


def format_package() -> str:
    """Return the package's text: encodings, field positions and register addresses."""
    return render(
        TEMPLATES / "udec_format_pkg.sv.j2",
        isa=isa,
        formats=formats,
        registers=registers,
        banks=BANKS,
        addresses={word: packet.index(word) for packet in _PACKETS for word in packet},
        parts=_parts,
        mask_of=lambda bits: sum(1 << bit for bit in bits),
    )


def _parts(layout: Layout) -> Iterator[tuple[str | None, int]]:
    """The (name, width) of each run of bits, from the top down; reserved ones have no name."""
    top = layout.width
    for field in sorted(layout.fields, key=lambda field: -field.lsb):
        if gap := top - field.lsb - field.width:
            yield None, gap
        yield _MEMBER_NAMES.get(field.name, field.name), field.width
        top = field.lsb
    if top:
        yield None, top
