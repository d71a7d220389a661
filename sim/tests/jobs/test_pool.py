"""One job's trouble is its own, and Ctrl-C keeps what has finished."""

import os
import re
import signal
import subprocess
import sys
import time
import xml.etree.ElementTree as ET
from pathlib import Path

import pytest

from udec.errors import UdecError
from udec_sim.jobs import report
from udec_sim.jobs.job import Job, Preparation, Result, Verdict
from udec_sim.jobs.pool import Pool
from udec_sim.jobs.process import TargetJob
from udec_sim.jobs.record import Record
from udec_sim.jobs.workers import Workers
from udec_sim.signoff.campaign import Campaign
from udec_sim.simulate import runner

UNRULY = Path(__file__).with_name("unruly.py")


class Calling(Job):
    def __init__(self, folder, action=tuple, preparation=None):
        super().__init__("group", folder.name, folder)
        self.action, self.preparation = action, preparation

    def run(self, _):
        self.action()
        return Result(self.group, self.name, Verdict.PASSED)


def test_a_crash_or_a_hang_fails_that_test_alone(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", [*sys.path])
    crashes, hangs, kernel = Campaign(tmp_path).simulations(
        "icarus", "default", 1, f"{UNRULY}:Crashes,{UNRULY}:Hangs,Kernel"
    )
    # Only the one that really hangs is given so little patience.
    monkeypatch.setattr(runner, "STUCK_SECONDS", 0)
    (hung,) = Pool([hangs], Workers(1)).run()
    monkeypatch.undo()
    crashed, passed = Pool([crashes, kernel], Workers(1)).run()

    assert (hung.verdict, hung.reason) == (Verdict.FAILED, "hang: no progress for 0 s")
    assert crashed.reason.startswith("the simulator ended (exit code -6) before the test did")
    assert "unruly.py:Crashes" in crashed.pointers["replay"]
    assert (passed.verdict, Result.load(kernel.folder)) == (Verdict.PASSED, passed)


def test_an_error_in_the_runner_or_in_a_compile_fails_only_its_own_jobs(tmp_path):
    compiles = []

    def broken():
        compiles.append(1)
        raise UdecError("no compile")

    jobs = [
        Calling(tmp_path / "a", lambda: 1 / 0),
        *(Calling(tmp_path / name, preparation=Preparation("bench", broken)) for name in "bc"),
        Calling(tmp_path / "d"),
    ]
    first, second, third, last = Pool(jobs, Workers(2)).run()
    assert first.reason.startswith("ZeroDivisionError")
    assert (second.reason, third.reason, len(compiles)) == ("no compile", "no compile", 1)
    assert last.verdict is Verdict.PASSED


@pytest.mark.parametrize(("keep_going", "last"), [(False, "interrupted"), (True, "passed")])
def test_the_first_failure_ends_the_run_unless_it_is_to_keep_going(tmp_path, keep_going, last):
    jobs = [
        Calling(tmp_path / "a"),
        Calling(tmp_path / "b", lambda: 1 / 0),
        Calling(tmp_path / "c"),
    ]
    results = Pool(jobs, Workers(1), keep_going=keep_going).run()
    assert [result.verdict for result in results] == ["passed", "FAILED", last]


def test_one_simulator_serves_tests_in_turn_and_each_starts_from_power_up(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", [*sys.path])
    tests = f"{UNRULY}:Meddles"
    jobs = [
        job for n in (1, 2) for job in Campaign(tmp_path).simulations("icarus", "default", n, tests)
    ]
    assert [result.verdict for result in Pool(jobs, Workers(1)).run()] == [Verdict.PASSED] * 2
    first, second = ((job.folder / "found").read_text().split() for job in jobs)
    assert first == second
    assert first[1:] == ["0", "1"]


def test_failures_with_one_cause_are_reported_once():
    def failed(name, reason):
        return Result(
            "g", name, Verdict.FAILED, reason, facts={"seed": "1"}, pointers={"log": name}
        )

    assertion = "an assertion in the RTL failed\n  [{}] %Fatal: {}.sv:9: oh"
    text = report.failures(
        [
            *(
                failed(f"Hang{n}", f"hang: waited {n} cycles for frame {n} (id 0xa{n})")
                for n in (1, 22)
            ),
            *(
                failed(f"Wrong{n}", f"wrong status\n  field       {n % 2}\n  time  {n}")
                for n in range(3)
            ),
            *(failed(f"Fatal{n}", assertion.format(n, "aab"[n])) for n in range(3)),
        ]
    )
    assert re.findall(r"(?:FAILED|likewise:) (.*)", text) == [
        *("Hang1", "Hang22", "Wrong0", "Wrong2", "Wrong1", "Fatal0", "Fatal1", "Fatal2")
    ]
    assert (text.count("FAILED"), text.count("log: ")) == (5, 5)


def test_a_command_fails_by_its_exit_code_or_by_taking_too_long(tmp_path):
    failing = TargetJob("g", "bad", tmp_path / "bad", ["udec_sim", "soak", "SEED=x"], "make soak")
    slow = TargetJob("g", "slow", tmp_path / "slow", ["timeit", "while True: pass"], "")
    slow.longest_seconds = 1
    failed, hung = Pool([failing, slow], Workers(2)).run()
    assert failed.reason.startswith("exit code 2\n  make soak: SEED must be")
    assert hung.reason == "hang: no end in 1 s"


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.long
def test_ctrl_c_keeps_what_has_finished(tmp_path, stop):
    tests = f"Kernel,{UNRULY}:Hangs,AddressGenerator"
    command = [sys.executable, "-m", "udec_sim", "sim", "SIM=icarus", "JOBS=1", f"TEST={tests}"]
    with subprocess.Popen(
        [*command, f"OUT={tmp_path}"],
        stdout=subprocess.PIPE,
        text=True,
        process_group=0,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # noqa: PLW1509
    ) as process:
        mark = tmp_path / "Hangs" / "hanging"
        while process.poll() is None and not (mark.exists() and mark.read_text()):
            time.sleep(0.1)
        os.killpg(process.pid, stop)
        table = process.stdout.read()

    verdicts = [result.verdict for result in Record.open(tmp_path).results().values()]
    assert verdicts == [Verdict.PASSED, Verdict.INTERRUPTED, Verdict.INTERRUPTED]
    assert (process.returncode, table.split()[-1]) == (1, "interrupted")
    assert ET.parse(tmp_path / "junit.xml").find("testsuite").get("errors") == "2"
    with pytest.raises(ProcessLookupError):
        os.kill(int(mark.read_text()), 0)


def test_junit_stays_readable_whatever_a_log_holds(tmp_path):
    report.write_junit([Result("g", "n", Verdict.FAILED, "\x1b[31m<\0>")], tmp_path / "junit.xml")
    assert ET.parse(tmp_path / "junit.xml").find(".//failure").text == "?[31m<?>"


@pytest.mark.parametrize(
    ("text", "message"),
    [(None, "holds no run"), ("{", "damaged"), ("[]", "damaged"), ('{"version": 2}', "later")],
)
def test_a_record_that_cannot_be_read(tmp_path, text, message):
    if text:
        (tmp_path / "record.json").write_text(text)
    with pytest.raises(UdecError, match=message):
        Record.open(tmp_path)
