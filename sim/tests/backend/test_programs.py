"""Programs on the RTL: faults, random ones against the simulator, and the commands."""

import json
import re
import shlex
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from udec import iss
from udec.builds import load_build
from udec.channel import to_port
from udec.cli import main
from udec.codes import LdpcCode, SparseCode, get_code
from udec.error_rate import noisy_frames
from udec.host import assemble, resident_program
from udec.host.assembler import Mode
from udec.host.isa import CheckNode, Condition, Count, Opcode
from udec.iss import qc_ldpc, simulator, turbo, unit, viterbi
from udec.options import Options
from udec.vectors.ports import Frame
from udec_sim.backend.programs import difference, predict, run_program, verify_program
from udec_sim.random_programs.comparison import compare
from udec_sim.random_programs.frames import modes_of
from udec_sim.support.folders import PROJECT_ROOT

DEFAULT, SMALL = load_build("default"), load_build("small")
EXAMPLES = PROJECT_ROOT / "examples"
HALF = EXAMPLES / "programs" / "half_iteration.asm"
TREE_WAY = load_build(PROJECT_ROOT / "examples" / "builds" / "tree-way.toml")
WIDE_CHECK = SparseCode.from_rows("wide", 40, [list(range(33)), list(range(30, 40))])
IN_ONE_SLOT = LdpcCode.from_base("four columns", 12, [[0, 1, 2, 0]], [0, 1, 2])


def clean(code, **choices):
    code = get_code(code) if isinstance(code, str) else code
    crc_name = choices["stop"] if "crc" in choices.get("stop", "") else None
    llrs = noisy_frames(code, 8.0, 1, range(1), crc_name)[1]
    return Frame(code, to_port(llrs[0]), Options(**{"iterations": 1, **choices}))


MATRIX = str(EXAMPLES / "codes" / "my-matrix.toml")
FRAMES = {
    "turbo": (clean("lte-turbo-40", asips=2), SMALL),
    "crc": (clean("lte-turbo-40", asips=2, stop="crc24a"), SMALL),
    "alone": (clean("lte-turbo-40", asips=1, stop="crc24a"), SMALL),
    "uneven": (clean("lte-turbo-40", asips=3, soft=True, input_shift=3), SMALL),
    "table": (clean("umts-turbo-40"), DEFAULT),
    "ring": (clean("wifi-ldpc-648-5/6"), SMALL),
    "one slot": (clean(IN_ONE_SLOT, stop="crc24a"), SMALL),
    "matrix": (clean(MATRIX), DEFAULT),
    "checked": (clean(MATRIX, stop="crc24a"), DEFAULT),
    "longer": (clean(MATRIX, stop="crc24a", iterations=2), DEFAULT),
    "wide": (clean(WIDE_CHECK), TREE_WAY),
    "viterbi": (clean("cc-wifi-18"), SMALL),
}
# Each of these capitals stands for a few lines. `!` marks the line that is to blame.
PHRASES = {
    "UNEVEN": "open; loop backward; backward; wait; end; turn; exchange; TRICKLE",
    "TRICKLE": "loop forward; forward; wait; end",
    "ITERATE": "sweep; BEATS; tally; decide; BEATS",
    "HALF": "READ; turn; SEND; exchange; switch",
    "READ": "open; loop backward; backward; end",
    "SEND": "loop forward; forward; end",
    "LAYER": "layer; loop rounds; gather; BEATS; nop; end",
    "BEATS": "loop beats; beat; end",
}


def written(text):
    for name, lines in PHRASES.items():
        text = text.replace(name, lines)
    lines = f"{text}; halt".split(";")
    blamed = next((number for number, line in enumerate(lines, 1) if "!" in line), None)
    return assemble("\n".join(lines).replace("!", ""), "mine.asm"), blamed


