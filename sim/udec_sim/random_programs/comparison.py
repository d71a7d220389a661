"""Runs random programs on the RTL and on the simulator, and counts what was compared."""

from collections import Counter
from dataclasses import dataclass, field
from random import Random

from udec import iss
from udec.builds import Build
from udec.host import Program
from udec.host.assembler import Mode, mnemonic
from udec.host.isa import BRANCHES, INSTRUCTION
from udec.vectors.ports import Frame
from udec_sim.backend.programs import Prediction, difference, predict, run_program
from udec_sim.random_programs.frames import random_frame
from udec_sim.random_programs.writer import random_program

FRAMES_FOR_A_PROGRAM = 3
# Longer than any legal frame that is kept, and short enough to wait for when a program hangs.
_MOST_INSTRUCTIONS, _CYCLE_LIMIT = 1500, 20_000


@dataclass
class Tally:
    """What has been compared in one mode.

    programs: those that were legal on at least one frame.
    endings: frames by their fault, or "legal".
    instructions: those that legal frames ran, with their operands.
    """

    programs: set[Program] = field(default_factory=set)
    endings: Counter[str] = field(default_factory=Counter)
    instructions: set[str] = field(default_factory=set)
    differences: list[str] = field(default_factory=list)

    def count(self, program: Program, predicted: Prediction) -> None:
        """Add a frame."""
        if isinstance(predicted.outcome, iss.ProgramError):
            self.endings[predicted.outcome.fault] += 1
            return
        self.endings["legal"] += 1
        self.programs.add(program)
        for word in {program.words[address] for _, address in predicted.issues}:
            is_branch = INSTRUCTION.unpack(word)["opcode"] in BRANCHES
            self.instructions.add(mnemonic(word).partition(",")[0] if is_branch else mnemonic(word))


def random_case(mode: Mode, build: Build, seed: int) -> tuple[Program, list[Frame], int]:
    """Return a program, its frames and a seed for stalls, which depend only on the arguments."""
    rng = Random(f"{mode.name} {seed}")
    program = random_program(mode, rng, build)
    frames = [random_frame(mode, build, rng) for _ in range(FRAMES_FOR_A_PROGRAM)]
    return program, frames, rng.choice([0, 0, 0, seed + 1])


def compare(mode: Mode, build: Build, seeds: range) -> Tally:
    """Run a program for each seed. Its frames follow one another, whatever their faults."""
    tally = Tally()
    for seed in seeds:
        program, frames, stall_seed = random_case(mode, build, seed)
        predictions = [predict(program, frame, build, _MOST_INSTRUCTIONS) for frame in frames]
        kept = [pair for pair in enumerate(predictions) if not _is_cut_short(pair[1])]
        tally.endings["too long"] += len(frames) - len(kept)
        sent = [frames[number] for number, _ in kept]
        replies = run_program(program, sent, build, cycle_limit=_CYCLE_LIMIT, stall_seed=stall_seed)
        for (number, predicted), reply in zip(kept, replies, strict=True):
            tally.count(program, predicted)
            if found := difference(program, frames[number], build, predicted, reply):
                tally.differences.append(
                    f"{mode.name.lower()}, seed {seed}, frame {number}: {found}"
                )
    return tally


def _is_cut_short(predicted: Prediction) -> bool:
    """Whether the simulator may have given up at our own limit, and so predicts nothing."""
    return max(Counter(asip for asip, _ in predicted.issues).values()) > _MOST_INSTRUCTIONS
