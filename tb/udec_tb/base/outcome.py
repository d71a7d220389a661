"""A test's running account of itself, which `make sim` reads for its progress and its table."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Self

FILE_NAME = "outcome.json"


@dataclass
class Outcome:
    """What has been compared so far.

    Attributes:
        frames: Frames that came out and were right. A block bench counts its bursts.
        messages: LDPC check messages, each with the posterior that it gives.
        survivors: Viterbi decisions, two for each state of a symbol.
        other: Status fields, register accesses, state metrics and addresses compared.
        current_frame: The oldest frame not yet judged, from which a replay starts.
        passed: Set only after the last check, so that a crash can never look like a pass.
        skipped: Why the test had nothing to run, if that is so.
        remark: Something that the test has to say, beside its verdict.
    """

    frames: int = 0
    extrinsics: int = 0
    packets: int = 0
    messages: int = 0
    survivors: int = 0
    decisions: int = 0
    other: int = 0
    cycles: int = 0
    current_frame: int = 0
    passed: bool = False
    skipped: str = ""
    remark: str = ""

    def save(self, folder: Path) -> None:
        """Write the outcome in one step, since another process reads it at any time."""
        draft = folder / f"{FILE_NAME}.new"
        draft.write_text(json.dumps(asdict(self)))
        draft.replace(folder / FILE_NAME)

    @classmethod
    def load(cls, folder: Path) -> Self:
        """Read the latest outcome; a test that has not started has an empty one."""
        path = folder / FILE_NAME
        return cls(**json.loads(path.read_text())) if path.exists() else cls()
