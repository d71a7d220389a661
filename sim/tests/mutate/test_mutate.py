"""The draw, and a hunt in which the kernel's bench stands in for the gate."""

import re
import shutil
import subprocess
from collections import Counter

import pytest

from udec.builds import load_build
from udec.errors import UdecError
from udec_sim.jobs.job import Job, Result, Verdict
from udec_sim.jobs.workers import Workers
from udec_sim.rtl.files import RTL_FOLDER, read_sources, sources
from udec_sim.signoff.campaign import Campaign
from udec_sim.signoff.gate import BUILDS
from udec_sim.signoff.job_list import Line
from udec_sim.signoff.mutate import score
from udec_sim.signoff.mutate.draw import all_sites, draw, sites_by_build
from udec_sim.signoff.mutate.equivalents import excuse, read_equivalents
from udec_sim.signoff.mutate.hunt import Hunt
from udec_sim.signoff.mutate.planting import plant_all, plant_one
from udec_sim.signoff.mutate.progress import PROGRESS_FILE, Progress, digest_of
from udec_sim.signoff.mutate.proof import EquivalenceProof
from udec_sim.signoff.mutate.score import Account, Fate
from udec_sim.support.folders import work_folder
from udec_sim.toolchain.tools import tool_environment


@pytest.fixture(scope="module")
def sites():
    return all_sites(sites_by_build(RTL_FOLDER, BUILDS))


@pytest.fixture(scope="module")
def find(sites):
    def fault(file, change):
        return next(f for site in sites for f in site if (f.file, f.change) == (file, change))

    return fault


