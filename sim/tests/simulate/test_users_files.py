"""The tools replace only what they made, and verify the very RTL that they are given."""

import json
import os
import resource
import signal
import subprocess
import xml.etree.ElementTree as ET
from pathlib import Path

import pytest

from udec.builds import load_build
from udec.cli import main
from udec.errors import UdecError
from udec_sim.driver.__main__ import generate as driver
from udec_sim.implement.synth.cells.library import Library
from udec_sim.jobs.job import Result, Verdict
from udec_sim.jobs.report import write_junit
from udec_sim.rtl.build_package import build_package
from udec_sim.signoff import baseline, campaign, gate, lint, regress, soak
from udec_sim.signoff.coverage.summary import coverage
from udec_sim.signoff.job_list import Line
from udec_sim.simulate import runner
from udec_sim.simulate.request import Request
from udec_sim.simulate.simulators import Icarus
from udec_sim.support.folders import PROJECT_ROOT

SIM = ["sim", "--sim", "icarus", "--test", "Kernel"]
PACKAGE = "generated/udec_build_pkg.sv"
AWKWARD_NAMES = ["a$HOME$(b", "a$$b", "a\nb'c", os.fsdecode(b"caf\xe9")]


@pytest.fixture(autouse=True)
def no_simulator(tmp_path, monkeypatch):
    def run(job, _):
        (job.folder / "sim.log").write_text("new")
        return Result(job.group, job.name, Verdict.PASSED)

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(Icarus, "compile", lambda *_: None)
    monkeypatch.setattr(runner.Simulation, "run", run)
    for owner, name in ((campaign.Campaign, "run"), (soak, "link"), (baseline.Case, "measured")):
        monkeypatch.setattr(owner, name, lambda *_, **__: pytest.fail("the run began"))


def everything(folder="."):
    paths = Path(folder).rglob("*")
    return {path.relative_to(folder): path.is_file() and path.read_bytes() for path in paths}


def put(name, text="mine"):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text)
    return Path(name)


def exported(build="default", folder="x"):
    assert main(["rtl", "--build", build, "--out", folder]) == 0
    return Path(folder)


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new, 1))


@pytest.mark.parametrize(
    "name",
    [
        *("Kernel/notes.txt", "Kernel/sim.log", "Kernel/result.json"),
        *("Kernel", "junit.xml", "coverage.dat", "record.json"),
    ],
)
def test_a_run_replaces_nothing_of_the_users(name, capsys):
    put(f"p/{name}")
    before = everything()
    assert main([*SIM, "--out", "p"]) == 2
    assert "was not made by UDec" in capsys.readouterr().err
    assert everything() == before


def test_a_second_run_removes_the_firsts_files_and_keeps_the_users():
    beside = put("p/Standards/notes.txt")
    assert main([*SIM, "--out", "p"]) == 0
    within, waves = put("p/Kernel/notes.txt"), put("p/Kernel/waves.fst")
    assert main([*SIM, "--out", "p"]) == 0
    assert (beside.read_text(), within.read_text(), waves.exists()) == ("mine", "mine", False)


@pytest.mark.parametrize("killed", [False, True])
def test_a_folder_of_the_first_release_is_used_again(killed):
    name = "Kernel" if killed else "Network"
    record = {"version": 1, "target": "sim", "title": "", "jobs": [["g", name, name]]}
    put("p/record.json", json.dumps(record | {"sources": {}}))
    log = put("p/Kernel/sim.log", "old")
    if not killed:
        put("p/Kernel/result.json", '{"group": "icarus-default", "name": "Kernel"}')
        declaration = "<?xml version='1.0' encoding='utf-8'?>"
        put("p/junit.xml", f'{declaration}\n<testsuites>\n  <testsuite name="g" /></testsuites>')
    assert (main([*SIM, "--out", "p"]), log.read_text()) == (0, "new")


def test_the_coverage_page_replaces_only_an_earlier_one():
    assert main([*SIM, "--out", "p"]) == 0
    for _ in range(2):
        coverage.run({"FROM": "p", "OUT": "ours"})
    page = put("site/index.html")
    with pytest.raises(UdecError, match="not made by UDec"):
        coverage.run({"FROM": "p", "OUT": "site"})
    assert page.read_text() == "mine"


