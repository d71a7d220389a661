"""Where a core is, and how its environment is to treat it."""

from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, NoReturn

import numpy as np
from cocotb.handle import LogicArrayObject, LogicObject

from udec.builds import Build, load_build
from udec_tb.base.clock import Clock
from udec_tb.base.mismatch import CheckError, Mismatch
from udec_tb.base.outcome import Outcome


@dataclass
class UdecConfig:
    """The configuration object of one `UdecEnv`.

    Attributes:
        ports: A `udec_top`, or any scope with signals of its ports' names after `prefix`.
        aclk, aresetn: Its clock and reset. Under Verilator, give the clock that the test drives: a
            copy further down changes only after the registers have.
        probes: The `udec_tb_probes` on its trace port, if it has one.
        is_active: The agents drive the streams and the registers too.
        patience: In a passive environment, the cycles from a frame's last LLR to its end.
        folder: For the log, and a failure's files. A `UdecEnv` makes its own in there.
        outcome: What has been compared so far.
    """

    ports: Any
    aclk: LogicObject
    aresetn: LogicObject
    _: KW_ONLY
    build: Build = field(default_factory=lambda: load_build("default"))
    prefix: str = ""
    probes: Any = None
    is_active: bool = False
    patience: int = 1_000_000
    folder: Path = field(default_factory=Path.cwd)
    outcome: Outcome = field(default_factory=Outcome, init=False)
    name: str = field(default="", init=False)

    @cached_property
    def clock(self) -> Clock:
        """Counts the cycles of `aclk`."""
        return Clock(self.aclk)

    @cached_property
    def reset_n(self) -> LogicObject:
        """Low during any reset, hard or soft. The streams' drivers and monitors restart with it."""
        return getattr(self.ports, f"{self.prefix}stream_resetn", self.aresetn)

    def port(self, name: str) -> Any:
        """Return the signal of a port."""
        return getattr(self.ports, self.prefix + name)

    def known(self, signal: LogicObject | LogicArrayObject) -> int:
        """Read a signal as an unsigned number, and fail if any bit is X or Z."""
        bits = str(signal.value)
        try:
            return int(bits, 2)
        except ValueError:
            self.fail("unknown value", signal=signal._name, seen=bits)  # noqa: SLF001 (it is public)

    def begin_frame(self, number: int) -> None:
        """Note the oldest frame that has not been judged."""
        self.outcome.current_frame = number

    def fail(self, summary: str, **details: object) -> NoReturn:
        """End the test with a mismatch in the present cycle."""
        self.report(Mismatch(summary, self.clock.now, details))

    def report(self, mismatch: Mismatch) -> NoReturn:
        """End the test, and leave the values that were compared as files."""
        facts = {"core": self.name, **mismatch.details} if self.name else {**mismatch.details}
        facts["time"] = f"{self.clock.nanoseconds(mismatch.cycle)} ns (cycle {mismatch.cycle})"
        if values := mismatch.values:
            for side, rows in (("expected", values.expected), ("seen", values.seen)):
                np.savetxt(self.folder / f"{side}.csv", rows, "%d", ",", header=values.columns)
        lines = (f"  {key:<12}{value}" for key, value in facts.items())
        raise CheckError("\n".join([mismatch.summary, *lines]))
