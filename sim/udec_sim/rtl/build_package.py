"""Writes `udec_build_pkg`: one build's parameters, links and routes."""

from udec.builds import Build
from udec.builds.network import Network, plan_network
from udec.host.formats import Mode
from udec.host.isa import CheckNode
from udec.support.text import in_ascii

_QC_LDPC, _ANY_MATRIX, _VITERBI = {"qc-ldpc"}, {"any-matrix-ldpc"}, {"convolutional"}
_MODE_PARAMETERS = {
    "LdpcLanes": ("ldpc_lanes", _QC_LDPC, 4),
    "MaxLifting": ("max_lifting", _QC_LDPC, 2),
    "ColumnSlots": ("column_slots", _QC_LDPC, 1),
    "MaxRounds": ("max_rounds", _QC_LDPC, 2),
    "PosteriorW": ("posterior_bits", _QC_LDPC | _ANY_MATRIX, 6),
    "MessageW": ("message_bits", _QC_LDPC | _ANY_MATRIX, 4),
    "MaxEdges": ("max_edges", _ANY_MATRIX, 16),
    "MaxConstraint": ("max_constraint", _VITERBI, 7),
    "MaxOutputs": ("max_outputs", _VITERBI, 2),
    "SurvivorRows": ("survivor_rows", _VITERBI, 8),
}
"""Each one's key, its modes, and its value without them: the least, since memories are shared."""

_LINK_BITS = 12


def build_package(build: Build) -> str:
    """Return the package's text."""
    network = plan_network(build)
    parameters = {
        "NumAsips": build.asips,
        "BeatBytes": build.beat_bytes,
        "ChannelW": build.channel_bits,
        "ExtrinsicW": build.extrinsic_bits,
        "SymbolRows": build.symbol_rows,
        "MaxWindow": build.max_window,
        "MaxWindows": build.max_windows,
        "MaxStates": build.max_states,
        "MaxParities": build.max_parities,
        "FullNetwork": int(build.acs_network == "full"),
        "KernelMode": build.kernel_mode,
        **{
            name: getattr(build, key) if modes & build.modes else least
            for name, (key, modes, least) in _MODE_PARAMETERS.items()
        },
        "BlockParallel": int(build.has_engine),
        "MaxCirculants": build.max_circulants if build.has_engine else 16,
        "MaxDegree": build.max_degree if build.has_engine else 2,
        "PackedChannel": int(build.packed_channel),
        "TableRows": build.table_rows,
        "TableBuses": build.table_buses,
        "NumRouters": len(network.links),
        "Degree": network.degree,
        "NumChannels": network.channels,
        "FifoDepth": build.fifo_depth,
        "RoundRobin": int(build.arbitration == "round-robin"),
        "CoreCycles": build.speed.numerator,
        "NocCycles": build.speed.denominator,
        "LinkW": _LINK_BITS,
    }
    modes = sum(1 << Mode.named(mode) for mode in build.modes)
    check_nodes = sum(1 << CheckNode.named(name) for name in build.check_nodes)
    lines = [
        f"// Generated from the build '{in_ascii(build.name)}'. Do not edit.",
        "package udec_build_pkg;",
        *(f"  localparam int {name:<13} = {value};" for name, value in parameters.items()),
        "",
        "  // A bit for each mode that is built in.",
        f"  localparam logic [15:0] Modes = 16'h{modes:04x};",
        "",
        "  // And for each check node.",
        f"  localparam logic [15:0] CheckNodes = 16'h{check_nodes:04x};",
        "",
        "  // For each router and input, the link that drives it: its source * Degree + its port.",
        *_table("LinkTable", _incoming_links(network), _LINK_BITS),
        "",
        "  // For each router and destination, one bit at port * NumChannels + channel.",
        *_table("RouteTable", _route_bits(network), network.degree * network.channels),
        "endpackage",
    ]
    return "\n".join(lines) + "\n"


def _incoming_links(network: Network) -> list[list[int]]:
    targets = [target for ports in network.links for target in ports]
    return [
        [link for link, target in enumerate(targets) if target == node]
        for node in range(len(network.links))
    ]


def _route_bits(network: Network) -> list[list[int]]:
    routers, asips = range(len(network.links)), range(network.asips)
    hops = [[network.routes.get((router, asip)) for asip in asips] for router in routers]
    return [
        [1 << hop.port * network.channels + hop.channel if hop else 0 for hop in row]
        for row in hops
    ]


def _table(name: str, rows: list[list[int]], entry_bits: int) -> list[str]:
    """A flat vector, since Icarus has no array parameters. Entry 0 of row 0 is in the low bits."""
    if not (row_bits := entry_bits * len(rows[0])):
        return [f"  localparam logic {name} = 1'b0;  // a crossbar has a Degree of 0, and no links"]
    lines = [f"  localparam logic [{row_bits * len(rows) - 1}:0] {name} = {{"]
    for node, row in reversed(list(enumerate(rows))):
        value = sum(entry << entry_bits * i for i, entry in enumerate(row))
        comma = "," if node else " "
        lines.append(f"    {row_bits}'h{value:0{-(-row_bits // 4)}x}{comma}  // router {node}")
    return [*lines, "  };"]