def test_a_draw_is_equal_from_each_folder_and_follows_from_its_seed(sites):
    faults = draw(sites, 5, 100)
    folders = [".", *(path.name for path in RTL_FOLDER.iterdir() if path.is_dir())]
    folders.remove("trace")  # which is no part of the design
    counts = Counter(fault.folder for fault in faults)
    assert {counts[folder] - 100 // len(folders) for folder in folders} <= {0, 1}
    assert (len(set(faults)), draw(sites, 5, 30)) == (100, faults[:30])
    assert len(set(draw(sites, 6, 100)) & set(faults)) < 10
    with pytest.raises(UdecError, match="COUNT must be at most"):
        draw(sites, 5, 100_000)


def test_no_fault_lies_in_an_assertion_or_in_what_no_build_has(sites):
    faults = [site[0] for site in sites]
    assert not [fault for fault in faults if "assert" in fault.source]
    # Nor in what they keep account with, or in the RAM's garbage.
    for file, text in read_sources(RTL_FOLDER).items():
        for block in re.finditer(r"^`ifndef SYNTHESIS.*?^`endif$", text, re.DOTALL | re.MULTILINE):
            assert not [
                f for f in faults if f.file == file and block.start() < f.start < block.end()
            ]
    assert not [fault for fault in faults if fault.source.startswith("assign unused")]
    assert not [fault for fault in faults if fault.file == "kernel/udec_spare_dacs.sv"]


@pytest.mark.long
def test_a_fault_at_every_site_at_once_still_compiles(sites, tmp_path):
    plant_all(RTL_FOLDER, [site[n % len(site)] for n, site in enumerate(sites)], tmp_path / "rtl")
    files = sources(load_build("small"), tmp_path, tmp_path / "rtl")
    command = ["verilator", "--lint-only", "-Wno-fatal", "--top-module", "udec_top", *files]
    run = subprocess.run(command, env=tool_environment(), capture_output=True, check=False)
    assert run.returncode == 0, [line for line in run.stderr.splitlines() if b"%Error" in line]


def test_each_equivalent_still_names_just_one_fault(sites):
    faults = [fault for site in sites for fault in site]
    equivalents = read_equivalents()
    assert [each for each in equivalents if sum(map(each.names, faults)) != 1] == []
    assert not excuse(next(f for f in faults if f.file == "kernel/udec_dacs.sv"), equivalents)


@pytest.mark.parametrize(
    ("file", "change", "scopes"),
    [
        ("generated/udec_regs.sv", "`decoded_reg_strb_magic` is stuck at 0", ["udec_regs"]),
        # Only its parent knows that the byte enables are all ones.
        ("generated/udec_regs.sv", "bit 3 of `cpuif_wr_biten` is stuck at 1", ["udec_registers"]),
        ("generated/udec_regs.sv", "bit 3 of `cpuif_wr_biten` is stuck at 0", []),
        # A change in the next state alone, and one in a module that has parameters.
        ("io/udec_symbol_cursor.sv", "`{past_o, count_q}` is not assigned", []),
        pytest.param(
            "kernel/udec_soft_clip.sv", "`negative` is stuck at 0", [], marks=pytest.mark.long
        ),
    ],
)
def test_the_proof_of_no_change(find, tmp_path, file, change, scopes):
    fault = find(file, change)
    plant_one(RTL_FOLDER, fault, tmp_path / "rtl")
    proof = EquivalenceProof(RTL_FOLDER, tmp_path / "rtl", [load_build("small")], tmp_path)
    assert proof.scopes(fault) == scopes


def hunt_with_the_kernel(rtl, faults, folder, progress):
    lines = [Line(f"sim SIM={name} TEST=Kernel DEPTH=quick") for name in ("icarus", "verilator")]
    return Hunt(rtl, faults, folder, progress, lines, Workers(1))


@pytest.mark.long
def test_a_hunt_catches_what_its_jobs_can_see_and_resumes(find):
    faults = [
        find("kernel/udec_dacs.sv", "`-` becomes `+` before `branch_i[b]`"),
        find("io/udec_checker.sv", "`check_i` is inverted"),
    ]
    folder, digest = work_folder("mutate", "trial"), digest_of(RTL_FOLDER)
    hunt_with_the_kernel(RTL_FOLDER, faults, folder, Progress(digest, 1)).run([1])

    assert Progress.load(folder / PROGRESS_FILE, "other RTL") is None
    hunt = hunt_with_the_kernel(
        RTL_FOLDER, faults, folder, Progress.load(folder / PROGRESS_FILE, digest)
    )
    shutil.rmtree(folder / "fault-1")
    hunt.run([1, 2])

    caught, survivor = hunt.mutant(1), hunt.mutant(2)
    assert (caught.caught_by, caught.finding) == (
        "Kernel (verilator-default-seed-1)",
        "wrong paths",
    )
    assert not (folder / "fault-1").exists()
    assert (survivor.caught_by, len(survivor.passed), len(hunt.jobs(2))) == ("", 2, 2)
    assert survivor.unchanged == []
    assert "(!(check_i))" in (hunt.edited_rtl(2) / faults[1].file).read_text()


def test_a_fault_gets_only_the_jobs_of_builds_that_have_its_file(sites, tmp_path):
    lines = [Line("sim TEST=Resets"), Line("sim BUILD=slim TEST=Resets")]
    faults = [sites[0][0], sites[-1][0]]
    files = {"default": {faults[0].file}, "slim": {fault.file for fault in faults}}
    hunt = Hunt(RTL_FOLDER, faults, tmp_path, Progress("", 1), lines, Workers(1), files)
    assert (len(hunt.jobs(1)), hunt.jobs(2)) == (2, ["Resets (verilator-slim-seed-1)"])


def test_a_job_that_fails_with_no_fault_catches_nothing(find):
    folder = work_folder("mutate", "trial-of-broken-rtl")
    shutil.rmtree(folder / "broken", ignore_errors=True)
    rtl = shutil.copytree(RTL_FOLDER, folder / "broken")
    dacs = rtl / "kernel" / "udec_dacs.sv"
    dacs.write_text(dacs.read_text().replace("low_o - high_o", "high_o - low_o"))

    faults = [find("io/udec_checker.sv", "`check_i` is inverted")]
    hunt = Hunt(
        rtl, faults, folder, Progress("", 1), [Line("sim SIM=icarus TEST=Kernel")], Workers(1)
    )
    with pytest.raises(UdecError, match="fails even with no fault: wrong metrics"):
        hunt.run([1])
    assert not hunt.mutant(1).caught_by


class Flaky(Job):
    def __init__(self, folder, reasons):
        super().__init__("group", "Flaky", folder / "job")
        self.reasons = reasons

    def run(self, _):
        reason = next(self.reasons)
        verdict = Verdict.FAILED if reason else Verdict.PASSED
        return Result(self.group, self.name, verdict, reason, pointers={"log": ""})


def test_trouble_with_the_machine_is_no_catch(sites, tmp_path, monkeypatch):
    def hunt(*reasons):
        left = iter(reasons)
        monkeypatch.setattr(Campaign, "jobs", lambda self, *_: [Flaky(self.folder, left)])
        made = Hunt(RTL_FOLDER, sites[0][:1], tmp_path, Progress("", 1), [Line("sim")], Workers(1))
        made.run([1])
        return made.mutant(1)

    monkeypatch.setattr("udec_sim.signoff.mutate.hunt._unchanged", lambda *_: False)
    stuck = "hang: no progress for 180 s"
    assert (hunt(stuck, "").finding, hunt(stuck, stuck, "").finding) == ("", stuck)
    with pytest.raises(UdecError, match="could not be run: StopIteration"):
        hunt()


@pytest.mark.parametrize(
    ("fates", "passes", "text"),
    [
        ({Fate.CAUGHT: 19, Fate.SURVIVED: 1, Fate.PROVED: 3}, True, "19 of 20 caught, 95.0 %"),
        ({Fate.CAUGHT: 18, Fate.SURVIVED: 1}, False, "18 of 19 caught, 94.7 %"),
        ({Fate.CAUGHT: 99, Fate.UNFINISHED: 1}, False, "1 faults are unfinished"),
        ({Fate.ARGUED: 2}, False, "0 of 0 caught"),
    ],
)
def test_the_score(sites, fates, passes, text):
    accounts = [Account(1, sites[0][0], fate, "") for fate in Counter(fates).elements()]
    passed, said = score.verdict(accounts)
    assert (passed, text in said) == (passes, True)
