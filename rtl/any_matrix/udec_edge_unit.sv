// All that an ASIP adds for any matrix. It borrows the turbo mode's memories, its sender and its
// D-ACS units.
//
//   location memory -> stop reader -> walker -> check node -> sender -> the next stop's slot
module udec_edge_unit
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
  import udec_ldpc_pkg::*;
  import udec_table_pkg::*;
(
  input  logic          clk_i,
  input  logic          rst_ni,
  input  logic          new_frame_i,  // of any mode
  input  config_t       config_i,
  input  offset_t       loaded_i,     // rows of LLRs that this ASIP was given
  input  logic          last_iteration_i,

  input  opcodes_t      is_i,
  input  opcodes_t      issue_i,
  input  operands_t     operand_i,
  input  pc_t           pc_i,
  input  logic          enable_i,       // the ASIPs' clock enable
  input  logic          unsatisfied_i,  // a check of this sweep, on any ASIP
  output report_t       report_o,
  output logic          starved_o,      // a beat waits, and the check node has nothing to do
  output logic          unsatisfied_o,
  output logic          deciding_o,
  output logic          fault_o,

  input  table_row_t    rows_i,       // location memory
  output table_access_t table_access_o,
  input  logic          available_i,
  input  location_t     location_i,
  output prior_read_t   poll_o,       // extrinsic memory
  input  token_t        token_i,
  input  logic          clash_i,
  output slot_read_t    slot_read_o,  // channel memory
  input  slot_values_t  slot_i,
  output held_write_t   held_write_o,
  output keep_access_t  keep_access_o,  // window buffer
  input  metrics_t      kept_i,
  output contests_t     alpha_contests_o,  // kernels
  input  pairs_t        alpha_pairs_i,
  input  winner_t       least_i,
  output contests_t     beta_contests_o,
  input  winners_t      beta_winners_i,

  input  logic          can_send_i,
  output direct_t       direct_o,
  output edge_trace_t   trace_o
);
  // ---------------------------------------------------------------- Stage 0: issue

  shape_t     shape;
  logic       begins, beat, under_way, phase, last_use, read_entry, has_stop, has_room;
  logic       first_sweep, blocked, idle;
  logic [1:0] pass;
  table_row_t first_row;
  offset_t    beats, step;
  stop_t      stop;
  variable_t  variable;
  stop_op_t   op;
  posterior_t posterior;

  assign shape = config_i.shape;

  udec_edge_walker u_walker (
    .clk_i,
    .rst_ni,
    .new_frame_i,
    .homes_i    (shape.sub_block),
    .edges_i    (config_i.edges),
    .rows_i,
    .rule_i     (config_i.rule),
    .soft_i     (config_i.soft_output),
    .last_iteration_i,
    .is_i,
    .issue_i,
    .operand_i,
    .pc_i,
    .can_beat_i (enable_i && !blocked),
    .busy_i     (!idle),
    .unsatisfied_i,
    .report_o,
    .under_way_o(under_way),
    .first_sweep_o(first_sweep),
    .begin_o    (begins),
    .first_row_o(first_row),
    .beats_o    (beats),
    .pass_o     (pass),
    .phase_o    (phase),
    .last_use_o (last_use),
    .beat_o     (beat),
    .stop_i     (stop),
    .variable_i (variable),
    .step_o     (step),
    .op_o       (op),
    .posterior_o(posterior)
  );

  udec_stop_reader u_reader (
    .clk_i,
    .clear_i   (!rst_ni || new_frame_i),
    .edges_i   (config_i.edges),
    .begin_i   (begins),
    .beats_i   (beats),
    .pass_i    (pass),
    .phase_i   (phase),
    .read_o    (read_entry),
    .available_i,
    .location_i,
    .poll_o,
    .token_i,
    .clash_i,
    .valid_o   (has_stop),
    .stop_o    (stop),
    .variable_o(variable),
    .take_i    (beat)
  );

  // A stop's message must be stored before the next sweep reads it. A good table's tokens see to
  // that, but a bad one could read what an earlier frame left. So a stop waits while a whole
  // sweep's checks are in the check node, which holds fewer than 15.
  logic [3:0] sweep_checks_q, open_checks_q;
  logic       has_message, ends_check, check_left, too_early;

  assign has_message = pass == PASS_SWEEP && stop.checked && !first_sweep;
  assign ends_check  = op.valid && op.ends_check;
  assign too_early   = has_message && stop.used && open_checks_q + 4'(ends_check) >= sweep_checks_q;

  always_ff @(posedge clk_i) begin
    open_checks_q <= open_checks_q + 4'(ends_check) - 4'(check_left);
    if (ends_check && first_sweep && pass == PASS_SWEEP && !(&sweep_checks_q)) begin
      sweep_checks_q <= sweep_checks_q + 1'b1;
    end
    if (new_frame_i) {sweep_checks_q, open_checks_q} <= '0;
  end

  assign blocked        = under_way && !(has_stop && has_room && !too_early);
  assign starved_o      = is_i[OPCODE_BEAT] && blocked && idle;
  assign deciding_o     = beat && pass == PASS_DECIDE;
  assign table_access_o = {begins, first_row, read_entry, last_use};

  // ---------------------------------------------------------------- Stage 1: the check's input

  logic       injects, reads, injects_q, has_read_q;
  logic [1:0] field_q;
  held_t      stored;
  lambda_t    held, lambda;

  // A bit that the table has and the frame's LLRs do not reach is an erasure.
  assign injects = pass == PASS_INJECT;
  assign reads   = injects && step >> 2 < loaded_i || has_message;

  // The LLRs lie like decoder 0's, and the messages in both halves of each row.
  assign slot_read_o.valid = beat && reads;
  assign slot_read_o.slot  = slot_of(!injects, 1'b0, step >> 2);

  always_ff @(posedge clk_i) begin
    if (beat) {injects_q, has_read_q, field_q} <= {injects, reads, step[1:0]};
  end

  assign stored = slot_i[field_q*HeldW+:HeldW];
  assign held   = has_read_q ? LambdaW'($signed(stored)) : '0;
  assign lambda = injects_q ? held : LambdaW'($signed(posterior)) - held;

  logic       valid;
  route_t     route;
  held_t      message;
  posterior_t result;

  udec_check_node u_check_node (
    .clk_i,
    .rst_ni,
    .new_frame_i,
    .scale_i    (config_i.scale),
    .has_room_o (has_room),
    .idle_o     (idle),
    .op_i       (op),
    .lambda_i   (lambda),
    .unsatisfied_o,
    .new_sweep_i(issue_i[OPCODE_TALLY]),
    .fault_o,
    .alpha_contests_o,
    .alpha_pairs_i,
    .least_i,
    .beta_contests_o,
    .beta_winners_i,
    .keep_access_o,
    .kept_i,
    .can_send_i,
    .valid_o    (valid),
    .last_o     (check_left),
    .route_o    (route),
    .message_o  (message),
    .posterior_o(result)
  );

  // ---------------------------------------------------------------- Results

  soft_t   value;
  token_t  token;
  packet_t packet;

  udec_soft_clip #(.Width(PosteriorW)) u_clip (.value_i(result), .soft_o(value));

  // After a discarded sweep only the kept decision is right.
  assign token             = {route.phase, route.decision, result};
  assign packet.fresh      = route.fresh;
  assign packet.node       = route.node;
  assign packet.decoder    = !route.decides;
  assign packet.offset     = route.slot >> 1;
  assign packet.extrinsics = route.decides ? '0 : extrinsics_t'(token);
  assign packet.decisions  = route.decides ? decisions_t'({route.decision, value[SoftW-2:0]}) : '0;

  assign direct_o     = {valid, route.slot[0], packet};
  assign held_write_o = {valid && route.updates, route.step, message};
  assign trace_o      = {valid && route.updates, route.step, route.pc, message, result};

  logic unused_rest;
  assign unused_rest = ^{config_i, shape, value[SoftW-1]};
endmodule
