"""`make evidence`, on a made-up run of the gate."""

import pytest

from udec.errors import UdecError
from udec_sim.jobs.job import Result, Verdict
from udec_sim.jobs.record import Record
from udec_sim.rtl.files import RTL_FOLDER
from udec_sim.signoff import evidence
from udec_sim.signoff.campaign import Campaign
from udec_sim.signoff.gate import gate_jobs
from udec_sim.signoff.job_list import Line, read_list
from udec_sim.signoff.mutate.progress import Mutant, Progress

LIST = """# Ours.
version = 1
job = [
  {make = "sim TEST=Standards"},
  {make = "sim TEST=Resets", catches = ["noc 9"]},
  {make = "sim TEST=Limits", seed = "own"},
]
"""
RUNS = {"Standards": (8, "abc"), "Resets": (2, "cd"), "Limits": (1, "ae")}  # seconds and bins


@pytest.fixture
def recorded(tmp_path, monkeypatch):
    def run(verdict=Verdict.PASSED, **catches):
        path = tmp_path / "gate.toml"
        path.write_text(LIST)
        jobs = [job for _, job in gate_jobs(Campaign(tmp_path / "gate"), 7, read_list(path))]
        Record.begin(tmp_path / "gate", "gate", "", jobs, RTL_FOLDER)
        for job in jobs:
            (seconds, bins), facts = RUNS[job.name], {"build": "default", "seed": job.group[-1]}
            Result(job.group, job.name, verdict, "", seconds, facts).save(job.folder)
            hits = "".join(f'<bin bin="{b}" hits="{int(b in bins)}"/>' for b in "abcde")
            (job.folder / "functional.xml").write_text(f"<top><udec><p>{hits}</p></udec></top>")
        for test, faults in catches.items():
            mutants = {f: Mutant(caught_by=f"{test} (verilator-default-seed-1)") for f in faults}
            (folder := tmp_path / "mutate" / f"seed-{test}").mkdir(parents=True)
            Progress("", 5, mutants=mutants).save(folder / "progress.json")
        monkeypatch.setattr(evidence, "BUILD_FOLDER", tmp_path)
        monkeypatch.setattr(evidence, "GATE_LIST", path)
        assert evidence.evidence.run({})
        assert path.read_text().startswith("# Ours.\n")
        return read_list(path)

    return run


def test_the_cheapest_catches_come_first_and_a_changing_seed_reaches_nothing(recorded):
    faults = ["io/a.sv:1: x", "io/b.sv:1: x", "udec_top.sv:1: x"]
    assert recorded(Standards=faults, Resets=["noc/c.sv:1: x"]) == [
        Line("sim TEST=Resets", "fixed", 2, 1, ["noc 1"]),
        Line("sim TEST=Standards", "fixed", 8, 2, ["io 2", ". 1"]),
        Line("sim TEST=Limits", "own", 1, 0),
    ]


def test_with_no_draw_the_catches_stay(recorded):
    assert recorded()[0].catches == ["noc 9"]


def test_a_gate_that_failed_is_no_evidence(recorded):
    with pytest.raises(UdecError, match="holds no gate that passed"):
        recorded(Verdict.FAILED)


@pytest.mark.parametrize(
    ("job", "message"),
    [
        ('make = "simm"', "did you mean sim"),
        ('make = "sim", seed = "on"', "unknown seed=on"),
        ('make = "sim", catches = ["io"]', "in the job `sim`"),
    ],
)
def test_a_bad_line_is_refused(tmp_path, job, message):
    (tmp_path / "list.toml").write_text(f"version = 1\njob = [{{{job}}}]\n")
    with pytest.raises(UdecError, match=message):
        read_list(tmp_path / "list.toml")
