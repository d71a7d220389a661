import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from udec.errors import UdecError
from udec.host import Program, assemble, disassemble, program_writes, resident_program
from udec.host.isa import PROGRAM_WORDS, Opcode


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
            *(0x1A0E, 0x2006, 0x2505, 0x6800, 0x7000, 0x7800, 0x3000),
            *(0x4000, 0x4800, 0x5000, 0x5800, 0x2800, 0x6000, 0x0800, 0x1000),
        ),
    )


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
        (0x7800, "both"),
        (0x2505, "loop both (through 5)"),
        (0x1A0E, "jump shuffled, 14"),
        (0x0000, "illegal 0x0000"),
        (0x7801, "illegal 0x7801"),
        (0x2700, "illegal 0x2700"),
    ],
)
def test_disassembly(word, text):
    assert disassemble(word) == text


def test_a_load_ends_with_its_commit():
    assert program_writes(assemble("nop\nhalt")) == [
        (0x800, 0x0800),
        (0x804, 0x1000),
        (0x04C, 0x0100_0002),
    ]
    assert program_writes(None) == [(0x04C, 0x0100_0000)]


def test_the_resident_program_has_both_schedules():
    assert disassemble(resident_program().words[0]).startswith("jump shuffled")
