"""Fixtures for the reference library's tests."""

import io
import json
import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest

from udec.cli import main

OUTSIDE_DATA = Path(__file__).resolve().parents[3] / "shared"


class Result(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture(scope="session")
def outside_data():
    """The folder of other authors' codewords, which is not ours to distribute."""
    if not (OUTSIDE_DATA / "vectors").is_dir():
        pytest.skip(f"no outside vectors in {OUTSIDE_DATA}; the committed digests stand in")
    return OUTSIDE_DATA


@pytest.fixture(scope="session")
def standard(outside_data):
    """Load an independent copy of a standard's numbers."""
    return lambda name: json.loads((outside_data / f"standards/{name}.json").read_text())


@pytest.fixture(scope="session")
def expand():
    """Write out a base matrix bit by bit: each block is a sum of identities, shifted right."""

    def block(shifts, z):
        return sum(np.roll(np.eye(z, dtype=int), s, axis=1) * (s >= 0) for s in np.ravel(shifts))

    return lambda base, z: np.block([[block(shifts, z) for shifts in row] for row in base])


@pytest.fixture(scope="session")
def with_more_diagonals():
    """In half of the base matrices, give some blocks up to three shifts."""

    def changed(base, z, rng):
        share = rng.choice([0, 0.4])
        return [
            [rng.permutation(z)[: rng.integers(2, 4)] if rng.random() < share else s for s in row]
            for row in base
        ]

    return changed


@pytest.fixture
def udec(capsys, monkeypatch):
    """Run a command line in this process. Further words, such as paths, are not split."""

    def run(line, *words, stdin=b""):
        data = stdin.encode() if isinstance(stdin, str) else stdin
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
        status = main([*line.split(), *map(str, words)])
        return Result(status, *capsys.readouterr())

    return run


@pytest.fixture
def refusal(udec):
    """Run a command line that must be refused, and return its one line of explanation."""

    def run(line, *words, stdin=b""):
        status, out, err = udec(line, *words, stdin=stdin)
        assert (status, out, err.count("\n")) == (2, "", 1), err
        return err

    return run


@pytest.fixture
def cluster(tmp_path):
    """A scheduler and one worker, in this process but reached over TCP."""
    import dask  # noqa: PLC0415
    from distributed import LocalCluster  # noqa: PLC0415

    quiet = {"distributed.worker.profile.enabled": False, "temporary-directory": str(tmp_path)}
    with (
        dask.config.set(quiet),
        LocalCluster(
            n_workers=1,
            threads_per_worker=1,
            processes=False,
            protocol="tcp",
            host="127.0.0.1",
            dashboard_address=None,
            worker_dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        ) as running,
    ):
        yield running
