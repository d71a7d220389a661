"""What every command that writes a file keeps to."""

import os
import resource
import signal
import stat
import subprocess
import sys
import tomllib
import tracemalloc
import xml.etree.ElementTree as ET
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest

from udec.errors import UdecError
from udec.host.control_file import read_control_words
from udec.support.shipped import PROGRAMS
from udec.sweeps import read_results

RESULTS = Path(__file__).with_name("sweeps") / "version-1.jsonl"
RELEASED_VECTORS = Path(__file__).with_name("programs") / "vectors_v1"
POINT = "--ebn0 0 --max-frames 1 --workers 1"
INPUTS = {
    "h.alist": "7 3\n3 4\n1 1 2 1 2 2 3\n4 4 4\n1\n2\n1 2\n3\n1 3\n2 3\n1 2 3\n"
    "1 3 5 7\n2 3 6 7\n4 5 6 7\n",
    "sparse.toml": 'version = 1\nfamily = "ldpc"\nmatrix_file = "h.alist"\n',
    "qc.toml": 'version = 1\nfamily = "qc-ldpc"\nz = 8\nmatrix_file = "base.txt"\n',
    "base.txt": "1 2 0 -1\n3 5 0 0\n",
    "turbo.toml": 'version = 1\nfamily = "binary-turbo"\npermutation_file = "pi.npy"\n',
    "build.toml": "version = 1\n",
    "own.asm": (PROGRAMS / "turbo.asm").read_text(),
    "own.csv": "ebn0,fer\n1,0.1\n",
    "r.jsonl": RESULTS.read_text(),
}
AWKWARD_NAMES = ["a\nmodule b;", os.fsdecode(b"caf\xe9"), "\N{GREEK SMALL LETTER BETA}"]


@pytest.fixture(autouse=True)
def inputs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in INPUTS.items():
        Path(name).write_text(text)
    np.save("pi.npy", np.arange(40) * 7 % 40)


