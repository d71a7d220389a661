"""What later releases must keep is in public_surface.txt. Running this file writes that again."""

import inspect
import re
from argparse import ArgumentParser
from collections.abc import Callable, Iterator
from enum import Enum
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name
from typing import get_args

from udec.cli.arguments import _parser
from udec.decoder import KEYWORDS
from udec_sim.__main__ import TARGETS

ROOT = Path(__file__).parents[2]
RECORD = Path(__file__).with_name("public_surface.txt")
DRIVER = ROOT / "refmodel/udec/host/driver"
HOW_TO_RECORD = "run `.venv/bin/python refmodel/tests/test_public_surface.py`, and commit the file"

# All of `__all__` is public in these.
WHOLE_MODULES = [
    *("udec", "udec.captures", "udec.host", "udec.iss"),
    *("udec.matching", "udec.sweeps", "udec.vectors"),
]
# These serve the rest of the project too, and only some of their names are public.
PARTS_OF_MODULES = {
    "udec.builds": "Build build_names load_build",
    "udec.channel": "awgn_llrs demap link_llrs modulate to_port",
    "udec.codes": "Code ConcatenatedCode ConvolutionalCode LdpcCode SparseCode TurboCode get_code",
    "udec.codes.crc": "attach passes",
    "udec.decoders.fixed": "Trace decode trace_frame",
    "udec.decoders.floating": "decode",
    "udec.decoders.layered": "LayeredTrace trace_frame",
    "udec.decoders.viterbi": "ViterbiTrace trace_frame",
    "udec.error_rate": "count_errors noisy_frames",
    "udec.host.control_file": "as_binary as_c_array as_hex",
    "udec.options": "Options holds",
    "udec.streams": "decode_stream",
}
# A function makes these, so their constructors are internal, as are all members but those here.
_ANY_CODE = "name k n mother_n encode depuncture table with_table"
PARTS_OF_CLASSES = {
    "Build": "",
    "Change": "ahead packets cycles_lost lost_anyway lost_to_table pauses phases words",
    "ConcatenatedCode": "name k n mother_n encode depuncture inner outer",
    "ConvolutionalCode": f"{_ANY_CODE} from_generators at_rate",
    "LdpcCode": f"{_ANY_CODE} from_base edges edge_bits syndrome",
    "Program": "",
    "SparseCode": f"{_ANY_CODE} from_rows edge_bits syndrome",
    "Table": "rows entries id opening more",
    "TransportBlock": "size blocks block_crc segment lengths encode recover decode",
    "TurboCode": f"{_ANY_CODE} from_permutation permutation swap",
    "WifiPacket": "size blocks lengths symbols encode recover decode",
}
INTERNAL_MEMBERS = {
    "Decoded": "in_one_pass join",
    "Description": "code_and_rate name name_parts bits_per_symbol esn0_less_ebn0",
    "ErrorCount": "plus",
    **dict.fromkeys(("Decoder", "FixedPoint", "FloatingPoint"), "frame_options heeds judge"),
    "Limits": "reached",
    "Link": "bits_per_symbol stated versions",
    "RateMatcher": "known versions",
    "Reference": "is_threshold",
}


def parameters(function: Callable[..., object]) -> str:
    """Return the names and kinds, with `=_` for any default."""
    bare = [
        each.replace(annotation=each.empty, default=each.empty if each.default is each.empty else 0)
        for each in inspect.signature(function).parameters.values()
        if each.name != "self"
    ]
    return str(inspect.Signature(bare)).replace("=0", "=_")


def class_lines(path: str, kind: type) -> Iterator[str]:
    if issubclass(kind, Enum):
        yield path
        yield from (f"{path}.{member.name} = {member.value}" for member in kind)
        return
    ours = [base for base in kind.__mro__ if base.__module__.startswith("udec")]
    members = {name for base in ours for name in (*vars(base), *inspect.get_annotations(base))}
    if issubclass(kind, Exception):
        yield f"{path} is a {kind.__base__.__name__}"
        members |= set(re.findall(r"self\.(\w+) =", inspect.getsource(kind)))
    elif kind.__name__ in PARTS_OF_CLASSES:
        yield path
        members &= set(PARTS_OF_CLASSES[kind.__name__].split())
    else:
        yield path + parameters(kind)
        members -= set(INTERNAL_MEMBERS.get(kind.__name__, "").split())
    for name in sorted(name for name in members if not name.startswith("_")):
        member = getattr(kind, name, None)
        is_method = inspect.isfunction(member) or inspect.ismethod(member)
        yield f"{path}.{name}{parameters(member) if is_method else ''}"