def test_the_drivers_generator_replaces_only_its_own_files():
    words = ["--build", "small", "--folder", "."]
    assert (driver.main(words), driver.main(words)) == (0, 0)
    put("udec_build_small.c")
    before = everything()
    assert (driver.main(words), everything()) == (2, before)


@pytest.mark.parametrize("writer", ["rtl", "sim", "coverage", "driver"])
def test_a_full_disk_changes_nothing(writer):
    assert main([*SIM, "--out", "p"]) == 0
    coverage.run({"FROM": "p", "OUT": "p"})
    before, limits = everything(), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1024, limits[1]))
    try:
        if writer == "coverage":
            with pytest.raises(UdecError, match="File too large"):
                coverage.run({"FROM": "p", "OUT": "p"})
        elif writer == "driver":
            assert driver.main(["--build", "small", "--folder", "new"]) == 2
        else:
            assert main(["rtl", "--out", "new"] if writer == "rtl" else [*SIM, "--out", "p"]) == 2
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert everything() == before


@pytest.mark.parametrize(("owner", "step"), [(Path, "write_bytes"), (os, "replace")])
def test_ctrl_c_leaves_a_whole_copy_of_the_rtl_or_none(owner, step, monkeypatch):
    original = getattr(owner, step)

    def interrupted(*arguments):
        original(*arguments)
        signal.raise_signal(signal.SIGINT)

    whole = everything(exported("small", "whole"))
    monkeypatch.setattr(owner, step, interrupted)
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    status = main(["rtl", "--build", "small", "--out", "x"])
    signal.signal(signal.SIGINT, handler)
    assert (status, everything("x")) == (130, whole if step == "replace" else {})


def test_no_copy_has_the_default_package_while_its_own_is_being_made(monkeypatch):
    def interrupted(_):
        raise KeyboardInterrupt

    monkeypatch.setattr("udec_sim.rtl.build_package.plan_network", interrupted)
    assert (main(["rtl", "--build", "small", "--out", "x"]), everything()) == (130, {})


def test_a_copy_is_verified_as_the_build_that_it_is():
    rtl = str(exported("small"))
    request = Request.from_variables({"RTL": rtl})
    assert request.settings.build == load_build("small")
    assert "BUILD=small" in request.replay_command("Kernel", 0)
    packages = {word for line in lint.linters(request.model.rtl).values() for word in line}
    assert {p for p in packages if str(p).endswith("build_pkg.sv")} == {request.model.rtl / PACKAGE}


def test_a_copy_of_the_default_build_stands_for_any():
    request = Request.from_variables({"RTL": str(exported()), "BUILD": "small"})
    assert request.settings.build == load_build("small")


@pytest.mark.parametrize(
    ("target", "more"),
    [
        (Request.from_variables, {"BUILD": "default"}),
        (gate.gate.run, {}),
        (regress.regress.run, {}),
        (baseline.baseline.run, {"CHECK": "1"}),
        (soak.soak.run, {}),
    ],
)
def test_a_copy_is_not_run_as_another_build(target, more):
    with pytest.raises(UdecError, match=r"is the build small|not that of the default build"):
        target({"RTL": str(exported("small")), **more})


def test_a_copy_of_ones_own_build_needs_its_file():
    build = str(put("own.toml", "version = 1\nasips = 4\n"))
    rtl = str(exported(build))
    with pytest.raises(UdecError, match="give BUILD=FILE"):
        Request.from_variables({"RTL": rtl})
    assert Request.from_variables({"RTL": rtl, "BUILD": build}).settings.build.asips == 4


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        (PACKAGE, "FifoDepth     = ", "FifoDepth     = 1 + ", "If it was edited"),
        ("programs/turbo.asm", "\n", "\nnop\n", "does not assemble to"),
        ("io/udec_regs.rdl", "= 0;", "= 1;", "was edited"),
        ("generated/files.txt", "udec_fifo.sv", "my_fifo.v", "lists common/my_fifo.v"),
    ],
)
def test_an_edit_that_would_not_be_compiled_is_refused(name, old, new, message, capsys):
    edit(exported() / name, old, new)
    assert main([*SIM, "--rtl", "x"]) == 2
    assert message in capsys.readouterr().err


