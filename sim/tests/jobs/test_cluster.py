"""The regression's jobs and a hunt, on a Dask cluster that each test starts on loopback."""

import os
import signal
import threading
import time
from contextlib import closing
from dataclasses import replace
from functools import partial

import pytest

from udec.errors import UdecError
from udec_sim.jobs import cluster as cluster_module
from udec_sim.jobs.cluster import chosen_workers
from udec_sim.jobs.job import Verdict
from udec_sim.jobs.pool import Pool
from udec_sim.jobs.workers import Workers
from udec_sim.rtl.files import RTL_FOLDER
from udec_sim.signoff.campaign import Campaign
from udec_sim.signoff.job_list import Line
from udec_sim.signoff.mutate.draw import all_sites, sites_by_build
from udec_sim.signoff.mutate.hunt import Hunt
from udec_sim.signoff.mutate.progress import Progress
from udec_sim.support.folders import work_folder

LOOPBACK = "127.0.0.1"


@pytest.fixture
def cluster(tmp_path):
    """Two workers, each a process of its own."""
    import dask  # noqa: PLC0415
    from distributed import LocalCluster  # noqa: PLC0415

    quiet = {"distributed.worker.profile.enabled": False, "temporary-directory": str(tmp_path)}
    with (
        dask.config.set(quiet),
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host=LOOPBACK,
            dashboard_address=None,
            worker_dashboard_address=f"{LOOPBACK}:0",
            scheduler_kwargs={"dashboard": False, "dashboard_address": f"{LOOPBACK}:0"},
        ) as running,
    ):
        yield running


def losing_a_worker(cluster, folder, run):
    """Kill a worker that has a task in hand, once some test has begun."""
    lost, over = [], threading.Event()

    def kill():
        while not (lost or over.is_set()):
            busy = [each for each in list(cluster.scheduler.workers.values()) if each.processing]
            if len(busy) == 2 and any(folder.rglob("sim.log")):
                lost.append(cluster.workers[busy[0].name].pid)
                os.kill(lost[0], signal.SIGKILL)
            time.sleep(0.02)

    killer = threading.Thread(target=kill)
    killer.start()
    try:
        with closing(chosen_workers(0, cluster.scheduler_address)) as workers:
            result = run(folder, workers)
    finally:
        over.set()
        killer.join()
    assert lost
    return result


@pytest.mark.long
def test_a_lost_worker_changes_no_result(cluster, tmp_path):
    def run(folder, workers):
        lines = [Line("sim BUILD=small TEST=Standards,Resets,BadPrograms,Streaming,ParityStop")]
        lines += [Line("baseline BUILD=small"), Line("sim SIM=icarus TEST=Network")]
        jobs = [job for line in lines for job in Campaign(folder).jobs(line, 3)]
        results = [replace(each, seconds=0, pointers={}) for each in Pool(jobs, workers).run()]
        return results, [path.read_text() for path in sorted(folder.rglob("functional.xml"))]

    alone = run(tmp_path / "alone", Workers(2))
    assert {result.verdict for result in alone[0]} == {Verdict.PASSED}
    assert losing_a_worker(cluster, tmp_path / "cluster", run) == alone


@pytest.mark.long
def test_a_lost_worker_changes_no_mutants_fate(cluster, tmp_path):
    sites = all_sites(sites_by_build(RTL_FOLDER, ["small"]))
    sites = [site for site in sites if "udec_dacs" in site[0].file]
    faults, lines = [site[0] for site in sites[::3]], [Line("sim TEST=Kernel DEPTH=quick")]

    def run(folder, workers):
        hunt = Hunt(RTL_FOLDER, faults, folder, Progress("", 1), lines, workers)
        hunt.run(numbers := range(1, len(faults) + 1))
        return [hunt.mutant(number).finding for number in numbers]

    alone = run(work_folder("mutate", "trial-alone"), Workers(2))
    assert len(set(alone)) > 1
    assert losing_a_worker(cluster, tmp_path / "cluster", run) == alone


@pytest.mark.long
def test_a_worker_with_other_code_is_refused(cluster, monkeypatch):
    monkeypatch.setattr(cluster_module, "_code", lambda: "edited since")
    with (
        closing(chosen_workers(0, cluster.scheduler_address)) as workers,
        pytest.raises(UdecError, match="does not have this checkout as it is now"),
    ):
        workers.run(partial(print), threading.Event())


def test_jobs_and_a_scheduler_are_not_given_together():
    with pytest.raises(UdecError, match="give JOBS or SCHEDULER"):
        chosen_workers(2, f"tcp://{LOOPBACK}:0")
