import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from udec.builds import CHECK_NODES
from udec.errors import UdecError
from udec.host import Program, assemble, assemble_modes, disassemble, program_writes
from udec.host.assembler import resident_program
from udec.host.isa import (
    INSTRUCTION,
    PROGRAM_WORDS,
    VITERBI_COUNTS,
    VITERBI_OPCODES,
    CheckNode,
    Opcode,
)


def test_version_1_encodings_never_change():
    text = """
    top: jump shuffled, out
         loop iterations
           loop both
             backward
             forward
             both
           end
           tally
         end
         rewind
         switch
         open
         turn
         wait
         exchange
         nop
    out: halt
    """
    assert assemble(text) == Program(
        version=1,
        words=(
            *(0x320E, 0x4006, 0x4505, 0xD000, 0xE000, 0xF000, 0x6000),
            *(0x8000, 0x9000, 0xA000, 0xB000, 0x5000, 0xC000, 0x1000, 0x2000),
        ),
    )


def test_version_1_encodings_of_the_ldpc_instructions_never_change():
    text = """
         jump no_parity, out
         loop layers
           layer
           break passed, out
           loop rounds
             gather
             scatter
           end
           judge
         end
         loop slots
           loop beats
             beat
           end
           decide
         end
    out: jump ldpc, out
         halt
    """
    assert assemble(text).words == (
        *(0x0350C, 0x04607, 0x10000, 0x0740C, 0x04706, 0x11000, 0x12000, 0x15000),
        *(0x0490B, 0x0480A, 0x14000, 0x13000, 0x0330C, 0x02000),
    )


def test_version_1_encodings_of_the_check_nodes_never_change():
    text = "sweep\nsweep two_min\nsweep forward_backward\nSweep Tree_Way\nhalt"
    words = assemble(text).words[:-1]
    assert [word - (Opcode.SWEEP << 12) for word in words] == [0, 0, 0x100, 0x200]
    assert list(map(disassemble, words[1:])) == [
        "sweep",
        "sweep forward_backward",
        "sweep tree_way",
    ]
    assert list(map(CheckNode.named, CHECK_NODES)) == list(CheckNode)


@pytest.mark.parametrize("fields", [{"operand": 3}, {"operand": 1, "target": 1}])
def test_a_sweep_has_no_other_forms(fields):
    assert disassemble(INSTRUCTION.pack(opcode=Opcode.SWEEP, **fields)).startswith("illegal")


def test_case_comments_and_line_ends_do_not_matter():
    plain = assemble("a: jump serial, a\nhalt")
    assert assemble("\ufeff; title\r\n\r\nA:\r\n\tJUMP Serial,a ; why\r\nHalt\r\n") == plain


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "1: the program is empty"),
        ("nop\nfly\nhalt", "2: unknown opcode 'fly'"),
        ("loop often\nnop\nend\nhalt", "1: unknown count 'often'"),
        ("a: jump never, a\nhalt", "1: unknown condition 'never'"),
        ("loop\nhalt", "1: expected 'loop COUNT'"),
        ("jump\nhalt", "1: expected 'jump LABEL'"),
        ("sweep min_sum\nhalt", "1: unknown check node 'min_sum'; choose from two_min, forward_"),
        ("sweep two_min, tree_way\nhalt", "1: expected 'sweep' or 'sweep CHECK_NODE'"),
        ("halt now", "1: 'halt' takes no operand"),
        ("loop both\nnop\nend both\nhalt", "3: 'end' takes no operand"),
        ("nop\nloop windows\nhalt", "2: this loop has no 'end'"),
        ("nop\nend\nhalt", "2: 'end' without 'loop'"),
        ("loop windows\nend\nhalt", "2: a loop must end with an instruction of its own"),
        ("loop windows\nloop both\nboth\nend\nend\nhalt", "5: a loop must end with"),
        ("loop windows\na: jump a\nend\nhalt", "3: a loop must end with"),
        ("loop both\n" * 5, "5: loops nest at most 4 deep"),
        ("jump a\nloop both\na: nop\nend\nhalt", "1: a jump may not enter or leave a loop"),
        ("loop both\njump a\nnop\nend\na: halt", "2: a jump may not enter or leave a loop"),
        ("loop beats\na: break a\nnop\nend\nhalt", "2: a break leaves every loop"),
        ("loop beats\nbreak a\nend\na: halt", "3: a loop must end with"),
        ("break\nhalt", "1: expected 'break LABEL'"),
        ("jump nowhere\nhalt", "1: no label 'nowhere'"),
        ("jump a\nhalt\na:", "1: no instruction follows label 'a'"),
        ("a: nop\na: halt", "2: label 'a' is defined twice"),
        ("nop\nwait", "2: the program would run past its end"),
        ("a: jump serial, a", "1: the program would run past its end"),
        ("loop forward\nhalt\nend", "2: the program would run past its end"),
        ("nop\n" * PROGRAM_WORDS + "halt", "129: a program holds at most 128"),
    ],
)
def test_a_fault_names_its_line(text, message):
    with pytest.raises(UdecError) as refusal:
        assemble(text, "mine.asm")
    assert str(refusal.value).startswith(f"mine.asm:{message}")