def everything():
    return {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")}


@contextmanager
def files_of_at_most(size):
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


def command(*words, stdout=subprocess.PIPE, **environment):
    line = [sys.executable, "-m", "udec", *words]
    return subprocess.run(line, stdout=stdout, env=os.environ | environment, check=True).stdout


@pytest.mark.parametrize("link", [None, os.symlink, os.link])
@pytest.mark.parametrize(
    ("line", "victim"),
    [
        ("config h.alist", "h.alist"),
        ("config sparse.toml", "sparse.toml"),
        ("config sparse.toml", "h.alist"),
        ("config qc.toml", "base.txt"),
        ("config turbo.toml", "pi.npy"),
        ("config lte-turbo-40 --build build.toml", "build.toml"),
        ("disasm own.asm", "own.asm"),
    ],
)
def test_an_input_is_not_replaced(refusal, line, victim, link):
    output = Path("..", Path.cwd().name, "other" if link else victim)
    if link:
        link(victim, output)
    before = everything()
    assert "is an input" in refusal(f"{line} -o", output)
    assert everything() == before


@pytest.mark.parametrize("link", [os.symlink, os.link])
@pytest.mark.parametrize(
    ("line", "victim"),
    [
        ("plot r.jsonl", "r.jsonl"),
        ("plot r.jsonl --reference own.csv", "own.csv"),
        (f"ber qc.toml {POINT}", "base.txt"),
        (f"ber qc.toml {POINT} --results r.jsonl", "r.jsonl"),
    ],
)
def test_a_picture_replaces_no_input(refusal, line, victim, link):
    link(victim, "a.svg")
    before = everything()
    assert refusal(f"{line} --plot a.svg").startswith(("udec: a.svg is an", "udec: the picture"))
    assert everything() == before


def test_the_input_of_one_command_may_be_the_output_of_the_next(udec):
    assert udec("config h.alist").status == 0
    assert udec("config lte-turbo-40 -o h.alist").status == 0
    assert Path("h.alist").read_text() == udec("config lte-turbo-40").out


@pytest.mark.parametrize("earlier", [False, True])
@pytest.mark.parametrize(
    "line",
    [
        "config lte-turbo-40 -o out",
        "asm own.asm -o out",
        "disasm -o out",
        "plot r.jsonl -o out.svg",
        "vectors lte-turbo-40 -o out/deeper",
    ],
)
def test_a_full_disk_changes_nothing(udec, refusal, line, earlier):
    assert udec(line if earlier else line.replace("out", "elsewhere")).status == 0
    before = everything()
    with files_of_at_most(100):
        message = refusal(line)
    assert "cannot write out" in message
    assert everything() == before


def test_a_full_disk_leaves_no_part_of_a_line_in_a_results_file(udec, refusal):
    line = f"ber qc.toml {POINT} --results"
    assert udec(line, "old").status == 0
    before = everything()
    with files_of_at_most(100):
        assert "cannot write new" in refusal(line, "new")
    with files_of_at_most(Path("old").stat().st_size + 10):
        assert "cannot write old" in refusal(line, "old", "--ebn0", 1)
    assert everything() == before


def test_ctrl_c_between_two_files_leaves_a_whole_set(udec, monkeypatch):
    def contents(folder):
        return {path.name: path.read_bytes() for path in Path(folder).iterdir()}

    def interrupted(*paths, replace=os.replace):
        replace(*paths)
        signal.raise_signal(signal.SIGINT)

    udec("vectors lte-turbo-40 -o out")
    udec("vectors lte-turbo-48 -o new")
    monkeypatch.setattr(os, "replace", interrupted)
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    status = udec("vectors lte-turbo-48 -o out").status
    signal.signal(signal.SIGINT, handler)
    assert (status, contents("out")) == (130, contents("new"))


@pytest.mark.parametrize("name", ["llrs.hex", "index.hex"])
def test_vectors_replace_no_file_of_the_users(refusal, name):
    Path(name).write_text("4 " * 132)
    before = everything()
    assert f"{name} was not made by UDec" in refusal("vectors lte-turbo-40 -o . --llrs", name)
    assert everything() == before


def test_vectors_replace_those_of_the_first_release(udec):
    for path in RELEASED_VECTORS.iterdir():
        Path(path.name).write_bytes(path.read_bytes())
    assert udec("vectors lte-turbo-48 -o .").status == 0
    assert "lte-turbo-48" in Path("llrs.hex").read_text()
    assert Path("own.csv").read_text() == INPUTS["own.csv"]


def test_a_link_and_the_permissions_stay(udec):
    Path("real").touch(0o640)
    Path("link").symlink_to("real")
    Path("dangling").symlink_to("new")
    for name in ("link", "dangling", "n" * 255):
        assert udec("config lte-turbo-40 -o", name).status == 0
    assert Path("real").read_text() == Path("new").read_text() == udec("config lte-turbo-40").out
    assert stat.S_IMODE(Path("real").stat().st_mode) == 0o640
    assert Path("new").stat().st_mode == Path("own.csv").stat().st_mode


def test_a_loop_of_links_and_a_folder_are_refused(refusal):
    Path("loop").symlink_to("loop")
    for name in ("loop", "."):
        assert f"cannot write {name}" in refusal("config lte-turbo-40 -o", name)


def test_a_pipe_and_standard_output_are_written_to(udec):
    words = udec("config lte-turbo-40").out
    os.mkfifo("pipe")
    with os.fdopen(os.open("pipe", os.O_RDONLY | os.O_NONBLOCK)) as pipe:
        assert udec("config lte-turbo-40 -o pipe").status == 0
        assert pipe.read() == words
    with Path("own.csv").open("a") as log:
        command("config", "lte-turbo-40", "-o", "/dev/stdout", stdout=log)
    assert Path("own.csv").read_text() == INPUTS["own.csv"] + words


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", AWKWARD_NAMES)
def test_a_name_stays_text(udec, name):
    code, build, source = (
        Path(old).rename(name + Path(old).suffix) for old in ("h.alist", "build.toml", "own.asm")
    )
    run = udec(f"ber {POINT} --plot a.svg --results new", code, "qc.toml", "--title", name)
    assert (run.status, run.out.count("\n")) == (0, 2)
    assert ET.parse("a.svg").getroot().tag.endswith("svg")
    assert read_results("new").curves[0].code == name

    assert udec("vectors lte-turbo-40 -o out --build", build).out.count("\n") == 1
    assert Path("out/index.hex").read_text("ascii").splitlines()[1].startswith("00000001 ")

    Path("again.asm").write_text(udec("disasm", source).out)
    assert udec("asm --format hex again.asm").out == udec("asm --format hex", source).out != ""


def test_a_program_file_is_utf_8_whatever_pythons_encoding():
    source = Path("own.asm").rename("\N{GREEK SMALL LETTER BETA}é.asm")
    program = tomllib.loads(command("asm", source, PYTHONIOENCODING="latin-1").decode())
    assert program["instructions"][0]["source"].startswith(f"{source}:")


@pytest.mark.parametrize("start", [b"", b"\n", RESULTS.read_bytes()], ids=["0", "blank", "results"])
@pytest.mark.parametrize(
    "line",
    [
        "plot -o a.svg huge",
        "plot -o a.svg r.jsonl --reference huge",
        f"ber qc.toml {POINT} --results huge",
        "config huge",
        "config lte-turbo-40 --build huge",
        "asm huge",
    ],
)
def test_a_huge_file_of_the_wrong_kind_is_refused_unread(refusal, line, start):
    Path("huge").write_bytes(start)
    os.truncate("huge", 1 << 29)
    tracemalloc.start()
    message = refusal(line)
    most = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert message.startswith("udec: huge")
    assert most < 1 << 28


def test_nor_is_a_huge_file_read_as_control_words():
    Path("huge").touch()
    os.truncate("huge", 5 << 30)
    with pytest.raises(UdecError, match="over the limit"):
        read_control_words("huge")


def test_an_installed_command_needs_no_home(udec, monkeypatch):
    monkeypatch.setattr("udec.cli.IS_CHECKOUT", False, raising=False)
    monkeypatch.delenv("XDG_CACHE_HOME", raising=False)
    monkeypatch.setattr(os.path, "expanduser", lambda path: path)
    before = everything()
    assert (udec("config lte-turbo-40").status, everything()) == (0, before)
