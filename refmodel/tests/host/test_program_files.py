"""`udec asm` and `udec disasm`, and the files that they read and write."""

import random
import re
from pathlib import Path

import pytest

from udec.errors import UdecError
from udec.host import (
    Program,
    as_program_file,
    as_source,
    assemble,
    load_program,
    program_writes,
    resident_program,
)
from udec.host.assembler import Mode, resident_part
from udec.host.isa import INSTRUCTION, PROGRAM_WORDS, CheckNode, Condition, Count, Opcode

ROOT = Path(__file__).parents[3]
EXAMPLES = sorted((ROOT / "examples" / "programs").glob("*.asm"))
SOURCES = [*EXAMPLES, *sorted((ROOT / "rtl" / "programs").glob("*.asm"))]
VERSION_1 = Path(__file__).with_name("program_v1")
TWO_MODES = Program((0x03200, 0x02000, 0x04803, 0x14000, 0x02000, 0x02000), 1, 2, 2, 5)


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def saved(name, text):
    Path(name).write_bytes(text.encode() if isinstance(text, str) else text)
    return name


def test_version_1_of_a_program_file_is_always_read():
    program = load_program(VERSION_1 / "two_modes.toml")
    assert program == TWO_MODES
    assert program.source(3) == "two_modes.asm:6"


@pytest.mark.parametrize("form", ["toml", "hex", "c"])
def test_each_form_is_written_as_in_version_1(udec, monkeypatch, form):
    monkeypatch.chdir(VERSION_1)
    expected = Path(f"two_modes.{form}").read_text()
    assert udec(f"asm two_modes.asm --only --format {form}") == (0, expected, "")


def test_the_hex_and_c_forms_hold_the_writes():
    for form, pattern in (("hex", r"(\w{3})_(\w{8})\n"), ("c", r"\{0x(\w+), 0x(\w+)\}")):
        pairs = re.findall(pattern, (VERSION_1 / f"two_modes.{form}").read_text())
        assert [(int(a, 16), int(v, 16)) for a, v in pairs] == program_writes(TWO_MODES)


@pytest.mark.parametrize("source", SOURCES, ids=lambda path: path.name)
def test_a_source_comes_back_through_asm_and_disasm(udec, source):
    assert udec("asm -o a.toml", source) == (0, "", "")
    assert udec("disasm a.toml -o b.asm") == (0, "", "")
    assert ".word" not in Path("b.asm").read_text()
    assert load_program("b.asm") == load_program("a.toml") == load_program(source)


def test_disasm_gives_the_resident_program_by_default(udec):
    assert assemble(udec("disasm").out) == resident_program()


@pytest.mark.parametrize("mode", Mode)
def test_a_source_takes_the_place_of_its_own_mode_alone(mode):
    program = load_program(ROOT / "rtl" / "programs" / f"{mode.name.lower()}.asm")
    assert program == resident_program()
    replaced = [at for at, source in enumerate(program.sources) if source.startswith(str(ROOT))]
    assert (replaced[0], len(replaced)) == (program.entry(mode), len(resident_part(mode).words))


def test_sources_may_come_in_any_order():
    files = [saved("l.asm", "layer\nhalt"), saved("t.asm", "wait\nhalt")]
    assert load_program(*files) == load_program(*reversed(files))
    assert load_program(*files).ldpc_entry == 2


def test_any_words_come_back_from_their_source_and_their_file():
    rng = random.Random(1)
    for _ in range(100):
        words = list(resident_program().words)
        for _ in range(rng.randrange(3)):
            words[rng.randrange(len(words))] ^= 1 << rng.randrange(INSTRUCTION.width)
        program = Program(
            tuple(words), 1, *(rng.choice([0, 43, len(words) - 1, 50]) for _ in range(3))
        )
        assert assemble(as_source(program)) == program
        assert load_program(saved("a.toml", as_program_file(program))) == program


@pytest.mark.parametrize("name", ["two_modes.asm", "two_modes.toml"])
@pytest.mark.parametrize(
    "as_saved",
    [
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.encode("utf-16"),
        lambda text: f"\n\n{text.rstrip()}".replace("  ", "\t").encode(),
    ],
)
def test_a_file_may_be_saved_in_any_usual_way(name, as_saved):
    file = saved("program.txt", as_saved((VERSION_1 / name).read_text()))
    assert load_program(file, only=name.endswith("asm")) == TWO_MODES


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("wait\n\n; why\n  fly\nhalt", "4: unknown opcode 'fly'"),
        ("wait\nhalt // done", "2: a comment starts with ';', not '//'"),
        ("# mine\nwait\nhalt", "1: a comment starts with ';', not '#'"),
        ("wait\n\0\nhalt", "2: this is not text"),
        ("wait\nlayer\nhalt", "2: 'layer' has no place in a program for mode turbo"),
        ("\nnop\nhalt", "2: cannot tell which frames this program is for"),
        (".mode\nhalt", "1: expected '.mode MODE'"),
        (".mode polar\nhalt", "1: unknown mode 'polar'"),
        (".mode ldpc\nhalt\n.mode ldpc\nhalt", "3: mode 'ldpc' starts twice"),
        (".mode ldpc\nhalt\n.mode turbo\nhalt", "3: turbo frames start at address 0"),
        ("loop beats\n.mode ldpc\nbeat\nend\nhalt", "2: a frame cannot start inside a loop"),
        ("halt\n.mode ldpc", "2: no instruction follows this '.mode'"),
        ("wait\n.word 0x40000", "2: expected '.word 0xN', of up to 18 bits"),
        ("wait\n" * 99 + "halt", "59: only 58 of these 100 instructions fit beside the resident"),
    ],
)
def test_a_fault_in_a_source_names_its_line_and_spares_the_output(refusal, text, message):
    saved("out.toml", "kept")
    assert refusal("asm -o out.toml", saved("a.asm", text)).startswith(f"udec: a.asm:{message}")
    assert Path("out.toml").read_text() == "kept"