WORDS = [*Opcode.__members__, "end", "windows", "serial", "a:", "a", ",", ";", "\n", "\n", "\n"]


@settings(derandomize=True, database=None)
@given(st.lists(st.sampled_from(WORDS)))
def test_any_text_assembles_or_is_refused(words):
    try:
        program = assemble(" ".join(words) + "\nhalt")
    except UdecError:
        return
    assert not any(disassemble(word).startswith("illegal") for word in program.words)


@pytest.mark.parametrize(
    ("word", "text"),
    [
        (0xF000, "both"),
        (0x4505, "loop both (through 5)"),
        (0x320E, "jump shuffled, 14"),
        (0x740C, "break passed, 12"),
        (0x0000, "illegal 0x00000"),
        (0xF001, "illegal 0x0f001"),
        (0x4F00, "illegal 0x04f00"),
    ],
)
def test_disassembly(word, text):
    assert disassemble(word) == text


def test_a_load_ends_with_its_commit():
    assert program_writes(assemble("nop\nhalt")) == [
        (0x800, 0x1000),
        (0x804, 0x2000),
        (0x050, 0),
        (0x04C, 0x0100_0002),
    ]
    assert program_writes(None) == [(0x050, 0), (0x04C, 0x0100_0000)]


def test_a_program_is_chosen_by_the_frames_kind(tmp_path):
    files = [tmp_path / f"{name}.asm" for name in ("turbo", "ldpc", "matrix", "viterbi")]
    turbo, ldpc, matrix, viterbi = files
    turbo.write_text("wait\nhalt")
    ldpc.write_text("a: judge\njump a")
    matrix.write_text("a: inject\njump a")
    viterbi.write_text("loop forward\nforward\nend\nhalt")
    joined = assemble_modes(*files)
    assert list(map(disassemble, joined.words)) == [
        *("wait", "halt", "judge", "jump always, 2", "inject", "jump always, 4"),
        *("loop forward (through 7)", "forward", "halt"),
    ]
    assert program_writes(joined)[-2:] == [(0x050, 6), (0x04C, 0x0104_0209)]

    ldpc.write_text("nop\n" * (PROGRAM_WORDS - 2) + "halt")
    with pytest.raises(UdecError, match="together exceed 128"):
        assemble_modes(*files)

    ldpc.write_text("nop\nfly")
    with pytest.raises(UdecError, match=r"ldpc\.asm:2: unknown opcode"):
        assemble_modes(*files)


def test_the_resident_viterbi_program_keeps_to_its_modes_instructions():
    program = resident_program()
    used = [INSTRUCTION.unpack(word) for word in program.words[program.viterbi_entry :]]
    assert {Opcode.FORWARD, Opcode.BACKWARD} < {each["opcode"] for each in used} <= VITERBI_OPCODES
    assert {each["operand"] for each in used if each["opcode"] == Opcode.LOOP} <= VITERBI_COUNTS