@pytest.mark.parametrize(
    ("kind", "text", "fault", "reason"),
    [
        ("turbo", "nop; !layer", "PROGRAM", "`layer` is no instruction of mode turbo"),
        ("turbo", "!loop beats; nop; end", "PROGRAM", "`loop beats` is no instruction"),
        ("turbo", "!.word 0x3f000", "PROGRAM", "`illegal 0x3f000` is no instruction"),
        ("turbo", ".word 0x4001; !.word 0x3000", "PROGRAM", "a loop must end with"),
        ("turbo", ".word 0x4009;" * 4 + "!.word 0x4009", "PROGRAM", "nest at most 4"),
        ("turbo", "open; !open", "PROGRAM", "while a window is open"),
        ("turbo", "!turn", "PROGRAM", "no window open"),
        ("turbo", "open; !turn", "PROGRAM", "backward pass has steps left"),
        ("turbo", "READ; turn; open; !turn", "PROGRAM", "forward pass has steps left"),
        ("turbo", "HALF; !halt", "PROGRAM", "before decoder 1 has sent every decision"),
        ("turbo", "a: wait; !jump a", "TIMEOUT", "comes back here for ever"),
        ("crc", "a: judge; !jump a", "TIMEOUT", "1024 verdicts"),
        ("table", "HALF; HALF; READ; turn; !forward", "PROGRAM", "released this row"),
        (
            "turbo",
            "READ; turn; SEND; switch; open; loop backward; !backward; end; turn; SEND",
            "TIMING",
            "sends at mine.asm:7, with no barrier between",
        ),
        (
            "turbo",
            "READ; turn; SEND; rewind; READ; turn; !forward; wait",
            "TIMING",
            "sends a value again",
        ),
        ("crc", "check; !judge", "TIMING", "decisions that had not been made"),
        (
            "crc",
            "HALF; HALF; check; switch; READ; turn; !judge; SEND",
            "TIMING",
            "another ASIP may replace a decision before this `judge`",
        ),
        (
            "alone",
            "HALF; HALF; check; switch; READ; turn; forward; !judge",
            "TIMING",
            "may or may not notice",
        ),
        ("ring", "layer; !layer", "PROGRAM", "before the open one has been gathered"),
        ("ring", "layer; gather; !layer", "PROGRAM", "`layer` while a pass is under way"),
        (
            "ring",
            "loop layers; LAYER; nop; end; !layer",
            "PROGRAM",
            "after the last of the iteration",
        ),
        ("ring", "layer; decide; !gather", "PROGRAM", "`gather` while a pass is under way"),
        ("ring", "LAYER; scatter; !scatter", "PROGRAM", "while another is under way"),
        ("ring", "LAYER; decide; !scatter", "PROGRAM", "while a `decide` is under way"),
        ("ring", "LAYER; LAYER; !scatter", "PROGRAM", "left unscattered"),
        (
            "ring",
            "loop layers; LAYER; nop; end; !tally",
            "PROGRAM",
            "every layer has been scattered",
        ),
        ("ring", "LAYER; !judge", "PROGRAM", "before the iteration has been gathered"),
        ("ring", "decide; !decide", "PROGRAM", "`decide` while a pass is under way"),
        ("ring", "decide; BEATS; decide; BEATS; !decide", "PROGRAM", "after the last slot"),
        ("ring", "decide; BEATS; decide; !halt", "PROGRAM", "`halt` while a pass is under way"),
        ("ring", "decide; BEATS; !halt", "PROGRAM", "every slot is decided"),
        ("matrix", "!sweep", "PROGRAM", "before `inject`"),
        ("matrix", "inject; BEATS; !inject", "PROGRAM", "a second `inject`"),
        ("matrix", "inject; !decide", "PROGRAM", "while a pass is under way"),
        ("matrix", "inject; BEATS; sweep; BEATS; !gather", "PROGRAM", "with no `tally` since"),
        ("matrix", "inject; BEATS; gather; BEATS; !tally", "PROGRAM", "before a whole `sweep`"),
        ("matrix", "inject; BEATS; decide; BEATS; !decide", "PROGRAM", "a second `decide`"),
        ("matrix", "inject; BEATS; !halt", "PROGRAM", "no `decide` since the last `tally`"),
        ("checked", "inject; BEATS; sweep; BEATS; tally; !sweep; BEATS", "PROGRAM", "released"),
        ("checked", "inject; !check", "TIMING", "a barrier within a pass"),
        pytest.param(
            "wide",
            "inject; BEATS; !sweep tree_way; BEATS",
            "PROGRAM",
            "over 32 edges",
            marks=pytest.mark.long,
        ),
        ("viterbi", "!judge", "PROGRAM", "no instruction of mode viterbi"),
        ("viterbi", "open; !open", "PROGRAM", "a second `open`"),
        ("viterbi", "!turn", "PROGRAM", "before `open`"),
        ("viterbi", "open; !turn", "PROGRAM", "steps left"),
        ("viterbi", "open; SEND; turn; !turn", "PROGRAM", "a second `turn`"),
        ("viterbi", "open; SEND; turn; !halt", "PROGRAM", "before the traceback has ended"),
    ],
)
def test_each_rule_is_enforced_with_its_line_and_reason(kind, text, fault, reason):
    """The RTL must give the same error, unless only timing is at stake."""
    (program, line), (frame, build) = written(text), FRAMES[kind]
    predicted = predict(program, frame, build)
    assert re.fullmatch(
        rf"mine\.asm:{line}: {fault}: .*{re.escape(reason)}.*", str(predicted.outcome)
    )
    if fault != "TIMING":
        (reply,) = run_program(program, [frame], build, cycle_limit=1000)
        assert reply.status.error.name == fault
        assert difference(program, frame, build, predicted, reply) is None