def test_a_backup_within_the_rtl_is_not_compiled_in_place_of_the_file(capsys):
    put("x/backup/udec_fifo.sv", (exported() / "common/udec_fifo.sv").read_text())
    assert main([*SIM, "--rtl", "x"]) == 2
    assert "2 files called udec_fifo.sv" in capsys.readouterr().err


def test_a_copy_with_no_trace_port_is_refused(capsys):
    (exported() / "trace/udec_trace_pkg.sv").unlink()
    assert main([*SIM, "--rtl", "x"]) == 2
    assert "udec_trace_pkg.sv is missing" in capsys.readouterr().err


def test_comments_and_line_ends_are_no_edits():
    for name in (exported() / PACKAGE, Path("x/io/udec_regs.rdl")):
        name.write_text(f"// ours\n{name.read_text()}", newline="\r\n")
    edit(Path("x/programs/turbo.asm"), "\n", "\n; ours\n")
    assert main([*SIM, "--rtl", "x"]) == 0


@pytest.mark.parametrize("name", [*AWKWARD_NAMES, "\N{GREEK SMALL LETTER BETA}"])
def test_a_builds_name_stays_in_its_comment(name):
    comment, *code = (
        (exported(str(put(f"{name}.toml", "version = 1"))) / PACKAGE).read_text("ascii").split("\n")
    )
    assert comment.startswith("// ")
    assert code == build_package(load_build(f"{name}.toml")).split("\n")[1:]


def test_junit_stays_xml_whatever_the_names():
    name = "\x1b" + os.fsdecode(b"\xe9")
    write_junit([Result(name, name, Verdict.SKIPPED, name)], Path("junit.xml"))
    assert ET.parse("junit.xml").find(".//skipped").get("message") == "??"


def words_that_make_passes(line):
    """Run a command line, with a stand-in for the Python that would do the target's work."""
    stand_in = put("shown.mk", "override RUN := printf '%s\\0'\noverride BOOTSTRAP := true\n")
    make = f"make() {{ command make -s -f '{PROJECT_ROOT}/Makefile' -f {stand_in} \"$@\"; }}"
    only_path = {"PATH": os.environ["PATH"], "HOME": "/home"}
    out = subprocess.check_output(["bash", "-c", f"{make}; {line}"], env=only_path)
    return dict(os.fsdecode(word).split("=", 1) for word in out.split(b"\0")[2:-1])


@pytest.mark.parametrize("name", AWKWARD_NAMES)
def test_a_replay_names_the_same_files(name):
    rtl = exported().rename(name).resolve()
    assert main([*SIM, "--rtl", name]) == 0
    replay = Request.from_variables({"RTL": str(rtl)}).replay_command("Kernel", 0)
    assert replay.isprintable()
    assert words_that_make_passes(replay)["RTL"] == str(rtl)
    (job,) = campaign.Campaign(Path("out"), rtl).jobs(Line("lint"), 1)
    assert words_that_make_passes(job._replay) == {"RTL": str(rtl)}  # noqa: SLF001


def test_make_does_not_expand_a_path():
    assert words_that_make_passes("make gate 'OUT=a$b$(c'") == {"OUT": "a$b$(c"}


def test_only_make_sim_takes_variables_from_the_environment():
    given = words_that_make_passes("SEED='a \"b' make sim BUILD=small TOOLS=pinned")
    assert {name: text for name, text in given.items() if text} == {
        "SEED": 'a "b',
        "BUILD": "small",
    }
    assert words_that_make_passes("SEED=2 make gate SEDE=3") == {"SEDE": "3"}


def test_a_simulator_reads_the_rtl_from_any_folder():
    rtl = exported().rename('$HOME\n"').resolve()
    assert lint.is_clean(lint.linters(rtl)["iverilog, build small"])


def test_a_huge_file_is_no_test(capsys):
    os.truncate(put("capture.py", ""), 1 << 27)
    assert main(["sim", "--test", "capture.py"]) == 2
    assert "over the limit" in capsys.readouterr().err


def test_a_huge_file_is_no_library_and_no_record():
    os.truncate(put("record.json", ""), 1 << 28)
    with pytest.raises(UdecError, match="it is not text"):
        Library(Path("record.json"))
    with pytest.raises(UdecError, match="over the limit"):
        coverage.run({"FROM": "."})
