"""A cycle model of what sets a frame's pace: the ASIPs' issue, their send queues, and the routers.

It moves no values, only packets. The latencies are those of rtl/asip, rtl/any_matrix and rtl/noc.
"""

from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from udec.builds import Build
from udec.builds.network import plan_network
from udec.host.workload import KINDS, NONE, PLACES, Op, Trace, Workload
from udec.support.arrays import Integers
from udec.support.jit import jit

_FIRST_ISSUE = 2  # cycles after the scheduler takes a frame
_STEP_LATENCY = 11  # and `kernel_mode`, from a forward step's issue to the head of the send queue
_CHECK_LATENCY = 5  # from a check's last beat to its first output
_OUTPUT_LATENCY = 3  # from there to the head of the send queue
_MESSAGE_LATENCY = 3  # from a packet's last hop until a poll finds it
_BARRIER_LATENCY = 2
_SEND_ROOM, _CHECK_ROOM = 15, 7
_LOCAL_DEPTH = 3  # the least of a router's queue for its own ASIP
_RING = 512  # more than the check node and the send queue can hold
_NEVER = 1 << 60

_ASIP = np.dtype(
    [
        (name, np.int64)
        for name in (
            *("pc", "halted_at", "can_send", "half_sent"),
            *("taken", "whole", "queued", "sent"),  # items that have come so far, in `_State.items`
            *("checks", "new_check"),
            *("iteration", "next_row", "stop_row", "fetched", "polled", "ready"),
        )
    ]
)


class _Routers(NamedTuple):
    """Queues are numbered through all routers of both planes. A crossbar is one router a plane."""

    entries: Integers  # [plane, ASIP]: the queue that it sends to
    outputs: Integers  # [router, destination]
    targets: Integers  # [router, destination]: the queue behind that output, or NONE for an ASIP
    depths: Integers
    levels: Integers
    packets: Integers  # [queue, place]
    loads: Integers  # packets in each router
    served: Integers  # [router, output]: the last queue, for round-robin
    moves: Integers
    by_length: bool
    round_robin: bool


class _State(NamedTuple):
    asips: NDArray[Any]
    items: Integers  # [ASIP, place]: the rows whose packets are on their way out
    due: Integers  # and when each may move on
    landed: Integers  # for each place, how many posterior messages have come
    landed_due: Integers
    first_use: Integers
    last_use: Integers
    step_latency: int


def simulate(work: Workload, build: Build, arrivals: Integers | None = None) -> Trace:
    """Run a frame. A matrix's row is not read before its cycle in `arrivals`."""
    asips, rows = work.awaited.shape
    entries, outputs, targets, queues = _routes(build)
    arbitration = None if build.topology == "crossbar" else build.arbitration
    depths = np.full(len(outputs) * queues, build.fifo_depth)
    if arbitration:
        depths[entries] = max(build.fifo_depth, _LOCAL_DEPTH)
    routers = _Routers(
        entries,
        outputs,
        targets,
        depths,
        np.zeros(len(outputs) * queues, np.int64),
        np.zeros((len(outputs) * queues, depths.max()), np.int64),
        np.zeros(len(outputs), np.int64),
        np.zeros((len(outputs), outputs.max() + 1), np.int64),
        np.zeros((len(outputs) * queues, 2), np.int64),
        arbitration == "longest-queue",
        arbitration == "round-robin",
    )
    state = _State(
        np.zeros(asips, _ASIP),
        items=np.zeros((asips, _RING), np.int64),
        due=np.zeros((asips, _RING), np.int64),
        landed=np.zeros(PLACES * rows, np.int64),
        landed_due=np.zeros(PLACES * rows, np.int64),
        first_use=np.full(rows, _NEVER),
        last_use=np.full((asips, rows), NONE),
        step_latency=_STEP_LATENCY + build.kernel_mode,
    )
    state.asips["fetched"] = state.asips["polled"] = NONE
    state.asips["can_send"] = True
    arrivals = np.zeros(rows, np.int64) if arrivals is None else arrivals
    cycles = _run(work, state, routers, arrivals, *build.speed.as_integer_ratio())
    return Trace(cycles, state.first_use, state.last_use, state.asips["halted_at"])