@pytest.mark.parametrize(
    ("kind", "text", "passed"),
    [
        ("crc", "HALF; HALF; check; judge; wait; HALF", True),
        ("crc", "HALF; HALF; check; judge; wait; HALF; HALF", False),
        (
            "one slot",
            "decide; BEATS; check; judge; jump passed, on; halt; on: decide; BEATS",
            False,
        ),
        ("longer", "inject; BEATS; ITERATE; ITERATE; check; judge", True),
        ("longer", "inject; BEATS; ITERATE; check; ITERATE; judge", False),
        (
            "uneven",  # the last ASIP is still at a `wait` when the others exchange
            "HALF; HALF; UNEVEN; switch; HALF; HALF; HALF",
            False,
        ),
    ],
)
def test_legal_cases_that_random_programs_seldom_reach(kind, text, passed):
    (program, _), (frame, build) = written(text), FRAMES[kind]
    predicted, (reply,) = predict(program, frame, build), run_program(program, [frame], build)
    assert predicted.outcome.passed == passed
    assert difference(program, frame, build, predicted, reply) is None


def test_a_sweeps_last_checks_do_not_count_against_the_next_when_tally_follows_at_once():
    program, _ = written("inject; BEATS; sweep; BEATS; tally; gather; BEATS; judge; decide; BEATS")
    code = get_code(MATRIX)
    llrs = to_port(noisy_frames(code, 5, 1, range(9))[1])[
        [2, 8]
    ]  # these fail a late check at first
    runs, _ = verify_program(program, [Frame(code, each, Options(1)) for each in llrs], DEFAULT)
    assert [run.passed for run in runs] == [True, True]


def test_nor_do_those_that_are_still_on_the_ring():
    sweep = "loop layers; layer; gather; loop passes; scatter; BEATS; gather; end; nop; end"
    only_gathers = "loop layers; LAYER; nop; end"
    program, _ = written(f"{sweep}; tally; {only_gathers}; judge; decide; BEATS")
    code, options = get_code("wimax-ldpc-576-5/6"), Options(iterations=1, stop="parity")
    frames = [
        Frame(code, to_port(llrs), options) for llrs in noisy_frames(code, 6, 1, range(16))[1]
    ]
    runs, _ = verify_program(program, frames, DEFAULT)
    assert sum(run.passed for run in runs) >= 8


@pytest.mark.parametrize("mode", Mode, ids=lambda mode: mode.name.lower())
def test_random_programs(mode):
    build = SMALL if mode in modes_of(SMALL) else DEFAULT
    tally = compare(mode, build, range(12))
    assert tally.differences == []
    assert len(tally.programs) >= 5


