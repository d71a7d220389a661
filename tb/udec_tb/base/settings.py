"""What the user chose on the command line, as it travels to the simulator's process."""

import json
import os
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Self

from udec.builds import Build, load_build

ENVIRONMENT_VARIABLE = "UDEC_SETTINGS"


@dataclass(frozen=True)
class RunSettings:
    """Everything, apart from the test itself, that decides the stimulus.

    Attributes:
        build_source: A build's name, or the absolute path of its file.
        seed: The root of all randomness.
        quick: Run only each test's first round, which has the short frames.
        code_names: If not empty, the only codes to use.
        first_frame: Frames before this one are left out, for a replay.
        vectors: The folder of other people's codewords.
    """

    build_source: str = "default"
    seed: int = 1
    quick: bool = False
    code_names: tuple[str, ...] = ()
    first_frame: int = 0
    vectors: str = ""

    @cached_property
    def build(self) -> Build:
        """The parameters of the hardware under test."""
        return load_build(self.build_source)

    def to_environment(self) -> dict[str, str]:
        """Encode the settings for `from_environment` in another process."""
        return {ENVIRONMENT_VARIABLE: json.dumps(asdict(self))}

    @classmethod
    def from_environment(cls) -> Self:
        """Read the settings that `make sim` gave this process."""
        fields = json.loads(os.environ[ENVIRONMENT_VARIABLE])
        return cls(**fields | {"code_names": tuple(fields["code_names"])})
