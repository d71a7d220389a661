"""Turns what the monitors saw into bins. Nothing here asks what the stimulus meant."""

from collections.abc import Iterator
from itertools import compress

import numpy as np
from cocotbext.axi import AxiResp

from udec.channel import PORT_MAX
from udec.host import Status, Stop, formats
from udec.host.isa import PROGRAM_WORDS
from udec.host.registers import INTERRUPT_STATUS, Register
from udec.support.arrays import Integers
from udec_tb.agents.registers import WORD_BYTES, Transfer
from udec_tb.checking.observation import Observation
from udec_tb.checking.scoreboards.control import Causes
from udec_tb.coverage.classes import Sample
from udec_tb.coverage.model import FATES, IN_PARTS, OPTION_ENDS, SIGNS
from udec_tb.coverage.modes import COVERAGE
from udec_tb.coverage.request import Classified, Request
from udec_tb.stimulus.modes import BY_NAME


def of_a_decoded_frame(
    seen: Observation, request: Request, status: Status, classified: Classified
) -> Iterator[Sample]:
    """Yield the bins of a frame that ended with no error."""
    mode, fields = request.mode, request.fields
    if classified:
        yield "frames", (*classified, request.schedule, status.stop.name.lower())
    yield from _of_values(seen, mode, fields)
    yield from _of_the_ports(seen, mode)
    yield from COVERAGE[BY_NAME[mode]].samples(seen, request)
    yield from (("options", (mode, name, fields[name])) for name in OPTION_ENDS if name in fields)
    if "check" in fields:
        held = "early" if status.iterations < fields["iterations"] else "at the limit"
        rule = formats.Check(fields["check"]).name.lower()
        yield "stop_rules", (mode, rule, "never" if status.stop is Stop.LIMIT else held)


def _of_the_ports(seen: Observation, mode: str) -> Iterator[Sample]:
    if seen.llrs and seen.bits and seen.status:
        streams = len(seen.starts) > 1
        surplus = len(seen.llrs.data) - seen.frame.code.mother_n
        yield "padding", (IN_PARTS if streams else mode, surplus)
        form = IN_PARTS if streams else "in one part"
        if seen.bits.cycle < seen.status.began:
            yield "read_first", (form, "bits")
        if seen.status.cycle < seen.bits.began:
            yield "read_first", (form, "status")


def _of_values(seen: Observation, mode: str, fields: dict[str, int]) -> Iterator[Sample]:
    build = seen.build
    llrs, output = (
        np.frombuffer(packet.data if packet else b"", np.int8).astype(np.int64)
        for packet in (seen.llrs, seen.bits if fields.get("soft") else None)
    )
    llrs = llrs[: seen.frame.code.mother_n]
    shifted = np.sign(llrs) * (np.abs(llrs) >> fields["input_shift"])
    if 0 < (limit := fields.get("input_limit", 0)) < build.channel_max:
        clipped = np.unique(np.sign(shifted[abs(shifted) > limit])).tolist()
        yield from (("input_limits", (mode, SIGNS[sign > 0])) for sign in clipped)
        shifted = shifted.clip(-limit, limit)
    decisions = seen.traces["decisions"][seen.traces["decoder"] == 1]
    messages, posteriors = (
        np.concatenate([seen.updates[name], seen.edges[name]]) for name in ("message", "posterior")
    )
    kind = "any-matrix " * bool(len(seen.edges))
    words: dict[str, tuple[Integers, int, int]] = {
        "input byte": (llrs, -PORT_MAX - 1, PORT_MAX),
        "channel value": (shifted, -build.channel_max, build.channel_max),
        "output byte": (output, -PORT_MAX, PORT_MAX),
        "extrinsic": (seen.traces["extrinsics"], -build.extrinsic_max, build.extrinsic_max),
        "soft decision": (decisions, -PORT_MAX, PORT_MAX),
        f"{kind}posterior": (posteriors, -build.posterior_max, build.posterior_max),
        f"{kind}check message": (messages, -build.message_max, build.message_max),
    }
    for word, (values, lowest, highest) in words.items():
        reached = (values <= lowest).any(), (values >= highest).any()
        yield from (("saturation", (word, s)) for s, hit in zip(SIGNS, reached, strict=True) if hit)
        if (values == 0).any():
            yield "zeros", (word,)


def of_a_register_access(transfer: Transfer) -> Sample:
    """Return the bin of one access."""
    address = transfer.address
    if 0 <= address - Register.PROGRAM < WORD_BYTES * PROGRAM_WORDS:
        address = Register.PROGRAM
    name = Register(address).name if address in tuple(Register) else "unmapped"
    name = "unaligned" if transfer.address % WORD_BYTES else name
    direction = {None: "read", 0: "write with no strobe"}.get(transfer.strobes, "write")
    response = "accepted" if transfer.response == AxiResp.OKAY else "refused"
    return "registers", (name, direction, response)


def of_the_interrupt(causes: Causes) -> Iterator[Sample]:
    """Yield what becomes of each cause that is set."""
    raising, cleared = causes.raised & causes.enabled, causes.cleared
    for cause in INTERRUPT_STATUS.fields:
        written = None if cleared is None else bool(cleared & cause.mask)
        met = not raising, raising == cause.mask, written is False, written, causes.soft_reset
        if causes.raised & cause.mask:
            yield from (("interrupts", (cause.name, fate)) for fate in compress(FATES, met))
