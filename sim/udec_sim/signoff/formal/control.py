"""The proofs of the control plane: what each one abstracts, and the faults that it must find."""

from dataclasses import replace

from udec.builds import Build, load_build
from udec_sim.signoff.formal.kinds import PathCheck, Proof, Variant


def _modules(names: str) -> tuple[str, ...]:
    return tuple(f"udec_{name}" for name in names.split())


# No proof here looks into the tables, the CRC, or the switch that sorts control packets.
_ASIDE = _modules("table_manager checker control_switch")
_STAGES = _modules("input_stage decision_port output_stage")
_AROUND_THE_SCHEDULER = (*_ASIDE, *_STAGES, *_modules("config_manager array"))
_PACKET_CHECKS = _modules("control_check matrix_loader")
_LOAD_DATAPATH = _modules(
    "llr_clip rotator input_map addr_gen locator symbol_cursor permutation_check"
)
_LAYER_UNITS = _modules("matrix_mem layer_walker gather min_finder scatter soft_clip")
_ASIP_UNITS = _modules(
    "walker edge_unit viterbi_unit block_mem share_mem memories datapath "
    "symbol_builder addresser sender ring ram"
)


def _two_asips(_: Build) -> Build:
    """Return the least array that has every mode, whichever build was chosen."""
    return replace(load_build("default"), asips=2, degree=2, ldpc_lanes=4)


def _asips(build: Build) -> str:
    return f"{build.asips} ASIPs"


_SCHEDULER = Proof(
    "scheduler",
    describe=_asips,
    bound_in="udec_core",
    abstracted=_AROUND_THE_SCHEDULER,
    variants=[
        Variant(
            "a refused frame is started",
            "config/udec_scheduler.sv",
            "<= take_o && good;",
            "<= take_o;",
            refuted_by="one_start_unless_refused",
        ),
        Variant(
            "a pending program holds back a further part",
            "udec_core.sv",
            "(!program_pending_i || mid_frame_o)),",
            "!program_pending_i),",
            refuted_by="waits_no_longer_than_stated",
        ),
    ],
)

_CREDITS = Proof(
    "credits",
    describe=_asips,
    bound_in="udec_core",
    abstracted=(*_ASIDE, *_PACKET_CHECKS, *_LOAD_DATAPATH, *_modules("array ram soft_clip")),
    depth=10,
    variants=[
        Variant(
            "a credit leaks when a frame leaves as another is taken",
            "udec_core.sv",
            "2'(taken) - 2'(left) : '0;",
            "2'(taken) - 2'(left && !taken) : '0;",
            refuted_by="decision_credits_are_exact",
        ),
        Variant(
            "a frame is handed on before its last writes have landed",
            "io/udec_input_stage.sv",
            "part_done : flushed && !wipe_o.valid);",
            "part_done : flushed_q[0]);",
            refuted_by="loads_no_buffer_in_use",
        ),
    ],
)

_BANKS = Proof(
    "banks",
    describe=_asips,
    reduce=_two_asips,
    bound_in="udec_core",
    abstracted=(
        *_ASIDE,
        *_STAGES,
        *_PACKET_CHECKS,
        *_modules("asip noc ring ring_hub"),
    ),
    depth=4,
    variants=[
        Variant(
            "a packet is taken with no bank free",
            "config/udec_config_manager.sv",
            "assign control_ready_o = buffer_free_i &&",
            "assign control_ready_o =",
            refuted_by="writes_no_bank_in_use",
        ),
        Variant(
            "a further part reads its own bank",
            "config/udec_frame_config.sv",
            "command_i.start && !command_i.resumes",
            "command_i.start",
            refuted_by="has_its_packet",
        ),
    ],
)

_PROGRAM = Proof(
    "program",
    describe=lambda _: "from the register port",
    bound_in="udec_top",
    abstracted=_AROUND_THE_SCHEDULER,
    depth=4,
    variants=[
        Variant(
            "a commit takes over as a frame starts",
            "io/udec_registers.sv",
            "if (takes_over) begin",
            "if (pending_q && !$past(decoding_i) && !mid_frame_i) begin",
            refuted_by="steady_for_a_whole_frame",
        ),
        Variant(
            "a commit is accepted while another is pending",
            "io/udec_write_guard.sv",
            "= !program_pending_i && commit.version",
            "= commit.version",
            refuted_by="accepts_nothing_while_pending",
        ),
        Variant(
            "a soft reset drops a pending commit",
            "io/udec_registers.sv",
            "    if (takes_over)",
            "    if (soft_reset_o) pending_q <= 1'b0;\n    if (takes_over)",
            refuted_by="says_what_is_pending",
        ),
    ],
)

_BARRIER = Proof(
    "barrier",
    describe=lambda build: f"{_asips(build)}, any program",
    reduce=_two_asips,
    bound_in="udec_core",
    abstracted=(
        *_ASIDE,
        *_STAGES,
        *_ASIP_UNITS,
        *_LAYER_UNITS,
        *_modules("config_manager config_mem"),
    ),
    by_pdr="*",
    variants=[
        Variant(
            "a release does not wait for the network",
            "config/udec_scheduler.sv",
            "&parked_i && network_idle_i && !proceed_q",
            "&parked_i && !proceed_q",
            refuted_by="passes_once_all_has_landed",
        ),
        Variant(
            "an ASIP that has just passed still counts as parked",
            "asip/udec_sequencer.sv",
            "|(is_o & barriers) && !proceed_i :",
            "|(is_o & barriers) :",
            refuted_by="passes_once_all_are_there",
        ),
    ],
)

_PATHS = PathCheck(
    "paths",
    describe=lambda _: "from each input to each output",
    variants=[
        Variant(
            "the LLR stream is ready only for a valid beat",
            "io/udec_llr_gearbox.sv",
            "assign beat_ready_o = open_i",
            "assign beat_ready_o = beat_valid_i && open_i",
            refuted_by="s_axis_llr_tready depends on s_axis_llr_tvalid",
        ),
    ],
)

CONTROL = (_SCHEDULER, _CREDITS, _BANKS, _PROGRAM, _BARRIER, _PATHS)
