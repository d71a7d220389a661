"""Turns what the monitors saw into bins. Nothing here asks what the stimulus meant."""

from collections.abc import Iterator

import numpy as np
from cocotbext.axi import AxiResp

from udec.channel import PORT_MAX
from udec.codes import SparseCode, Termination
from udec.host import Status, Stop, formats
from udec.host.isa import PROGRAM_WORDS
from udec.host.registers import Register
from udec.options import Schedule, Start
from udec.support.arrays import Integers
from udec_tb.agents.probe import PLANES
from udec_tb.agents.registers import WORD_BYTES, Transfer
from udec_tb.checking.observation import Observation
from udec_tb.coverage import classes
from udec_tb.coverage.model import IN_PARTS, SIGNS, TAILS
from udec_tb.coverage.request import Request
from udec_tb.stimulus.block_corners import CORNERS
from udec_tb.stimulus.codes import CONVOLUTIONAL
from udec_tb.stimulus.convolutions import Blocking
from udec_tb.stimulus.geometry import Cut

Sample = tuple[str, tuple[object, ...]]
"""A point's name, and one of its bins."""


def of_a_decoded_frame(
    seen: Observation, request: Request, status: Status, classified: tuple[str, str] | None
) -> Iterator[Sample]:
    """Yield the bins of a frame that ended with no error. `classified` is its family and size."""
    mode, fields = request.mode, request.fields
    if classified:
        yield "frames", (*classified, request.schedule, status.stop.name.lower())
    yield from _of_values(seen, mode, fields)
    yield from _of_the_ports(seen, mode)
    if mode == CONVOLUTIONAL:
        yield "options", (mode, "input_shift", fields["input_shift"])
        yield from _of_a_convolutional_frame(request.blocking(seen.build), fields)
        return

    held = "early" if status.iterations < fields["iterations"] else "at the limit"
    rule = formats.Check(fields["check"]).name.lower()
    yield "stop_rules", (mode, rule, "never" if status.stop is Stop.LIMIT else held)
    yield from (("options", (mode, name, fields[name])) for name in (*classes.OPTION_ENDS, "soft"))

    if mode == classes.LDPC:
        yield "runs", classes.runs(fields["lifting"], seen.build)
        rounds = {sum(edge["ends_round"] for edge in layer) for layer in request.layers()}
        yield from (("rounds", (count,)) for count in rounds)
    elif isinstance(matrix := seen.frame.code, SparseCode):
        # The scoreboards have found its every edge on the ASIPs.
        yield from (("matrices", (trait,)) for trait in classes.matrix_traits(matrix, seen.build))
        yield "last_rows", (f"{request.rest[1] % 4 or 4} LLRs",)
    else:
        yield from _of_a_turbo_frame(seen, request)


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


def _of_a_convolutional_frame(cut: Blocking, fields: dict[str, int]) -> Iterator[Sample]:
    form = cut.form
    if form.termination is Termination.ZERO_TAIL:
        yield "starts", (Start.UNKNOWN if fields["unknown_start"] else Start.ZERO,)
    for output in range(form.outputs):
        yield "inversions", (output, fields["inverted"] >> output & 1)
    yield "constraint_lengths", (form.constraint_length,)
    yield "convolutions", (form.states, form.outputs, form.termination)
    yield from (("blocks", (name,)) for name, corner in CORNERS.items() if corner.holds(cut))


def _of_an_own_trellis(mode: str, fields: dict[str, int]) -> Iterator[Sample]:
    parities = sum(bool(fields[f"parity_{number}"]) for number in range(3))
    yield "trellises", (mode, 1 << fields["feedback"].bit_length() - 1, parities)
    if mode == "binary-turbo":
        yield "tails", (TAILS[fields["joint_tail"] + bool(fields["unsent"])],)


def _of_a_turbo_frame(seen: Observation, request: Request) -> Iterator[Sample]:
    mode, schedule, window = request.mode, request.schedule, request.fields["window"]
    asips = seen.ran.bit_count() // (2 if schedule == Schedule.SHUFFLED else 1)
    yield "active_asips", (schedule, asips)

    fields, source = request.fields, "table" if request.from_table else "generator"
    for flag in ("one_parity", "bit_level"):
        yield "turbo_forms", (mode, schedule, source, flag if fields[flag] else "plain")
    yield "turbo_forms", (mode, schedule, source, "odd" if fields["length"] % 2 else "plain")

    if fields["own_trellis"]:
        yield from _of_an_own_trellis(mode, fields)

    cut = Cut((request.fields["length"] + 1) // 2, asips, window, seen.build.max_window)
    if cut.sub_block == request.fields["sub_block"]:
        yield "remainders", (mode, schedule, *classes.remainders(cut))
    extreme = {1: "shortest", cut.longest_window: "longest"}.get(window)
    if extreme and window <= request.fields["sub_block"]:
        yield "windows", (mode, schedule, extreme)

    for route in np.unique(seen.sent["slot"] << 8 | seen.sent["node"]).tolist():
        source, plane = divmod(route >> 8, PLANES)
        yield "routes", (f"plane {plane}", f"node {source}", f"node {route & 0xFF}")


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
        "port byte": (llrs, -PORT_MAX - 1, PORT_MAX),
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
