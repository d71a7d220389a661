"""Writes `udec_constants.h`: encodings, field positions, and the options' ranges and defaults."""

from collections.abc import Sequence

from udec import options
from udec.builds import BANKS
from udec.codes import crc
from udec.codes.convolutional import MOST_BITS
from udec.codes.convolutional_standards import convolutional_stems
from udec.host import formats, isa
from udec.host.layout import Layout
from udec.matching import matcher, transport
from udec.options import defaults, ldpc, request, turbo, viterbi
from udec_sim.driver import c_text
from udec_sim.driver.matrices import forms, matrices

_PACKETS = (
    formats.TURBO_PACKET,
    formats.LDPC_PREAMBLE,
    formats.CONVOLUTIONAL_PACKET,
    formats.STATUS_PACKET,
)


def constants_header() -> str:
    """Return the header's text."""
    positions = {word: packet.index(word) for packet in _PACKETS for word in packet}
    # A rate keeps its number as families are added.
    named = (*sorted(m.choice for m in matrices()), *sorted(form.choice for form in forms()))
    rates = dict.fromkeys(name.removeprefix("UDEC_RATE_") for name in named if not name.isdecimal())
    standards = [c_text.identifier(stem.removeprefix("cc-")) for stem in convolutional_stems()]
    longest = max(m.code.columns + len(m.code.edges) for m in matrices() + forms())
    sizes = {
        "control_version": formats.CONTROL_VERSION,
        "status_version": formats.STATUS_VERSION,
        "isa_version": isa.ISA_VERSION,
        "program_words": isa.PROGRAM_WORDS,
        "instruction_bits": isa.INSTRUCTION.width,
        "max_control_words": len(formats.LDPC_PREAMBLE) + longest,
        "turbo_words": len(formats.TURBO_PACKET),
        "preamble_words": len(formats.LDPC_PREAMBLE),
        "convolutional_words": len(formats.CONVOLUTIONAL_PACKET),
        "status_words": len(formats.STATUS_PACKET),
        "recurrence_words": formats.RECURRENCE_WORDS,
        "address_lanes": formats.ADDRESS_LANES,
        "max_steps": formats.MAX_STEPS,
        "banks": BANKS,
        "crc_bits": crc.LENGTH,
        "most_bits": MOST_BITS,
        "most_sent_bits": matcher.MOST_BITS,
        "most_bits_per_symbol": matcher.MOST_BITS_PER_SYMBOL,
        "most_mimo_layers": transport.MOST_MIMO_LAYERS,
        "most_soft_bits": transport.MOST_SOFT_BITS,
        "largest_transport": transport.LARGEST_SIZE,
        "last_error": max(formats.Error),
        "last_stop": max(formats.Stop),
    }
    sections = [
        *(
            c_text.enum(codes.__name__.lower(), codes.__members__)
            for codes in (formats.Mode, formats.Check, formats.Ending, formats.Error, formats.Stop)
        ),
        c_text.enum("rate", {rate: number for number, rate in enumerate(rates)}),
        c_text.enum("check_node", {node.name: at for at, node in enumerate(options.CheckNode)}),
        c_text.enum("cc", {standard: number for number, standard in enumerate(standards)}),
        c_text.defines(sizes),
        c_text.defines(_option_numbers()),
        c_text.defines({f"{word.name}_word": position for word, position in positions.items()}),
        _fields([*positions, formats.COLUMN, formats.EDGE]),
    ]
    return c_text.header("udec_constants", "udec.host.formats and udec.options", sections)


def _option_numbers() -> dict[str, int]:
    return {
        **{f"min_{name}": low for name, (low, _) in options.RANGES.items()},
        **{f"max_{name}": high for name, (_, high) in options.RANGES.items()},
        **{f"turbo_{name}": turbo.TURBO_DEFAULTS[name] for name in ("scale", "rounding")},
        "ldpc_iterations": ldpc.LDPC_ITERATIONS,
        "satellite_iterations": ldpc.SATELLITE_ITERATIONS,
        "viterbi_llr_bits": viterbi.VITERBI_LLR_BITS,
        "full_bits": defaults.FULL_BITS,
        "posterior_guard_bits": defaults.POSTERIOR_GUARD_BITS,
        "shortest_message_bits": defaults.SHORTEST_MESSAGE_BITS,
        "limit_low_bits": formats.EXCHANGE["limit_low"].width,
        "shortest_default_sub_block": turbo.SHORTEST_DEFAULT_SUB_BLOCK,
        "shortest_default_block": viterbi.SHORTEST_DEFAULT_BLOCK,
        "step_multiple": request.STEP_MULTIPLE,
        "spare_survivor_rows": viterbi.SPARE_SURVIVOR_ROWS,
        "states_in_a_row": viterbi.STATES_IN_A_ROW,
        "most_states": viterbi.MOST_STATES,
    }


def _fields(layouts: Sequence[Layout]) -> str:
    lines = []
    for layout in layouts:
        for field in layout.fields:
            name = f"UDEC_{layout.name}_{field.name}".upper()
            lines += [f"#define {name}_LSB {field.lsb}", f"#define {name}_MASK {field.mask:#010x}u"]
    return "\n".join(lines)
