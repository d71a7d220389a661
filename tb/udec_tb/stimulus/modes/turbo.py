"""Turbo frames, binary and double-binary."""

from numpy.random import Generator

from udec.builds import Build
from udec.codes import TurboCode
from udec.host import formats
from udec.host.layout import Layout
from udec.options import Options, Schedule, StopRule, resolve
from udec_tb.base.randomness import between, pick
from udec_tb.stimulus.modes.mode import Chosen, Cycles, Mode, Round
from udec_tb.stimulus.trellises import has_own_trellis, random_turbo_code, trellis_shapes

OWN_TRELLIS = "own-trellis"
TRELLIS_ADDRESS = formats.TURBO_PACKET.index(formats.EXCHANGE) + 1

# Both sides of each change in the interleaver's rule, and a few lengths between, odd and even.
_UMTS_EDGES = (40, 53, 70, 159, 200, 333, 480, 530, 1000, 2280, 2480, 3160, 3210, 4094, 5113)


def most_asips(build: Build, schedule: Schedule | str) -> int:
    """Return how many ASIPs can work on one component decoder."""
    return build.asips // 2 if schedule == Schedule.SHUFFLED else build.asips


class Turbo(Mode[TurboCode]):
    """Each ASIP takes a sub-block, in windows."""

    name = "turbo"
    build_names = ("binary-turbo", "double-binary-turbo")
    schedules = tuple(Schedule)
    styles = tuple({"schedule": schedule} for schedule in Schedule)
    rules = tuple(
        rule for rule in StopRule if rule not in (StopRule.AUTO, StopRule.PARITY, StopRule.CRC16)
    )

    def family(self, code: TurboCode) -> str:
        return OWN_TRELLIS if has_own_trellis(code) else code.family

    def is_worth_the_time(self, code: TurboCode) -> bool:
        return code.family != "umts-turbo" or not {code.k, code.k - 1}.isdisjoint(_UMTS_EDGES)

    def afresh(self, rng: Generator, code: TurboCode, build: Build) -> TurboCode:
        if code.family != "user-turbo":
            return code
        shapes = [shape for shape in trellis_shapes(build) if shape.couples == code.double_binary]
        return random_turbo_code(rng, build, pick(rng, shapes), code.k)

    def random_options(
        self, rng: Generator, code: TurboCode, build: Build, limits: Round, chosen: Chosen
    ) -> Chosen:
        drawn = super().random_options(rng, code, build, limits, chosen)
        return {
            "asips": between(rng, 1, most_asips(build, drawn["schedule"])),
            "window": between(rng, 1, build.max_window),
            "bit_level": code.double_binary and rng.random() < 0.3,
            **drawn,
        }

    def cycles(self, code: TurboCode, options: Options, build: Build) -> Cycles:
        settings = resolve(code, options, build)
        steps = 2 * -(-code.symbols // settings.asips)
        return Cycles.of_iterations(code, settings, steps, steps * (8 + 60 // settings.window))

    def layouts(self, code: TurboCode) -> list[Layout]:
        packet = [*(formats.TABLE_TURBO_PACKET if code.table else formats.TURBO_PACKET)]
        packet[TRELLIS_ADDRESS:TRELLIS_ADDRESS] = [formats.TRELLIS] * has_own_trellis(code)
        return packet
