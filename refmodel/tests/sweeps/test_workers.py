"""A seed gives the same counts however many workers there are."""

import pickle
from dataclasses import replace
from pathlib import Path

import loky
import psutil
import pytest

from udec.builds import load_build
from udec.codes import get_code
from udec.error_rate import count_errors
from udec.errors import UdecError
from udec.options import Options
from udec.sweeps import FixedPoint, FloatingPoint, Limits, Link, sweep, workers
from udec.sweeps.curve import describe

EXAMPLES = Path(__file__).parents[3] / "examples/codes"


@pytest.fixture
def worker_processes():
    """Lists the workers that this test has started: the MAT-file reader may be idling too."""
    before = psutil.Process().children()
    return lambda: [
        child
        for child in psutil.Process().children()
        if child not in before and "LokyProcess" in str(child.cmdline())
    ]


def test_a_sweep_counts_as_a_plain_loop_does(small_sweep):
    curve, alone = FixedPoint(get_code("lte-turbo-40")), list(small_sweep(link=Link(noise="numpy")))
    for point in alone:
        limits = {"errors": 60, "max_frames": 1500, "seed": 1, "batch_size": 500}
        *_, count = count_errors(curve.code, curve.decode_mother, point.ebn0, **limits)
        assert (point.count, point.done) == (count, True)
    assert [point.count.frame_errors == 60 for point in alone] == [True, True, False]


def test_tasks_grow_and_still_cover_each_frame_once(monkeypatch):
    def recording(self):
        runs.append(self.numbers)
        return run(self)

    runs, run = [], workers.Task.run
    monkeypatch.setattr(workers.Task, "run", recording)
    monkeypatch.setattr(workers.LocalWorkers, "slots", lambda _: 2)
    curve = FloatingPoint(get_code("cc-gsm-8"))
    list(sweep([curve], [9], Limits(max_frames=4700), workers=1))
    assert [frame for numbers in runs for frame in numbers] == list(range(4700))
    assert max(map(len, runs)) > len(runs[0])


def test_a_long_sweep_moves_to_every_core_and_keeps_its_counts(
    small_sweep, alone, worker_processes, monkeypatch
):
    monkeypatch.setattr(workers, "SECONDS_ALONE", 0)
    monkeypatch.setattr(loky, "cpu_count", lambda: 2)
    seen = []
    assert list(small_sweep(progress=lambda _: seen.append(len(worker_processes())))) == alone
    assert (seen[1], seen[-1]) == (0, 2)
    assert not worker_processes()


def test_a_dead_worker_is_one_line(small_sweep, worker_processes, monkeypatch):
    def submit_then_kill(self, job):
        future = submit(self, job)
        for process in worker_processes():
            process.kill()
        return future

    submit = workers.LocalWorkers.submit
    monkeypatch.setattr(workers.LocalWorkers, "submit", submit_then_kill)
    monkeypatch.setattr(workers.LocalWorkers, "slots", lambda _: 1)
    with pytest.raises(UdecError, match="a worker process died"):
        list(small_sweep(workers=2))


def test_a_task_carries_its_code_but_no_cached_tables():
    curve = FloatingPoint(get_code("wimax-ldpc-2304-1/2"))
    tables = curve.code.edge_bits
    assert len(workers.pickled(curve, Link())) < tables.nbytes / 10
    assert pickle.loads(workers.pickled(curve, Link())) == (curve, Link())


@pytest.mark.parametrize(
    "name",
    ["umts-turbo-41", "homeplug-128", *sorted(map(str, EXAMPLES.glob("*.toml")))],
    ids=lambda name: Path(name).name,
)
def test_every_kind_of_code_survives_the_journey_to_a_worker(name):
    curve = FloatingPoint(get_code(name))
    assert describe(*pickle.loads(workers.pickled(curve, Link()))) == describe(curve)


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ({"ebn0s": [float("nan")]}, "Eb/N0 must be"),
        ({"ebn0s": "1,2"}, "Eb/N0 must be"),
        ({"seed": 1.5}, "seed must be"),
        ({"workers": 2, "scheduler": "tcp://127.0.0.1:0"}, "not both"),
    ],
)
def test_bad_arguments_are_refused_before_the_first_point(arguments, reason):
    with pytest.raises(UdecError, match=reason):
        sweep([FixedPoint(get_code("lte-turbo-40"))], **{"ebn0s": [1]} | arguments)


@pytest.mark.parametrize(
    ("kind", "changes"),
    [(FixedPoint, {"build": load_build("small")}), (FloatingPoint, {"algorithm": "log-map"})],
)
def test_a_curve_can_be_copied_with_changes(kind, changes):
    curve, options = kind(get_code("lte-turbo-40")), Options(iterations=3)
    assert replace(curve, options=options, **changes) == kind(curve.code, options, **changes)
    assert replace(curve, code=get_code("lte-turbo-48")) == kind(get_code("lte-turbo-48"))