@pytest.mark.long
def test_many_random_programs_that_use_every_instruction():
    tallies = [
        compare(mode, build, range(100, 100 + count))
        for build, count in ((SMALL, 80), (TREE_WAY, 50))
        for mode in modes_of(build)
    ]
    assert [found for tally in tallies for found in tally.differences] == []
    ran = {word for tally in tallies for text in tally.instructions for word in text.split()}
    names = {
        name.lower() for kind in (Opcode, Count, Condition, CheckNode) for name in kind.__members__
    }
    assert names - ran == {"two_min"}  # which a bare `sweep` stands for
    assert sum(len(tally.programs) for tally in tallies) >= 280


def _forget_beta(asip):
    asip._boundaries.clear()  # noqa: SLF001
    _REWIND(asip)


_REWIND = turbo._Asip._rewind  # noqa: SLF001


@pytest.mark.parametrize(
    ("mode", "owner", "name", "planted", "noticed"),
    [
        (Mode.TURBO, turbo._Asip, "_rewind", _forget_beta, "soft value"),  # noqa: SLF001
        (Mode.LDPC, qc_ldpc, "_HUB_BEATS", 4, "of ASIP 0 is"),
        (Mode.VITERBI, unit.Unit, "tally", lambda _: None, "iterations is"),
        (Mode.VITERBI, viterbi, "require", lambda *_: None, "the simulator found no fault"),
    ],
    ids=["a value", "an instruction", "the status", "a fault"],
)
def test_a_planted_fault_in_the_simulator_is_found(
    monkeypatch, mode, owner, name, planted, noticed
):
    monkeypatch.setattr(owner, name, planted)
    seeds = (range(seed, seed + 1) for seed in range(12))
    assert any(
        noticed in found for each in seeds for found in compare(mode, SMALL, each).differences
    )


def test_a_traced_run_takes_the_same_cycles_and_lists_every_asip():
    frame, build = FRAMES["ring"]
    (resident,), (loaded,) = (
        run_program(each, [frame], build) for each in (None, resident_program())
    )
    assert resident.status == loaded.status
    issues = resident.issues
    starts = [issues["cycle"][issues["asip"] == asip][0] for asip in range(build.asips)]
    assert np.diff(starts).tolist() == [1] * (build.asips - 1)  # each a cycle behind the one before
    assert 0 < resident.status.cycles - np.ptp(issues["cycle"]) < 20


@pytest.fixture
def udec(capsys):
    def run(line, *words):
        status = main([*shlex.split(line), *map(str, words)])
        out, err = capsys.readouterr()
        return status, out, err

    return run


def rows(out):
    return [json.loads(line) for line in out.splitlines()]


def test_the_pages_commands_print_what_it_says(udec, tmp_path, monkeypatch):
    """A line of `sed` deletes from a file. After a command come its first lines of output."""
    monkeypatch.chdir(tmp_path)
    Path("examples").symlink_to(EXAMPLES)
    page = (PROJECT_ROOT / "docs" / "programs.md").read_text()
    sessions = "".join(re.findall(r"```console\n(.*?)```", page, re.DOTALL)).replace("\\\n", "")
    steps = re.findall(r"^\$ (\w+) (.*)\n((?:[^$].*\n)*)", sessions, re.MULTILINE)
    assert len(steps) >= 6
    for command, line, shown in steps:
        if command == "sed":
            script, source, _, target = line.split()
            lines = Path(source).read_text().splitlines(keepends=True)
            del lines[int(script.removesuffix("d")) - 1]
            Path(target).write_text("".join(lines))
        else:
            assert "".join(udec(line)[1:]).split()[: len(shown.split())] == shown.split(), line


def test_verify_finds_the_resident_program_the_same_as_itself(udec):
    sources = [f"--program={PROJECT_ROOT}/rtl/programs/{name}.asm" for name in ("ldpc", "turbo")]
    line = (
        "verify lte-turbo-40 cc-wifi-18 --build small --frames 9 --ebn0=8,-5 --iterations 2 --json"
    )
    status, out, _ = udec(line, *sources)
    assert (status, len(rows(out))) == (0, 2)
    for row, alone in zip(rows(out), rows(udec(line, *sources, "--backend=iss")[1]), strict=True):
        assert (row["same"], row["cycles"]) == (9, row["resident_cycles"])
        assert 0 < row["errors"] == row["resident_errors"] < 9
        assert alone == row | {"cycles": None, "resident_cycles": None}


