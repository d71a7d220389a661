"""Sweeps on a Dask cluster that each test starts on loopback."""

import signal
import socket
import subprocess
import sys
import threading
import time

import pytest

from udec.errors import UdecError
from udec.sweeps import cluster as cluster_module

LOOPBACK = "127.0.0.1"
POINT = "ber lte-turbo-40 --ebn0 1 --errors 60 --json"


def wait_for(condition):
    for _ in range(6000):
        if found := condition():
            return found
        time.sleep(0.02)
    raise TimeoutError


@pytest.mark.long
def test_a_lost_worker_changes_no_count(cluster, small_sweep, alone, tmp_path):
    """The second worker is frozen, and killed once it holds tasks that the sweep cannot skip."""

    def doomed():
        return next((w for w in list(cluster.scheduler.workers.values()) if w.name == "x"), None)

    def kill_with_tasks_in_hand():
        try:
            lost.append(wait_for(lambda: len(doomed().processing)))
        finally:
            process.kill()

    command = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address]
    command += ["--name=x", "--nthreads=1", "--no-nanny", "--no-dashboard", f"--host={LOOPBACK}"]
    command += [f"--dashboard-address={LOOPBACK}:0", f"--local-directory={tmp_path}"]
    lost, killer = [], threading.Thread(target=kill_with_tasks_in_hand)
    process = subprocess.Popen(command, stderr=subprocess.DEVNULL)
    try:
        wait_for(lambda: doomed() in cluster.scheduler.running)
        points = small_sweep(scheduler=cluster.scheduler_address)
        first = next(points)
        wait_for(lambda: not cluster.scheduler.tasks)
        process.send_signal(signal.SIGSTOP)
        killer.start()
        assert [first, *points] == alone
    finally:
        process.kill()
        process.wait()
    killer.join()
    assert lost
    assert doomed() is None


def test_the_command_takes_an_address_and_waits_for_a_worker(udec, cluster, monkeypatch):
    def add_a_worker(message):
        warnings.append(message)
        cluster.scale(1)

    cluster.scale(0)
    wait_for(lambda: not cluster.scheduler.workers and not cluster.workers)
    warnings = []
    monkeypatch.setattr("udec.cli.ber.warn", add_a_worker)
    result = udec(POINT, "--scheduler", cluster.scheduler_address)
    assert (result.status, result.out) == (0, udec(POINT).out)
    assert ["has no workers" in warning for warning in warnings] == [True]


def test_a_worker_with_other_sources_is_refused(cluster, small_sweep, monkeypatch):
    def digest():
        return "ours" if threading.current_thread() is threading.main_thread() else "theirs"

    monkeypatch.setattr(cluster_module, "model_digest", digest)
    with pytest.raises(UdecError, match="another UDec"):
        list(small_sweep(scheduler=cluster.scheduler_address))


def patience(time):
    """Dask would try to connect for 30 seconds."""
    import dask  # noqa: PLC0415

    return dask.config.set({"distributed.comm.timeouts.connect": time})


@pytest.mark.long
def test_a_lost_scheduler_is_one_line_and_the_sweep_resumes(cluster, small_sweep, alone, tmp_path):
    path = tmp_path / "results.jsonl"
    with patience("3s"):
        points = small_sweep(scheduler=cluster.scheduler_address, results=path)
        next(points)
        cluster.close()
        with pytest.raises(UdecError, match="lost the Dask scheduler"):
            list(points)
    assert list(small_sweep(results=path, workers=1)) == alone


def test_an_address_where_nothing_listens(refusal):
    with socket.socket() as ours, patience("0.2s"):
        ours.bind((LOOPBACK, 0))
        address = f"tcp://{LOOPBACK}:{ours.getsockname()[1]}"
        assert f"cannot reach a Dask scheduler at {address}" in refusal(
            POINT, "--scheduler", address
        )


def test_without_dask(refusal, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert 'pip install ".[dask]"' in refusal(POINT, "--scheduler", f"tcp://{LOOPBACK}:0")
