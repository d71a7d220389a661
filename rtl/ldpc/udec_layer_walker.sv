// Keeps the ASIP's place in the matrix, and turns each instruction into an op, a cycle after its
// issue. Every ASIP makes the same choices, so each stays one cycle behind the one before.
module udec_layer_walker
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
  import udec_ldpc_pkg::*;
(
  input  logic         clk_i,
  input  logic         rst_ni,
  input  logic         new_frame_i,
  input  lifting_t     next_lifting_i,  // with new_frame_i
  input  logic         start_i,         // with or after new_frame_i
  input  logic [7:0]   layers_i,
  input  rule_t        rule_i,
  input  logic         soft_i,
  input  logic         unsatisfied_i,   // a check of this sweep has failed already

  input  opcodes_t     is_i,
  input  opcodes_t     issue_i,
  input  pc_t          pc_i,
  output report_t      report_o,
  output logic         first_sweep_o,
  output slot_mask_t   decided_o,       // at some time in this frame

  output logic         read_layer_o,
  output round_t       layer_o,
  input  rounds_t      rounds_i,
  input  run_t         head_start_i,
  output logic         read_round_o,
  output round_t       round_o,

  output layer_op_t    op_o
);
  // Counted in beats, this leaves the ring enough cycles however a program spaces them.
  localparam int ResumeBeats = NumAsips + 3;
  // From a beat's issue until its writes can be read, and until its parity is at the hub.
  localparam int WriteCycles   = UpdateStage;
  localparam int VerdictCycles = NumAsips + RunningStage - 1;
  localparam int TimerW        = $clog2(larger(WriteCycles, VerdictCycles) + 1);

  // ---------------------------------------------------------------- Where the sweep stands

  logic [7:0]        layers_q;  // opened so far
  logic              has_layer_q;
  round_t            gather_round_q, scatter_round_q;
  rounds_t           gathered_q, scattered_q, decided_q;  // passes begun
  logic              skipped_q;                           // a layer was left unscattered
  logic              gathering_q, scattering_q, deciding_q;
  run_t              gather_beat_q, scatter_beat_q;
  offset_t           beats_q;                             // that finish the passes under way
  logic [TimerW-1:0] write_timer_q, verdict_timer_q;

  logic is_idle, all_gathered, all_scattered, all_decided, sweep_is_over;
  logic can_scatter;

  assign is_idle       = beats_q == '0;
  assign all_gathered  = !has_layer_q || gathered_q == rounds_i;
  assign all_scattered = !has_layer_q || scattered_q == rounds_i;
  assign all_decided   = decided_q == rounds_t'(ColumnSlots);
  assign can_scatter   = all_gathered && !all_scattered;
  assign sweep_is_over = layers_q == layers_i && all_gathered && is_idle;

  // Each of these would let stale memory, or a word that was not checked, reach the output.
  assign report_o.out_of_turn =
         is_i[OPCODE_LAYER] && (!is_idle || !all_gathered || layers_q == layers_i)
      || is_i[OPCODE_GATHER] && !all_gathered && !is_idle
      || is_i[OPCODE_SCATTER] && can_scatter
         && (scattering_q || skipped_q || gathering_q && deciding_q)
      || is_i[OPCODE_JUDGE] && rule_i.parity && !sweep_is_over
      || is_i[OPCODE_TALLY] && (!sweep_is_over || !all_scattered || skipped_q)
      || is_i[OPCODE_DECIDE] && (!is_idle || all_decided)
      || is_i[OPCODE_HALT] && (!is_idle || !all_decided);

  logic unused_rest;
  assign unused_rest = ^{is_i, rule_i};

  // The timers and beats, decoded ahead.
  logic     at_first_read_q, writing_q, too_soon_q, ring_busy_q;
  logic     may_pass;
  opcodes_t need_the_ring_empty;

  assign may_pass            = rule_i.parity && !unsatisfied_i;
  assign need_the_ring_empty = opcodes_t'(may_pass) << OPCODE_TALLY
                             | opcodes_t'(may_pass) << OPCODE_JUDGE
                             | opcodes_t'(rule_i.watched) << OPCODE_CHECK;

  // A head start holds only for a gather, and only behind a layer that was scattered in full.
  logic must_wait;
  assign must_wait = deciding_q || skipped_q ? writing_q : too_soon_q;

  assign report_o.busy    = writing_q || op_o.gather.beat;
  assign report_o.blocked = opcodes_t'({at_first_read_q && must_wait}) << OPCODE_BEAT
                          | (ring_busy_q ? need_the_ring_empty : '0);

  logic [2:0] slots;
  assign slots = 3'({rounds_t'(ColumnSlots) - decided_q});

  // The first sweep checks only the channel's own decisions, which are no iteration.
  assign report_o.satisfied = !first_sweep_o && !unsatisfied_i;
  assign report_o.layers    = layers_i;
  assign report_o.rounds    = has_layer_q ? 3'(rounds_i) : '0;
  assign report_o.passes    = has_layer_q ? 3'({rounds_i - 1'b1, 1'b1}) : '0;
  assign report_o.beats     = beats_q;
  assign report_o.slots     = slots;
  assign report_o.early     = rule_i.watched || rule_i.parity && soft_i ? slots : '0;

  assign {report_o.decided, report_o.last_window, report_o.decoders} = '0;
  assign {report_o.windows, report_o.backward, report_o.forward}     = '0;

  // ---------------------------------------------------------------- What this instruction does

  logic rewind, layer, gather, scatter, decide, beat, gather_beat, scatter_beat;

  assign rewind       = start_i || issue_i[OPCODE_TALLY];
  assign layer        = issue_i[OPCODE_LAYER];
  assign gather       = issue_i[OPCODE_GATHER] && !all_gathered;
  assign scatter      = issue_i[OPCODE_SCATTER] && can_scatter;
  assign decide       = issue_i[OPCODE_DECIDE];
  assign beat         = issue_i[OPCODE_BEAT] && !is_idle;
  assign gather_beat  = issue_i[OPCODE_BEAT] && gathering_q;
  assign scatter_beat = issue_i[OPCODE_BEAT] && scattering_q;

  assign read_layer_o = layer;
  assign layer_o      = round_t'(layers_q);
  assign read_round_o = gather || scatter;
  assign round_o      = is_i[OPCODE_GATHER] ? gather_round_q : scatter_round_q;

  run_t       runs_q;
  lane_mask_t last_checks_q;
  offset_t    pass_beats;
  logic       resumes;  // another round will take up this one's running vectors

  assign pass_beats = offset_t'(runs_q) + 1'b1;
  assign resumes    = gather && gathered_q + 1'b1 != rounds_i;

  always_ff @(posedge clk_i) begin
    too_soon_q <= writing_q && int'(write_timer_q) > int'(head_start_i) + 1;
    if (writing_q) {writing_q, write_timer_q} <= {write_timer_q != 1, write_timer_q - 1'b1};
    if (ring_busy_q) begin
      {ring_busy_q, verdict_timer_q} <= {verdict_timer_q != 1, verdict_timer_q - 1'b1};
    end

    if (layer) begin
      layers_q    <= layers_q + 1'b1;
      has_layer_q <= 1'b1;
      gathered_q  <= '0;
      scattered_q <= '0;
      if (!all_scattered) skipped_q <= 1'b1;
    end
    if (gather || decide) begin
      gathering_q     <= 1'b1;
      deciding_q      <= decide;
      at_first_read_q <= 1'b1;
      gather_beat_q   <= '0;
      beats_q <= resumes && pass_beats < offset_t'(ResumeBeats) ? offset_t'(ResumeBeats)
                                                                : pass_beats;
    end
    if (gather) begin
      gather_round_q <= gather_round_q + 1'b1;
      gathered_q     <= gathered_q + 1'b1;
    end
    if (decide) decided_q <= decided_q + 1'b1;
    if (scatter) begin
      scattering_q    <= 1'b1;
      scatter_beat_q  <= '0;
      scatter_round_q <= scatter_round_q + 1'b1;
      scattered_q     <= scattered_q + 1'b1;
      beats_q         <= pass_beats;
    end

    if (is_idle) decided_o <= decided_o | ~({ColumnSlots{1'b1}} << decided_q);
    if (start_i) decided_o <= '0;

    if (beat) beats_q <= beats_q - 1'b1;
    if (gather_beat) begin
      gathering_q     <= gather_beat_q != runs_q;
      gather_beat_q   <= gather_beat_q + 1'b1;
      at_first_read_q <= 1'b0;
      ring_busy_q     <= 1'b1;
      verdict_timer_q <= TimerW'(VerdictCycles);
    end
    if (scatter_beat) begin
      scattering_q   <= scatter_beat_q != runs_q;
      scatter_beat_q <= scatter_beat_q + 1'b1;
      writing_q      <= 1'b1;
      write_timer_q  <= TimerW'(WriteCycles);
    end

    if (rewind) begin
      layers_q        <= '0;
      has_layer_q     <= 1'b0;
      gather_round_q  <= '0;
      scatter_round_q <= '0;
      decided_q       <= '0;
      skipped_q       <= 1'b0;
      first_sweep_o   <= start_i;
    end
    if (new_frame_i) begin
      runs_q          <= run_t'((next_lifting_i + lifting_t'(LdpcLanes - 1)) >> LaneW);
      last_checks_q   <= lanes_below(lifting_t'(LaneW'(next_lifting_i - 1'b1)) + 1'b1);
      beats_q         <= '0;
      deciding_q      <= 1'b0;
      gathering_q     <= 1'b0;
      scattering_q    <= 1'b0;
      at_first_read_q <= 1'b0;
      ring_busy_q     <= 1'b0;
    end
    if (!rst_ni) {writing_q, ring_busy_q} <= '0;
  end

  // A pass's first beat has no checks. The memory's extra beat comes first in a gather, but last in
  // a scatter, where it follows with no instruction.
  pass_t     gather_d, scatter_d;
  layer_op_t op_d;
  logic      scatters_run, scatter_ended_q;

  assign scatters_run = scatter_beat && scatter_beat_q != '0;

  always_ff @(posedge clk_i) scatter_ended_q <= rst_ni && scatter_beat && scatter_beat_q == runs_q;

  assign gather_d.begins = gather || decide;
  assign gather_d.beat   = gather_beat;
  assign gather_d.checks = !gather_beat || at_first_read_q ? '0
                         : gather_beat_q == runs_q         ? last_checks_q
                         :                                   '1;
  assign gather_d.run    = gather_beat_q - 1'b1;
  assign gather_d.round  = column_slot_t'(decide     ? decided_q
                                        : deciding_q ? decided_q - 1'b1
                                        :              gathered_q - 1'b1);

  assign scatter_d.begins = scatter;
  assign scatter_d.beat   = scatters_run || scatter_ended_q;
  assign scatter_d.checks = !scatters_run ? '0 : scatter_beat_q == runs_q ? last_checks_q : '1;
  assign scatter_d.run    = scatter_beat_q - 1'b1;
  assign scatter_d.round  = column_slot_t'(scattered_q - 1'b1);

  assign op_d = {rewind, decide || deciding_q && !gather, all_gathered, gather_d, scatter_d,
                 round_t'(layers_q - 1'b1), pc_i};

  always_ff @(posedge clk_i) op_o <= rst_ni && (|issue_i || start_i || scatter_ended_q) ? op_d : '0;
endmodule
