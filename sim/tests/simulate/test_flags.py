"""`udec sim` is `make sim` with flags, short of running a simulator."""

import shlex
from dataclasses import replace

import pytest

from udec.cli import main
from udec.cli.arguments import parse
from udec_sim.jobs.job import Verdict
from udec_sim.simulate import runner, session
from udec_sim.simulate.options import OPTIONS
from udec_sim.simulate.request import Request
from udec_sim.support.command import as_variables


def variables(line):
    return as_variables(parse(shlex.split(line)[1:]), OPTIONS)


def test_every_variable_is_a_flag():
    flags = " ".join(f"--{name.lower()} 1" for name in OPTIONS if name != "WAVES")
    assert variables(f"udec sim {flags} --waves") == dict.fromkeys(OPTIONS, "1")
    assert variables("udec sim") == {}


def test_a_repeated_list_grows():
    assert variables("udec sim --test A,B --test C") == {"TEST": "A,B,C"}


def test_a_replay_is_a_udec_command_with_the_same_stimulus(tmp_path):
    build = tmp_path / "my build.toml"
    build.write_text("version = 1\nasips = 4\n")
    given = {"BUILD": str(build), "CODE": "lte-turbo-40", "SIM": "icarus", "SEED": "random"}
    request = replace(Request.from_variables(given), from_flags=True)
    command = request.replay_command("Standards", 0)
    replay = Request.from_variables(variables(command))
    assert command.startswith("udec sim --sim icarus --test Standards")
    assert (replay.settings, replay.model.waves) == (request.settings, True)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--sim icaros", "unknown --sim icaros (did you mean icarus?)"),
        ("--seed x", "--seed must be a whole number"),
        ("--rtl nowhere", "--rtl must be a folder"),
        ("--sim icarus --coverage lines", "--coverage lines needs Verilator"),
        ("--test Standard", "unknown --test Standard (did you mean Standards?)"),
        ("--test absent.py", "--test names the file absent.py"),
        ("--test OutsideCodewords --vectors nowhere", "name the folder with --vectors\n"),
    ],
)
def test_a_refusal_names_the_flag(flags, message, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["sim", *flags.split()]) == 2
    assert message in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []


def test_a_python_without_its_library_is_refused(monkeypatch, capsys):
    monkeypatch.setattr(runner, "find_libpython", lambda: None)
    runner.libpython.cache_clear()
    assert main(["sim"]) == 2
    assert "has no shared libpython" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("verdict", "status"), [(Verdict.PASSED, 0), (Verdict.FAILED, 1), (Verdict.INTERRUPTED, 130)]
)
def test_the_exit_status_follows_the_verdict(verdict, status, monkeypatch):
    monkeypatch.setattr(session, "simulate_from_flags", lambda _: verdict)
    assert main(["sim"]) == status


def test_a_run_that_compares_nothing_fails_and_reports_in_the_working_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["sim", "--code", "lte-turbo-40", "--depth", "quick", "--frame", "99"]) == 1
    assert (tmp_path / "build" / "sim" / "verilator-default" / "junit.xml").is_file()


def test_the_tests_are_listed(capsys):
    assert main(["sim", "--list"]) == 0
    assert "\n  Standards " in capsys.readouterr().out