@cache
def _routes(build: Build) -> tuple[Integers, Integers, Integers, int]:
    """Return the entries, outputs and targets of `_Routers`, and a router's number of queues."""
    network, nodes = plan_network(build), np.arange(build.asips)
    if not network.degree:
        count, queues, entries = 1, build.asips, nodes
        outputs = nodes[None]
    else:
        count, queues = len(network.links), network.degree * network.channels + 1
        entries = (nodes + 1) * queues - 1
        outputs = np.full((count, build.asips), network.degree)
    ends = np.ravel(network.links)
    entrances = [int((ends[:link] == end).sum()) for link, end in enumerate(ends)]
    targets = np.full_like(outputs, NONE)
    for place, hop in network.routes.items():
        link = hop.node * network.degree + hop.port
        outputs[place] = hop.port
        targets[place] = ends[link] * queues + entrances[link] * network.channels + hop.channel
    plane = count * queues
    return (
        np.vstack([entries, entries + plane]),
        np.vstack([outputs, outputs]),
        np.vstack([targets, np.where(targets == NONE, NONE, targets + plane)]),
        queues,
    )


@jit
def _run(
    work: Workload, state: _State, routers: _Routers, arrivals: Integers, core: int, noc: int
) -> int:
    cycle, proceed_at, count = _FIRST_ISSUE, NONE, len(state.asips)
    while True:
        parked = halted = 0
        for node in range(count):
            asip = state.asips[node]
            if asip.taken == asip.sent:
                kind = work.ops[node, asip.pc] % KINDS
                parked += kind == Op.BARRIER
                halted += kind == Op.HALTED
                if kind == Op.HALTED and asip.halted_at == 0:
                    asip.halted_at = cycle + 1
        if max(parked, halted) == count and routers.loads.sum() == 0:
            if halted:
                return cycle + 1
            if cycle > proceed_at:
                proceed_at = cycle + _BARRIER_LATENCY
        moves = _arbitrate(routers)
        _issue(work, state, arrivals, cycle, (cycle - 1) * core % noc < core, cycle == proceed_at)
        _send(work, state, routers, cycle)
        _move(routers, moves, state, cycle)
        cycle += 1


@jit
def _issue(
    work: Workload, state: _State, arrivals: Integers, cycle: int, enable: bool, proceed: bool
) -> None:
    for node in range(len(state.asips)):
        asip = state.asips[node]
        row, kind = divmod(work.ops[node, asip.pc], KINDS)
        can_send, asip.can_send = asip.can_send, asip.queued - asip.sent < _SEND_ROOM
        has_room = asip.checks < _CHECK_ROOM and asip.taken - asip.queued < work.most_edges
        issues = (
            kind in (Op.PLAIN, Op.PASS)
            or (kind == Op.BARRIER and proceed)
            or (kind == Op.BACKWARD and enable)
            or (kind in (Op.BOTH, Op.FORWARD) and enable and can_send)
            or (kind == Op.BEAT and enable and asip.ready != 0 and has_room)
        )
        asip.pc += issues
        if issues and kind == Op.FORWARD:
            state.items[node, asip.taken % _RING] = row
            state.due[node, asip.taken % _RING] = cycle + state.step_latency
            asip.taken = asip.whole = asip.queued = asip.taken + 1
            state.last_use[node, row] = cycle
        if work.iterations:
            beat = issues and kind == Op.BEAT
            _check(work, state, node, cycle, row if beat else NONE, can_send)
            _read_ahead(work, state, arrivals, node, cycle, beat)
        if kind == Op.PASS:
            section = (row > 0) + (row > work.iterations)
            asip.iteration = row
            asip.next_row, asip.stop_row = work.sections[section], work.sections[section + 1]


@partial(jit, inline="always")
def _check(work: Workload, state: _State, node: int, cycle: int, row: int, can_send: int) -> None:
    """The check node gives out an edge of a whole check, and takes in the edge of `row`."""
    asip, head = state.asips[node], state.asips[node].queued % _RING
    asip.checks += asip.new_check
    asip.new_check = 0
    if asip.queued < asip.whole and state.due[node, head] <= cycle and can_send:
        state.due[node, head] = cycle + _OUTPUT_LATENCY
        asip.checks -= work.ends_check[node, state.items[node, head]]
        asip.queued += 1
    if row != NONE and work.packets[node, row, 0] != NONE:
        state.items[node, asip.taken % _RING] = row
        asip.taken += 1
        if work.ends_check[node, row]:
            for item in range(asip.whole, asip.taken):
                state.due[node, item % _RING] = cycle + _CHECK_LATENCY
            asip.whole, asip.new_check = asip.taken, 1


