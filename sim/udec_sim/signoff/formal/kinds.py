"""What a proof consists of."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from udec.builds import Build

Parameters = Mapping[str, int]


@dataclass(frozen=True)
class Variant:
    """A fault: `old` becomes `new` in a copy of `file`, and the assertion `refuted_by` fails."""

    name: str
    file: str
    old: str
    new: str
    refuted_by: str


@dataclass(frozen=True)
class _Row:
    """A row of the report. `describe` gives its sizes, for the table.

    `reduce` gives the build that is checked in the place of the chosen one.
    """

    name: str
    describe: Callable[[Build], str]
    variants: Sequence[Variant]
    reduce: Callable[[Build], Build] = lambda build: build


@dataclass(frozen=True)
class Proof(_Row):
    """The harness tb/formal/udec_proof_NAME.sv, proved once for each of its `cases`.

    Assertions whose labels match `by_pdr` are proved first, and the rest by induction upon them,
    over `depth` cycles: a pipeline no longer than that needs no lemmas. The variants are tried on
    the last case.

    A harness may be bound into the RTL's module `bound_in`, which is then the top level. The
    modules in `abstracted` are left out: their outputs may do whatever no assumption rules out.
    """

    cases: Callable[[Build], Sequence[Parameters]] = lambda _: [{}]
    by_pdr: str = ""
    depth: int = 1
    bound_in: str = ""
    abstracted: Sequence[str] = ()

    @property
    def harness(self) -> str:
        return f"udec_proof_{self.name}"


@dataclass(frozen=True)
class PathCheck(_Row):
    """The check by structure of paths.py. A variant's `refuted_by` is the path that it opens."""
