"""`make soak`: thousands of random frames through the C++ harness, each compared with the model.

Every frame has a random code and random options, all four streams stall at random, and bad frames
lie among the good. Only the ports are watched, which makes this far faster than `make sim`.
"""

import os
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from itertools import zip_longest
from multiprocessing import get_context
from pathlib import Path

import numpy as np

from udec.builds import Build
from udec.cli.output import Progress
from udec.decoders import fixed
from udec.errors import UdecError
from udec.host import Error, Status, Stop
from udec.vectors import ports
from udec_sim.backend.harness import Reply, Request, link, run_frames
from udec_sim.rtl.copies import RTL, check_build, rtl_folder
from udec_sim.rtl.files import RTL_FOLDER
from udec_sim.simulate.spelling import make_command
from udec_sim.support.command import SEED, Option, command, number, positive
from udec_sim.support.tables import table
from udec_sim.verilated.model import Model
from udec_tb.base.randomness import pick
from udec_tb.base.settings import RunSettings
from udec_tb.checking.predictions import predictor
from udec_tb.stimulus.faults import input_faults
from udec_tb.stimulus.frame import Frame
from udec_tb.stimulus.maker import LONG, MEDIUM, SHORT, FrameMaker
from udec_tb.stimulus.patterns import EXTREMES

BATCH_FRAMES = 250
"""Frames between two resets. A batch depends only on the seed and its number."""

# Changes of code matter more here than long frames, so one frame in seven may be of any length.
_ROUNDS = (SHORT, SHORT, SHORT, MEDIUM, MEDIUM, MEDIUM, LONG._replace(most_iterations=4))
_BAD_SHARE = 0.1
_EXTREME_SHARE = 0.1
_ALONE = 5  # frames of each batch that run once more, each straight after a reset


def make_batch(settings: RunSettings, batch: int, count: int) -> list[Frame]:
    """Draw the frames of one batch."""
    maker, frames = FrameMaker(f"soak {batch}", settings), list[Frame]()
    rng = np.random.default_rng([settings.seed, batch])
    if not maker.codes:
        raise UdecError(f"build {settings.build.name} holds no standard code")
    while len(frames) < count:
        maker.begin(pick(rng, _ROUNDS), first=False)
        if not maker.codes:
            continue
        rand = maker.next()
        if rng.random() < _BAD_SHARE:
            frames.append(pick(rng, pick(rng, list(input_faults(maker)))).frame(rand))
            continue
        code = rand.code()
        llrs = pick(rng, EXTREMES)(rand, code) if rng.random() < _EXTREME_SHARE else None
        frames.append(rand.frame(code, rand.random_options(code), llrs))
    return frames


def predict(frame: Frame, build: Build) -> tuple[Status, bytes]:
    """Return the model's status, with no cycle count, and its decision packet."""
    sent = frame.code, frame.llrs, frame.options
    if frame.error is not Error.NONE:
        clipped = fixed.trace_frame(*sent, build).clipped if frame.reaches_asips else 0
        status = Status(frame.frame_id, frame.error, 0, Stop.ERROR, False, False, clipped, 0)
        return status, predictor(frame).failure_packets(frame, build)[0]
    result = fixed.trace_frame(*sent, build)
    status = ports.expected_status(result, frame.frame_id)
    return status, ports.decision_packet(result, soft=frame.options.soft)


def difference(frame: Frame, reply: Reply, build: Build) -> str | None:
    """Say how a reply differs from the model's, if it does."""
    status, decisions = predict(frame, build)
    if (seen := replace(reply.status, cycles=0)) != status:
        return f"frame {frame}\n  expected {status}\n  seen     {seen}"
    if reply.decisions != decisions:
        same = [a == b for a, b in zip_longest(reply.decisions, decisions)].index(False)
        return f"frame {frame}\n  its decision packet first differs in byte {same}"
    return None


def run_batch(
    settings: RunSettings, total: int, batch: int, rtl: Path = RTL_FOLDER
) -> tuple[Counter[str], str | None]:
    """Run one batch. Return its tally, and its first failure."""
    frames = make_batch(settings, batch, min(BATCH_FRAMES, total - batch * BATCH_FRAMES))
    requests = [Request(frame.packets, frame.llrs.tobytes(), frame.keep) for frame in frames]
    build, tally = settings.build, Counter[str]()
    try:
        replies = run_frames(requests, build, 1 + (settings.seed + batch) % 10**9, rtl)
        for frame, reply in zip(frames, replies, strict=True):
            if fault := difference(frame, reply, build):
                return tally, fault
            tally["frames"] += 1
            tally["refused" if frame.error else frame.code.family] += 1
        for frame, request in zip(frames[-_ALONE:], requests[-_ALONE:], strict=True):
            if fault := difference(frame, run_frames([request], build, rtl=rtl)[0], build):
                return tally, f"straight after a reset, {fault}"
            tally["repeated after a reset"] += 1
    except UdecError as error:
        return tally, str(error)
    tally["cycles"] = replies[-1].cycle
    return tally, None


@command(
    "make soak",
    BUILD=Option("a build's name, or the path of a build file", "default"),
    FRAMES=Option("how many", "10000", positive),
    SEED=SEED,
    BATCH=Option("leave out the batches before this", "0", number),
    RTL=RTL,
)
def soak(build: str, frames: int, seed: int, batch: int, rtl: str) -> bool:
    """Run the batches on every core, up to the first that fails, and print the tally."""
    if not (batches := range(batch, -(-frames // BATCH_FRAMES))):
        raise UdecError(f"BATCH={batch} leaves none of the {frames} frames")
    settings, folder = RunSettings(build, seed), rtl_folder(rtl)
    check_build(folder, settings.build)
    make_batch(settings, 0, 0)
    link(Model(settings.build, folder))
    tally, failure = Counter[str](), None
    workers = min(len(os.sched_getaffinity(0)), len(batches))
    # A fork would not be safe in a caller that has threads.
    with ProcessPoolExecutor(workers, get_context("spawn")) as pool, Progress() as progress:
        results = pool.map(partial(run_batch, settings, frames, rtl=folder), batches)
        for at, (counts, fault) in zip(batches, results, strict=True):
            tally += counts
            progress.show(f"{tally['frames']:,} frames")
            if fault:
                replay = {"BUILD": build, "SEED": str(seed)}
                replay |= {"FRAMES": str(min((at + 1) * BATCH_FRAMES, frames)), "BATCH": str(at)}
                replay |= {"RTL": str(folder)} if folder != RTL_FOLDER else {}
                failure = f"FAILED: {fault}\n  replay: {make_command('soak', replay)}"
                pool.shutdown(cancel_futures=True)
                break
    print(table(("tally", "count"), sorted(tally.items())))
    print(failure or "passed: every frame came out once, in order, and equal to the model")
    return failure is None