def python_names() -> Iterator[str]:
    modules = {module: import_module(module).__all__ for module in WHOLE_MODULES}
    modules |= {module: names.split() for module, names in PARTS_OF_MODULES.items()}
    for module, names in sorted(modules.items()):
        for name in sorted(names):
            path, thing = f"{module}.{name}", getattr(import_module(module), name)
            if kinds := get_args(thing):
                yield f"{path} = {' | '.join(sorted(kind.__name__ for kind in kinds))}"
            elif inspect.isclass(thing):
                yield from class_lines(path, thing)
            else:
                yield path + (parameters(thing) if callable(thing) else "")
    yield from (f"udec.decode({keyword}=_)" for keyword in sorted(KEYWORDS))


def command_lines(parser: ArgumentParser) -> Iterator[str]:
    """Yield the command with its positional arguments, each flag, and then its subcommands."""
    usage, flags, subcommands = parser.prog, [], []
    for action in parser._actions:  # noqa: SLF001 (argparse has no public way to list them)
        if isinstance(action.choices, dict) and action.nargs == "A...":
            subcommands += action.choices.values()
            continue
        value = f"{{{','.join(map(str, action.choices))}}}" if action.choices else "VALUE"
        shapes = {0: "", "?": f" [{value}]", "*": f" [{value} ...]", "+": f" {value} ..."}
        shape = shapes.get(action.nargs, f" {value}")
        if not action.option_strings:
            usage += shape.replace("VALUE", action.dest.upper())
        elif action.dest != "help":
            shape += " (required)" if action.required else ""
            flags += [f"{parser.prog} {flag}{shape}" for flag in action.option_strings]
    yield from (usage, *sorted(flags))
    for subcommand in subcommands:
        yield from command_lines(subcommand)


def make_targets() -> Iterator[str]:
    """Yield each target, and then each of its variables."""
    rules = re.findall(r"^(\w+):(?!=).*\n(.*)", (ROOT / "Makefile").read_text(), re.MULTILINE)
    for target, recipe in rules:
        yield target
        if "$(FORWARD)" in recipe:
            yield from (f"{target} {name}=" for name in resolve_name(TARGETS[target]).options)


def ports() -> list[str]:
    source = (ROOT / "rtl/udec_top.sv").read_text()
    return re.findall(r"^ *((?:input|output|inout) [^,/\n]*)", source, re.MULTILINE)


def c_names() -> Iterator[str]:
    """Yield the prototypes, the constants of the enums that they use, and the open fields."""
    commented = "".join((DRIVER / name).read_text() for name in ("udec.h", "udec_device.h"))
    header = re.sub(r"(?s)/\*.*?\*/", "", commented)
    yield from re.findall(r"^\w[\w *]*\([^;]*\);", header, re.MULTILINE)
    open_part = re.search(r"typedef struct \{([^{}]*;)\s+udec_result \(\*compile\)", header)[1]
    yield from (f"udec_code: {fields}" for fields in open_part.split(";")[:-1])
    both = header + (DRIVER / "udec_constants.h").read_text()
    for kind, body, name in re.findall(r"typedef (enum|struct) \{([^{}]*)\} (\w+);", both):
        if kind == "enum" and re.search(rf"\b{name}\b", commented):
            yield from (f"{name}: {constant}" for constant in re.findall(r"UDEC_\w+", body))
        elif name in ("udec_options", "udec_status"):
            yield from (f"{name}: {fields}" for fields in body.split(";")[:-1])
        elif name in ("udec_block", "udec_transport"):
            yield from (f"{name}: {fields}" for fields in body.split(";")[:3])


def surface() -> list[str]:
    kinds = {
        "python": python_names(),
        "command": command_lines(_parser()),
        "make": make_targets(),
        "port": ports(),
        "c": c_names(),
    }
    return [" ".join([kind, *line.split()]) for kind, lines in kinds.items() for line in lines]


def test_every_recorded_line_is_still_true() -> None:
    lost = sorted(set(RECORD.read_text().splitlines()) - set(surface()))
    advice = f"Users rely on these. Only if all that worked before still does, {HOW_TO_RECORD}."
    assert not lost, "\n".join([advice, *lost])


def test_all_that_is_public_is_recorded() -> None:
    new = sorted(set(surface()) - set(RECORD.read_text().splitlines()))
    advice = f"These are new. To promise them to users, document them, {HOW_TO_RECORD}."
    assert not new, "\n".join([advice, *new])


if __name__ == "__main__":
    RECORD.write_text("".join(f"{line}\n" for line in surface()))
