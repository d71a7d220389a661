"""The base of every test of the whole core."""

from collections.abc import Iterable, Iterator
from typing import ClassVar

from udec_tb.base.finding import fail
from udec_tb.base.settings import RunSettings
from udec_tb.base_test import BaseTest
from udec_tb.core.env import CoreEnv
from udec_tb.sequences.scenario import Decode, Scenario
from udec_tb.stimulus.frame import Frame
from udec_tb.stimulus.maker import MEDIUM, SHORT, FrameMaker
from udec_tb.stimulus.modes.mode import Round

Stimulus = Iterable[Frame | Scenario]


class CoreTest(BaseTest):
    """A test says what to send, in `stimulus`; the environment checks all that happens.

    Attributes:
        rounds: The stimulus runs once for each. A quick run stops after the first, so its frames
            are the same as the first frames of a full run.
        own_codes: The test makes its codes, so it runs even if the build holds no standard one.
    """

    bench = "udec_tb_core"
    rounds: ClassVar[tuple[Round, ...]] = (SHORT, MEDIUM)
    own_codes: ClassVar[bool] = False

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:  # noqa: ARG004 (for overrides)
        """Yield one round: frames to send back to back, or scenarios that do more."""
        return ()

    @classmethod
    def scenarios(cls, settings: RunSettings) -> Iterator[Scenario]:
        """Yield all that the test sends. A replay starts with the scenario that has its frame."""
        frames = FrameMaker(cls.__name__, settings)
        for number, limits in enumerate(cls.rounds[: 1 if settings.quick else None]):
            frames.begin(limits, first=number == 0)
            for step in cls.stimulus(frames) if frames.codes or cls.own_codes else ():
                scenario = Decode(step) if isinstance(step, Frame) else step
                if max(frame.number for frame in scenario.frames) >= settings.first_frame:
                    yield scenario

    @classmethod
    def why_not(cls, settings: RunSettings) -> str | None:
        if next(cls.scenarios(settings), None):
            return None
        if settings.first_frame:
            return f"it has no frame {settings.first_frame}"
        return "none of its frames is among the chosen codes that this build holds"

    def build_phase(self) -> None:
        super().build_phase()
        self.env = CoreEnv.create("env", self)

    def end_of_elaboration_phase(self) -> None:
        self.reset, self.watchdog = self.env.reset, self.env.watchdog
        super().end_of_elaboration_phase()

    async def stimulate(self) -> None:
        for scenario in self.scenarios(self.context.settings):
            await scenario.start(self.env.sequencer)
        await self.env.drain()

    def check_phase(self) -> None:
        outcome = self.context.outcome
        inner = outcome.extrinsics or outcome.messages or outcome.survivors
        if outcome.frames and not (inner and outcome.decisions):
            fail("no frame was decoded, so no extrinsic, check message or survivor was compared")
