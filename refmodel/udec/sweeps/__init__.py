"""Error-rate sweeps: many points on many workers, saved as they come, and drawn."""

from udec.error_rate import ErrorCount
from udec.links import Link, TransportCurve, link_frames
from udec.sweeps.curve import (
    Curve,
    Description,
    FixedPoint,
    FloatingPoint,
    Interval,
    Point,
    ber_interval,
    fer_interval,
)
from udec.sweeps.plotting import draw, plot
from udec.sweeps.ranges import parse_ebn0
from udec.sweeps.references import Reference, ReferencePoint, published_references, read_reference
from udec.sweeps.results import Results, Run, read_results
from udec.sweeps.runner import Limits, sweep

__all__ = [
    "Curve",
    "Description",
    "ErrorCount",
    "FixedPoint",
    "FloatingPoint",
    "Interval",
    "Limits",
    "Link",
    "Point",
    "Reference",
    "ReferencePoint",
    "Results",
    "Run",
    "TransportCurve",
    "ber_interval",
    "draw",
    "fer_interval",
    "link_frames",
    "parse_ebn0",
    "plot",
    "published_references",
    "read_reference",
    "read_results",
    "sweep",
]