def test_verify_exits_with_1_on_a_difference(udec, monkeypatch):
    def one_bit_wrong(*arguments, **keywords):
        run = simulator.run_frame(*arguments, **keywords)
        return replace(run, bits=run.bits ^ (np.arange(len(run.bits)) == 7))

    monkeypatch.setattr(iss, "run_frame", one_bit_wrong)
    status, out, err = udec("verify lte-turbo-40 --build small --frames 1 --program", HALF)
    assert (status, out) == (1, "")
    assert re.fullmatch(
        r"udec: frame 1 of lte-turbo-40: bit 7 is . in the RTL but . in the \w+\n", err
    )


def test_both_back_ends_trace_the_same_instructions(udec):
    line = "trace lte-turbo-56 --build small --asips 2 --iterations 1 --asip 1 --json"
    on_rtl, simulated = (rows(udec(line, "--backend", backend)[1]) for backend in ("rtl", "iss"))
    assert [row | {"cycle": None} for row in on_rtl] == simulated
    assert (np.diff([row["cycle"] for row in on_rtl]) > 0).all()
    assert (on_rtl[-1]["instruction"], on_rtl[-1]["source"]) == (
        "halt",
        "rtl/programs/turbo.asm:57",
    )


@pytest.mark.parametrize("backend", ["rtl", "iss"])
@pytest.mark.parametrize(
    ("text", "last", "message"),
    [
        ("wait\nturn\nhalt", {"turn"}, ":2: PROGRAM: `turn` with no window open"),
        ("a: wait\njump a", {"wait", "jump always, 0"}, ":2: TIMEOUT: the program comes back"),
    ],
)
def test_a_trace_runs_up_to_a_fault_and_explains_it(udec, tmp_path, backend, text, last, message):
    (file := tmp_path / "a.asm").write_text(text)
    line = "trace lte-turbo-40 --build small --cycle-limit 99 --json --program"
    status, out, err = udec(line, file, "--backend", backend)
    assert (status, err.startswith(f"udec: {file}{message}")) == (2, True), err
    assert rows(out)[-1]["instruction"] in last


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("trace lte-turbo-40 --asip 4", "--asip must be a whole number from 0 to 3"),
        ("trace lte-turbo-40 --cycle-limit 0", "--cycle-limit must be"),
        ("trace lte-turbo-40 --iterations 1 --cycle-limit 110", "try a higher --cycle-limit"),
        ("verify lte-turbo-40", "--program"),
        ("verify lte-turbo-40 --program none.asm", "cannot read none.asm"),
        (f"cycles lte-turbo-512 --schedule shuffled --program '{HALF}'", ":9: TIMING"),
    ],
    ids=range(6),
)
def test_bad_input_gets_one_line(udec, line, message):
    status, _, err = udec(f"{line} --build small")
    assert (status, err.count("\n"), message in err) == (2, 1, True), err


def test_cycles_times_a_program(udec):
    line = "cycles wifi-ldpc-648-5/6 --build small --iterations 2 --json"
    program = EXAMPLES / "programs" / "no_overlap.asm"
    (resident,), (slow,) = rows(udec(line)[1]), rows(udec(line, "--program", program)[1])
    assert slow["cycles_per_frame"] > resident["cycles_per_frame"]


def test_a_layer_that_was_half_scattered_gives_the_next_no_head_start():
    """The parity would otherwise be read from decisions that are one iteration too old."""
    whole = "loop layers; LAYER; loop rounds; scatter; BEATS; nop; end; nop; end; tally"
    halved = "LAYER; scatter; BEATS; LAYER; LAYER; LAYER; judge"
    program, _ = written(f"{whole}; {halved}; loop slots; decide; BEATS; nop; end")
    code, options = get_code("wifi-ldpc-1944-5/6"), Options(iterations=1, stop="parity")
    frames = [Frame(code, to_port(llrs), options) for llrs in noisy_frames(code, 6, 1, range(8))[1]]
    runs, _ = verify_program(program, frames, SMALL)
    assert sum(run.passed for run in runs) >= 4
