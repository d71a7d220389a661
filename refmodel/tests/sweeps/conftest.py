"""Fixtures for the tests of sweeps."""

import pytest

from udec.codes import get_code
from udec.sweeps import FixedPoint, Limits, sweep, workers


@pytest.fixture(autouse=True)
def _no_workers_unasked(monkeypatch):
    """On a slow machine a sweep would move to other processes, which lack the tests' patches."""
    monkeypatch.setattr(workers, "SECONDS_ALONE", float("inf"))


@pytest.fixture(scope="session")
def small_sweep():
    """Start a sweep whose points take several tasks each, and end at each of the two limits."""
    curves = [FixedPoint(get_code("lte-turbo-40"))]
    return lambda **how: sweep(curves, [1, 2, 4], Limits(errors=60, max_frames=1500), **how)


@pytest.fixture(scope="session")
def alone(small_sweep):
    """Its points, from this process with nothing in the way."""
    return list(small_sweep(workers=1))