def test_only_makes_room(udec, refusal):
    assert udec("asm --only", saved("a.asm", "wait\n" * (PROGRAM_WORDS - 2) + "halt")).status == 0
    full = saved("a.asm", "wait\n" * (PROGRAM_WORDS - 1) + "halt")
    assert refusal("asm --only", full) == (
        "udec: a.asm:128: only 127 of these 128 instructions fit\n"
    )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("version = 1", "version = 2", ":2: unknown version 2"),
        ("version = 1\n", "", ": a program file starts with the line: version = 1"),
        ("instruction_set = 1", "instruction_set = 2", ":3: instruction set 2 is unknown"),
        ("ldpc_entry = 2\n", "", ": the key ldpc_entry is missing"),
        ("viterbi_entry = 5", "viterbi_entry = 6", ":6: viterbi_entry must be an address from 0"),
        ("0x14000", "0x40000", ":11: instruction 3 must be"),
        ("0x14000", '"beat"', ":11: instruction 3 must be"),
        ("\n]", "", ": not valid TOML"),
    ],
)
def test_a_fault_in_a_program_file_names_its_place(refusal, old, new, message):
    file = saved("a.toml", (VERSION_1 / "two_modes.toml").read_text().replace(old, new))
    assert refusal("disasm", file).startswith(f"udec: a.toml{message}")


def test_files_that_cannot_go_together_or_be_used(refusal):
    first, second = saved("a.asm", "wait\nhalt"), saved("b.asm", "\nexchange\nhalt")
    assert "b.asm:2: mode turbo already starts at a.asm:1" in refusal("asm", first, second)
    assert "a whole assembled program" in refusal("asm", first, VERSION_1 / "two_modes.toml")
    assert "a.asm is an input" in refusal("asm a.asm -o a.asm")
    assert "cannot write no/a.toml" in refusal("asm a.asm -o no/a.toml")
    assert "cannot read c.asm" in refusal("disasm c.asm")
    assert "over the limit of 4 MiB" in refusal("asm", saved("c.asm", bytes(5 << 20)))
    for form in ("hex", "c"):
        assert "register writes" in refusal("disasm", VERSION_1 / f"two_modes.{form}")


def test_a_program_file_cut_anywhere_is_refused():
    text = (VERSION_1 / "two_modes.toml").read_text().rstrip()
    for length in range(0, len(text), 3):
        with pytest.raises(UdecError, match=r"^a\.toml"):
            load_program(saved("a.toml", text[:length]))


NAMES = [
    name.lower()
    for kind in (Opcode, Count, Condition, CheckNode, Mode)
    for name in kind.__members__
]
ODDITIES = [
    *(
        "end",
        ".mode",
        ".word",
        "0x3ff",
        "0x4000",
        "done",
        "done:",
        ":",
        ",",
        ";",
        "=",
        "[",
        "}",
        '"',
    ),
    *("-1", "1e9", "true", "\n", "\r", "\f", "\x85", "\u2028", "\ufeff", "\0", "İ", "ß", "\uff19"),
]


def spoilt(text, rng):
    pieces = re.findall(r"\w+|\s+|.", re.sub(r" *;.*", "", text))
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(pieces))
        others = rng.choice([NAMES, ODDITIES, pieces])
        new = [rng.choice(["", " ", "\n"]) + word for word in rng.sample(others, rng.randrange(3))]
        pieces[at : at + rng.randrange(3)] = new
    return "".join(pieces)


def with_another_value(text, rng):
    """Most edits of a program file break its TOML, but these reach the checks behind that."""
    old = rng.choice(list(re.finditer(r'(?<== )(\w+|"[^"]*")', text)))
    new = rng.choice(
        ["0", "3", "-1", "128", "0x3ffff", "0x40000", "1.0", "true", '"\\n"', "[]", "{}"]
    )
    return text[: old.start()] + new + text[old.end() :]


@pytest.mark.parametrize("suffix", ["asm", "toml"])
def test_a_spoilt_file_gives_a_sound_program_or_one_line_with_its_place(suffix):
    rng, outcomes = random.Random(1), set()
    seeds = [path.read_text() for path in (SOURCES if suffix == "asm" else [])]
    seeds.append((VERSION_1 / f"two_modes.{suffix}").read_text())
    place = r"a\.asm:(\d+)" if suffix == "asm" else r"a\.toml(?::(\d+))?"
    for _ in range(400):
        spoil = with_another_value if suffix == "toml" and rng.randrange(2) else spoilt
        text = spoil(rng.choice(seeds), rng)
        try:
            program = load_program(saved(f"a.{suffix}", text))
        except UdecError as error:
            message = str(error)
        else:
            assert assemble(as_source(program)) == program, text
            outcomes.add("read")
            continue
        found = re.fullmatch(rf"{place}: (\D{{,12}}).*", message)
        assert found, text
        assert len(message.splitlines()) == 1, text
        assert int(found[1] or 1) <= len(re.split(r"\r\n?|\n", text)), text
        outcomes.add(found[2])
    assert "read" in outcomes
    assert len(outcomes) > (15 if suffix == "asm" else 5)


def test_an_entry_past_the_end_is_not_silently_dropped_from_the_source():
    halt = assemble("halt").words
    with pytest.raises(UdecError, match="viterbi frames at 1, past its end"):
        as_source(Program(halt, viterbi_entry=1))
