"""The proofs of queues and ports: each one's parameters, and the faults that it must find."""

from dataclasses import replace

from udec.builds import Build, load_build
from udec.builds.network import plan_network
from udec_sim.signoff.formal.kinds import Parameters, Proof, Variant

_FIFO_DEPTHS = range(2, 17)  # every `fifo_depth`, and with them the depths that the RTL fixes


def _fifo_cases(_: Build) -> list[Parameters]:
    # A depth that is no power of two comes last, since only there must an address be wrapped.
    depths = sorted(_FIFO_DEPTHS, key=lambda depth: depth == 3)
    return [{"Depth": depth, "Width": 8} for depth in depths]


def _routed(build: Build) -> Build:
    """A crossbar has no routers, so prove those that the same ASIPs would have."""
    return build if plan_network(build).degree else replace(build, topology="kautz")


def _busiest_node(build: Build) -> int:
    """Return the node whose routes use the most links and channels."""
    hops = set(plan_network(build).routes.values())
    return max(range(build.asips), key=lambda node: sum(hop.node == node for hop in hops))


def _router_size(build: Build) -> str:
    network = plan_network(build)
    return f"{network.degree * network.channels + 1} queues of {build.fifo_depth}"


_FIFO = Proof(
    "fifo",
    describe=lambda _: f"depths {_FIFO_DEPTHS[0]} to {_FIFO_DEPTHS[-1]}, 8 bits",
    cases=_fifo_cases,
    variants=[
        Variant(
            "the write address does not wrap",
            "common/udec_fifo.sv",
            "write_addr_q == LastAddr ? '0 : write_addr_q + 1'b1",
            "write_addr_q + 1'b1",
            refuted_by="shows_the_oldest_word",
        ),
        Variant(
            "a pop beside a push is not counted",
            "common/udec_fifo.sv",
            "if (push_i != pop_i) level_o",
            "level_o",
            refuted_by="level_is_exact",
        ),
    ],
)

_ARBITER = Proof(
    "arbiter",
    describe=_router_size,
    reduce=_routed,
    variants=[
        Variant(
            "a tie grants both",
            "noc/udec_arbiter.sv",
            "rival < i}",
            "1'b0}",
            refuted_by="one_grant_if_asked",
        ),
        Variant(
            "a tie goes to the highest",
            "noc/udec_arbiter.sv",
            "rival < i}",
            "rival > i}",
            refuted_by="ties_go_to_the_lowest",
        ),
        Variant(
            "the shortest queue wins",
            "noc/udec_arbiter.sv",
            "> {level_i[i*LevelW+:LevelW], 1'b0}",
            "< {level_i[i*LevelW+:LevelW], 1'b0}",
            refuted_by="longest_queue_wins",
        ),
    ],
)

_GEARBOX = Proof(
    "gearbox",
    describe=lambda build: f"{build.beat_bytes}-byte beats",
    variants=[
        Variant(
            "a beat is taken without room",
            "io/udec_llr_gearbox.sv",
            "count_t'(Capacity - BeatBytes)",
            "count_t'(Capacity - BeatBytes + 1)",
            refuted_by="never_overflows",
        ),
        Variant(
            "a short beat leaves a hole",
            "io/udec_llr_gearbox.sv",
            "tail_q + place_t'(kept)",
            "tail_q + place_t'(BeatBytes)",
            refuted_by="bytes_leave_in_order",
        ),
    ],
)

_PACKER = Proof(
    "packer",
    describe=lambda build: f"{build.beat_bytes}-byte beats",
    by_pdr="flow_*",
    variants=[
        Variant(
            "the output stage does not wait for room",
            "io/udec_output_stage.sv",
            "!past && has_room",
            "!past",
            refuted_by="flow_no_push_while_full",
        ),
        Variant(
            "bits beyond a full beat are dropped",
            "io/udec_decision_packer.sv",
            "push ? held_q >> BeatW : held_q",
            "push ? '0 : held_q",
            refuted_by="bits_leave_in_order",
        ),
        Variant(
            "a stalled beat is popped",
            "io/udec_decision_packer.sv",
            "(beat_valid_o && beat_ready_i)",
            "(beat_valid_o)",
            refuted_by="oldest_beat_is_steady",
        ),
    ],
)

_AXIL = Proof(
    "axil",
    describe=lambda _: "32 bits",
    by_pdr="*",
    variants=[
        Variant(
            "a read overtakes a stalled response",
            "io/udec_axil_slave.sv",
            "!arready_o && !rvalid_o",
            "!arready_o",
            refuted_by="one_at_a_time",
        ),
        Variant(
            "a write response does not wait",
            "io/udec_axil_slave.sv",
            "(write_o || bvalid_o && !bready_i)",
            "write_o",
            refuted_by="one_write_response",
        ),
    ],
)

_ROUTER = Proof(
    "router",
    describe=lambda build: f"node {_busiest_node(build)} of {build.asips}, {_router_size(build)}",
    reduce=_routed,
    cases=lambda build: [{"Node": _busiest_node(build)}],
    variants=[
        Variant(
            "a full channel is pushed",
            "noc/udec_router.sv",
            "+:LaneW] & room",
            "+:LaneW]",
            refuted_by="goes_into_room",
        ),
        Variant(
            "another node's routes are used",
            "noc/udec_router.sv",
            "RouteTable[Node*NumAsips",
            "RouteTable[(Node^1)*NumAsips",
            refuted_by="takes_its_exit_only",
        ),
        Variant(
            "a packet on a link is repeated",
            "noc/udec_router.sv",
            "assign pop = granted_so_far;",
            "assign pop = grant[out];",
            refuted_by="leaves_unchanged",
        ),
    ],
)

_CROSSBAR = Proof(
    "crossbar",
    describe=lambda build: f"{build.asips} ASIPs, queues of {build.fifo_depth}",
    reduce=lambda _: load_build("small"),
    variants=[
        Variant(
            "a packet that lost is dropped",
            "noc/udec_crossbar.sv",
            " && winner[wanted[source]] == node_t'(source))",
            ")",
            refuted_by="takes_one_if_any_waits",
        ),
        Variant(
            "a node gets its own packet",
            "noc/udec_crossbar.sv",
            "head[winner[node]]",
            "head[node]",
            refuted_by="arrives_unchanged",
        ),
    ],
)

PLUMBING = (_FIFO, _ARBITER, _GEARBOX, _PACKER, _AXIL, _ROUTER, _CROSSBAR)
