"""What the first release's docs show. Its stored files are tested beside their readers."""

import re
import shlex
from pathlib import Path

import numpy as np
import pytest
from scipy.io import savemat

from udec.cli.arguments import parse
from udec.support.shipped import EXAMPLES

HERE = Path(__file__).parent
SNIPPETS = dict(
    re.findall(r"## (\S+)\n\n```python\n(.*?)```", (HERE / "snippets.txt").read_text(), re.DOTALL)
)
SLOW = ("error-rates", "reconfiguration", "sweeps")
COMMANDS = (HERE / "commands.txt").read_text().splitlines()

# A later flag overrules an earlier one, so these shorten a command whatever it says.
SHORTER = {
    "udec ber": "--max-frames 2",
    "udec verify": "--frames 1",
    "udec sim": "--sim icarus --depth quick --jobs 1 --out logs",
}
# These add to a list, so they are given only to a `udec sim` that has none of its own.
FEWER_TESTS = {"--test": "Standards", "--code": "lte-turbo-40"}
# What simulates the RTL, draws, starts a cluster, or builds a large code or the cycle model.
SLOW_WORDS = re.compile(
    r"udec (sim|cycles|verify|trace|reconfig)|backend rtl|plot|scheduler|dvb-s2"
)
REFUSALS = {"udec setup": "run `make setup`", "racy.asm": "racy.asm:9: TIMING"}
INPUTS = {
    "encode lte-turbo-40 - --crc": "1" * 16,
    "encode lte-turbo-40 -": "1" * 40,
    "decode lte-turbo-40 -": "4 -4 " * 66,
    "decode lte-turbo-6144 -": "4 -4 " * 9222,
}


@pytest.fixture
def users_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("examples").symlink_to(EXAMPLES)


def llrs(count):
    return np.random.default_rng(1).normal(0, 4, count)


def without_line(path, number):
    lines = Path(path).read_text().splitlines(keepends=True)
    return "".join(lines[: number - 1] + lines[number:])


# How to make each file that a command reads.
FILES = {
    "capture.mat": lambda path: savemat(path, {"llr": llrs(18444)}),
    "run.mat": lambda path: savemat(path, {"llr": llrs(18444), "other": llrs(18444)}),
    "capture.csv": lambda path: np.savetxt(path, [llrs(18444)], delimiter=","),
    "capture.npy": lambda path: np.save(path, llrs(3084)),
    "rx.npy": lambda path: np.save(path, llrs(9000)),
    "soft.bin": lambda path: llrs(2012).astype("<f4").tofile(path),
    "first.txt": lambda path: np.savetxt(path, [llrs(36)]),
    "second.txt": lambda path: np.savetxt(path, [llrs(36)]),
    "codeword.txt": lambda path: path.write_text("01" * 66),
    "mine.toml": lambda path: path.write_text("version = 1\nasips = 4\nsymbol_rows = 768"),
    "my-code.toml": lambda path: path.write_text(
        'version = 1\nfamily = "qc-ldpc"\nz = 7\nmatrix = [[3, 5, 0, -1], [1, -1, 2, 0]]'
    ),
    "racy.asm": lambda path: path.write_text(
        without_line("examples/programs/half_iteration.asm", 19)
    ),
}


@pytest.mark.parametrize(
    "page", [pytest.param(page, marks=[pytest.mark.long] * (page in SLOW)) for page in SNIPPETS]
)
@pytest.mark.usefixtures("users_folder")
def test_its_python_prints_what_it_said(page, capsys):
    exec(SNIPPETS[page], {})
    said = re.findall(r"(?m)^print\(.*\)  # (.*)", SNIPPETS[page])
    assert capsys.readouterr().out.splitlines()[: len(said)] == said


def shortened(line):
    words = shlex.split(line)[1:]
    words += next((flags for start, flags in SHORTER.items() if line.startswith(start)), "").split()
    if words[0] == "sim":
        words += [word for pair in FEWER_TESTS.items() if pair[0] not in words for word in pair]
    return words


def earlier_commands(line):
    """Return those that write the results or the copy of the RTL that this one reads."""
    if line.startswith("udec plot"):
        wanted = [f"--results {word}" for word in line.split() if word.endswith(".jsonl")]
    else:
        wanted = ["udec rtl --out my_rtl"] * ("--rtl my_rtl" in line)
    return [each for each in COMMANDS if any(words in each for words in wanted)]


@pytest.mark.parametrize(
    "line",
    [pytest.param(x, marks=[pytest.mark.long] * bool(SLOW_WORDS.search(x))) for x in COMMANDS],
)
@pytest.mark.usefixtures("users_folder")
def test_its_commands_run(line, udec, request):
    for name in FILES.keys() & line.split():
        FILES[name](Path(name))
    for earlier in earlier_commands(line):
        assert udec("", *shortened(earlier)).status == 0
    if "--scheduler" in line:
        line = line.replace("tcp://HEAD:8786", request.getfixturevalue("cluster").scheduler_address)
    stdin = next((text for words, text in INPUTS.items() if words in line), "")
    status, out, err = udec("", *shortened(line), stdin=stdin)
    if refusal := next((text for words, text in REFUSALS.items() if words in line), None):
        assert (status, refusal in err) == (2, True), err
    else:
        written = re.findall(r" (?:-o|--plot|--results) (\S+)", line)
        assert (status, bool(out or written)) == (0, True), err
        assert all(Path(name).exists() for name in written)


def test_its_long_commands_are_understood_as_they_stand():
    commands = [shlex.split(line) for line in COMMANDS if SLOW_WORDS.search(line)]
    assert [parse(words[1:]).run.__name__ for words in commands] == [c[1] for c in commands]