@partial(jit, inline="always")
def _read_ahead(
    work: Workload, state: _State, arrivals: Integers, node: int, cycle: int, beat: bool
) -> None:
    """The edge reader fetches an entry, polls its slot, and then holds it ready for a beat."""
    asip = state.asips[node]
    if beat:
        asip.ready = False
    if asip.polled != NONE and not asip.ready:
        place = work.awaited[node, asip.polled]
        if place == NONE or (
            state.landed[place] >= asip.iteration and state.landed_due[place] <= cycle
        ):
            asip.ready, asip.polled = True, NONE
    if asip.polled == NONE:
        asip.polled, asip.fetched = asip.fetched, NONE
    row = asip.next_row
    if asip.fetched == NONE and row < asip.stop_row and arrivals[row] <= cycle:
        asip.fetched, asip.next_row = row, row + 1
        state.first_use[row] = min(state.first_use[row], cycle)
        state.last_use[node, row] = cycle


@jit
def _send(work: Workload, state: _State, routers: _Routers, cycle: int) -> None:
    """Offer each send queue's first entry: one packet, or two, which may want the same plane."""
    queues = len(routers.levels) // len(routers.loads)
    for node in range(len(state.asips)):
        asip = state.asips[node]
        if asip.sent == asip.queued or state.due[node, asip.sent % _RING] > cycle:
            continue
        row, offered = state.items[node, asip.sent % _RING], NONE
        for lane in range(2):
            packet = work.packets[node, row, lane]
            if packet == NONE:
                asip.half_sent |= 1 << lane
            queue = routers.entries[packet // PLACES % 2, node]
            if asip.half_sent >> lane & 1 or queue == offered:
                continue
            offered = queue
            if routers.levels[queue] < routers.depths[queue]:
                routers.packets[queue, routers.levels[queue]] = packet
                routers.levels[queue] += 1
                routers.loads[queue // queues] += 1
                asip.half_sent |= 1 << lane
        if asip.half_sent == 0b11:
            asip.sent, asip.half_sent = asip.sent + 1, 0


@jit
def _arbitrate(routers: _Routers) -> int:
    """List the (queue, next queue) of each packet that moves, and return how many do."""
    levels, depths, exits = routers.levels, routers.depths, routers.served.shape[1]
    queues, moves = len(levels) // len(routers.loads), 0
    ranks, listed = np.empty(exits, np.int64), np.empty(exits, np.int64)
    for router in range(len(routers.loads)):
        for output in range(exits):
            ranks[output] = NONE
            if routers.loads[router] == 0:
                routers.served[router, output] = _NEVER
        for queue in range(router * queues, (router + 1) * queues * (routers.loads[router] > 0)):
            if levels[queue] == 0:
                continue
            node = routers.packets[queue, 0] % PLACES
            output, target = routers.outputs[router, node], routers.targets[router, node]
            later = queue > routers.served[router, output]
            rank = levels[queue] if routers.by_length else int(routers.round_robin and later)
            if rank > ranks[output] and (target == NONE or levels[target] < depths[target]):
                if ranks[output] == NONE:
                    listed[output], moves = moves, moves + 1
                ranks[output] = rank
                routers.moves[listed[output], 0] = queue
                routers.moves[listed[output], 1] = target
    return moves


@jit
def _move(routers: _Routers, moves: int, state: _State, cycle: int) -> None:
    levels, packets = routers.levels, routers.packets
    queues = len(levels) // len(routers.loads)
    for move in range(moves):
        queue, target = routers.moves[move, 0], routers.moves[move, 1]
        packet, router = packets[queue, 0], queue // queues
        levels[queue] -= 1
        for place in range(levels[queue]):
            packets[queue, place] = packets[queue, place + 1]
        routers.loads[router] -= 1
        routers.served[router, routers.outputs[router, packet % PLACES]] = queue
        if target != NONE:
            packets[target, levels[target]] = packet
            levels[target] += 1
            routers.loads[target // queues] += 1
        elif packet < len(state.landed):
            state.landed[packet] += 1
            state.landed_due[packet] = cycle + _MESSAGE_LATENCY
