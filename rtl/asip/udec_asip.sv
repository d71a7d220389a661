// One processor: it runs the program on its share of the frame, from its own memories.
//
//   sequencer -> the frame's unit <-> memories
//                                 <-> datapath -> sender -> network
module udec_asip
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
  import udec_frame_pkg::*;
  import udec_ldpc_pkg::*;
  import udec_engine_pkg::*;
  import udec_decision_pkg::*;
  import udec_table_pkg::*;
  import udec_trellis_pkg::*;
  import udec_viterbi_pkg::*;
  import udec_access_pkg::*;
(
`ifdef UDEC_TRACE
  // verilator coverage_off
  output udec_trace_pkg::asip_trace_t trace_o,
  // verilator coverage_on
`endif
  input  logic                 clk_i,
  input  logic                 rst_ni,
  input  node_t                node_i,

  // Loading, into the buffer that config_bus_i names.
  input  program_write_t       program_write_i,
  input  config_write_t        config_bus_i,
  input  share_write_t         share_write_i[LoadSymbols],
  input  channel_write_t       channel_write_i[LoadWrites],
  input  tail_write_t          tail_write_i,
  input  run_load_t            run_load_i,
  input  block_write_t         block_write_i,
  input  row_bus_t             row_bus_i,
  input  wipe_t                wipe_i,

  // The location memory.
  input  table_write_t         table_write_i,
  input  table_view_t          table_view_i,
  output logic                 released_o,

  // Decoding; program_i is steady from the cycle before a start until every ASIP has halted.
  input  program_t             program_i,
  input  command_t             command_i,
  input  lifting_t             next_lifting_i,  // with a start
  input  logic                 buffer_i,        // from the cycle after it, like the next two
  input  config_t              config_i,
  input  steps_t               steps_i[2],
  output logic                 parked_o,
  output logic                 halted_o,
  output logic                 fault_o,
  output logic                 starved_o,  // waits for a token, with nothing else to do
  output logic                 unsatisfied_o,
  output logic                 repeated_o,
  output logic [7:0]           iterations_o,
  output logic                 passed_o,
  output logic                 check_o,  // asks for the checker
  output logic                 spoil_o,  // is about to replace a decision
  output logic                 undecided_o,      // has yet to send some decision for the first time
  output slot_mask_t           decided_slots_o,  // on the ring, where none is sent

  // The LDPC ring. Its frames start by way of link_i, so that each ASIP follows the one before.
  input  link_t                link_i,
  output link_t                link_o,
  output hub_request_t         hub_request_o,

  // Or the block-parallel engine.
  input  logic [OrdersW-1:0]   orders_i,
  output logic [AnswersW-1:0]  answers_o,

  // The alpha/beta ring. An ASIP drives zeros, except in an exchange.
  output logic                 ring_first_o,
  output logic                 ring_last_o,
  output metrics_t             ring_alpha_o,
  output metrics_t             ring_beta_o,
  input  metrics_t             ring_alpha_i,
  input  metrics_t             ring_beta_i,

  // The network.
  output logic [NumPlanes-1:0] send_valid_o,
  output packet_t              send_o[NumPlanes],
  input  logic [NumPlanes-1:0] send_ready_i,
  input  logic [NumPlanes-1:0] receive_valid_i,
  input  packet_t              receive_i[NumPlanes],
  input  decision_write_t      decided_i[NumPlanes],

  // Unloading.
  input  decision_read_t       decision_read_i,
  output run_decisions_t       decisions_o
);
  // ---------------------------------------------------------------- Its share of the frame

  shape_t        shape;
  share_t        share, next_share;
  seed_t         seed[2];
  config_write_t config_write;

  udec_config_filter u_config_filter (.node_i, .bus_i(config_bus_i), .write_o(config_write));

  udec_share_mem u_share_mem (
    .clk_i,
    .node_i,
    .load_buffer_i(config_write.buffer),
    .forget_i     (config_write.valid),
    .write_i      (share_write_i),
    .start_i      (command_i.start),
    .next_buffer_i(command_i.next_buffer),
    .next_share_o (next_share),
    .buffer_i,
    .share_o      (share),
    .seed_o       (seed)
  );

  assign shape        = config_i.shape;
  assign ring_first_o = share.first;
  assign ring_last_o  = share.last;

  // ---------------------------------------------------------------- Stage 0: issue

  opcodes_t  is, issue;
  operands_t operand;
  pc_t       pc;
  report_t   report;
  logic      start, awaits_link_q, can_send, sent_all, last_iteration, starved;
  logic      illegal, table_fault, unit_fault, give_up, checking, holds, on_engine;

  always_ff @(posedge clk_i) begin
    awaits_link_q <= rst_ni && (command_i.start_ldpc || awaits_link_q) && !link_i.start;
    starved_o     <= config_i.any_matrix && starved && sent_all;
  end

  assign {give_up, checking, holds} =
      config_i.ldpc ? {link_i.give_up, link_i.checking, link_i.holds}
                    : {command_i.give_up, command_i.checking, command_i.holds};

  // The engine judges every stop rule itself.
  assign on_engine = HasEngine && config_i.ldpc;
  assign fault_o   = illegal || table_fault || unit_fault;
  assign check_o   = issue[OPCODE_CHECK] && config_i.rule.watched && !on_engine;

  udec_sequencer u_sequencer (
    .clk_i,
    .rst_ni,
    .program_write_i,
    .program_i,
    .next_ldpc_i      (command_i.start_ldpc || awaits_link_q || command_i.next_ldpc),
    .next_any_matrix_i(command_i.next_any_matrix),
    .next_viterbi_i   (command_i.next_viterbi),
    .new_frame_i      (command_i.start),
    .start_i          (start),
    .abort_i          (give_up || table_fault),
    .proceed_i        (command_i.proceed),
    .drained_i        (sent_all && !report.busy),
    .parked_o,
    .halted_o,
    .fault_o          (illegal),
    .iterations_o,
    .last_iteration_o (last_iteration),
    .passed_o,
    .ldpc_i           (config_i.ldpc),
    .any_matrix_i     (config_i.any_matrix),
    .viterbi_i        (config_i.viterbi),
    .shuffled_i       (shape.shuffled),
    .rule_i           (config_i.rule),
    .iterations_i     (config_i.iterations),
    .checking_i       (checking),
    .verdict_i        (config_i.rule.parity || on_engine ? report.satisfied : holds),
    .report_i         (report),
    .is_o             (is),
    .issue_o          (issue),
    .operand_o        (operand),
    .pc_o             (pc)
  );

  // ---------------------------------------------------------------- Stages 1 to 3: read

  row_load_t               row_load;
  request_t                request;
  reply_t                  reply;
  op_t                     op;
  symbol_t                 symbol;
  beat_feed_t              beat_feed;
  state_feed_t             state_feed;
  keep_access_t            keep_access;
  metrics_t                kept;
  input_access_t           input_access;
  check_inputs_t           inputs;
  logic                    compare;
  contests_t               alpha_contests, beta_contests;
  pairs_t                  alpha_pairs;
  winners_t                alpha_winners, beta_winners;
  metric_t                 alpha_best[NumUnits], beta_best[NumUnits];
  choices_t                alpha_choices, beta_choices;
  node_t                   to_block [AddressLanes];
  offset_t                 to_offset[AddressLanes];
  logic [AddressLanes-1:0] to_bit;
  direct_t                 direct;

  udec_units u_units (
    .clk_i,
    .rst_ni,
    .node_i,
    .config_write_i  (config_write),
    .tail_write_i,
    .block_write_i,
    .row_bus_i,
    .row_load_o      (row_load),
    .command_i,
    .next_share_i    (next_share),
    .next_lifting_i,
    .buffer_i,
    .config_i,
    .share_i         (share),
    .seed_i          (seed),
    .steps_i,
    .table_rows_i    (table_view_i.rows),
    .start_o         (start),
    .is_i            (is),
    .issue_i         (issue),
    .operand_i       (operand),
    .pc_i            (pc),
    .last_iteration_i(last_iteration),
    .report_o        (report),
    .fault_o         (unit_fault),
    .starved_o       (starved),
    .unsatisfied_o,
    .spoil_o,
    .undecided_o,
    .decided_slots_o,
    .request_o       (request),
    .reply_i         (reply),
    .op_o            (op),
    .symbol_o        (symbol),
    .beat_feed_o     (beat_feed),
    .state_feed_o    (state_feed),
    .keep_access_o   (keep_access),
    .kept_i          (kept),
    .input_access_o  (input_access),
    .inputs_i        (inputs),
    .compare_o       (compare),
    .alpha_contests_o(alpha_contests),
    .beta_contests_o (beta_contests),
    .alpha_pairs_i   (alpha_pairs),
    .alpha_winners_i (alpha_winners),
    .beta_winners_i  (beta_winners),
    .alpha_best_i    (alpha_best),
    .beta_best_i     (beta_best),
    .alpha_choices_i (alpha_choices),
    .beta_choices_i  (beta_choices),
    .can_send_i      (can_send),
    .block_o         (to_block),
    .offset_o        (to_offset),
    .bit_o           (to_bit),
    .direct_o        (direct),
    .link_i,
    .link_o,
    .hub_request_o,
    .orders_i,
    .answers_o
  );

  udec_memories u_memories (
    .clk_i,
    .node_i,
    .load_buffer_i(config_bus_i.buffer),
    .channel_write_i,
    .run_load_i,
    .row_load_i   (row_load),
    .wipe_i,
    .table_write_i,
    .new_frame_i  (command_i.start),
    .buffer_i,
    .halted_i     (halted_o),
    .any_matrix_i (config_i.any_matrix),
    .shape_i      (shape),
    .table_view_i,
    .released_o,
    .fault_o      (table_fault),
    .repeated_o,
    .request_i    (request),
    .reply_o      (reply),
    .receive_valid_i,
    .receive_i,
    .decided_i,
    .decision_read_i,
    .decisions_o
  );

  // ---------------------------------------------------------------- Stages 2 to 10: compute

  trace_t step;

  udec_datapath u_datapath (
    .clk_i,
    .rst_ni,
    .shape_i         (shape),
    .trellis_i       (config_i.trellis),
    .scale_i         (config_i.scale),
    .swap_i          (share.odd ? {config_i.swap[0], config_i.swap[1]} : config_i.swap),
    .known_start_i   (share.first && !shape.double_binary),
    .known_end_i     (share.last && !shape.double_binary),
    .op_i            (op),
    .symbol_i        (symbol),
    .ring_alpha_i,
    .ring_beta_i,
    .ring_alpha_o,
    .ring_beta_o,
    .result_o        (step),
    .viterbi_i       (config_i.viterbi),
    .beat_feed_i     (beat_feed),
    .state_feed_i    (state_feed),
    .alpha_best_o    (alpha_best),
    .alpha_choices_o (alpha_choices),
    .beta_best_o     (beta_best),
    .beta_choices_o  (beta_choices),
    .compare_i       (compare),
    .keep_access_i   (keep_access),
    .kept_o          (kept),
    .input_access_i  (input_access),
    .inputs_o        (inputs),
    .alpha_contests_i(alpha_contests),
    .alpha_pairs_o   (alpha_pairs),
    .alpha_winners_o (alpha_winners),
    .beta_contests_i (beta_contests),
    .beta_winners_o  (beta_winners)
  );

  // ---------------------------------------------------------------- Stage 11: send

  udec_sender u_sender (
    .clk_i,
    .rst_ni,
    .new_frame_i (command_i.start),
    .shape_i     (shape),
    .share_i     (share),
    .swap_i      (config_i.swap),
    .reserve_i   (op.forward),
    .can_send_o  (can_send),
    .sent_all_o  (sent_all),
    .result_i    (step),
    .block_i     (to_block),
    .offset_i    (to_offset),
    .bit_i       (to_bit),
    .direct_i    (direct),
    .send_valid_o,
    .send_o,
    .send_ready_i
  );

`ifdef UDEC_TRACE
  udec_asip_tracer u_tracer (
    .clk_i,
    .rst_ni,
    .config_write_i(config_write),
    .step_i        (step),
    .layer_i       (u_units.layer_trace),
    .lanes_i       (u_units.lanes_trace),
    .message_i     (u_units.edge_trace),
    .beat_i        (u_units.survivor_trace),
    .sends_i       (send_valid_o & send_ready_i),
    .send_i        (send_o),
    .receives_i    (receive_valid_i),
    .receive_i,
    .trace_o
  );
`endif

`ifndef SYNTHESIS
  bit   was_reset_q, live_q;  // a reset has come; it is over by more than a cycle
  logic turbo, loads;

  assign turbo = !config_i.ldpc && !config_i.any_matrix && !config_i.viterbi;
  assign loads = config_write.valid || wipe_i.valid || |tail_write_i.valid || run_load_i.valid
              || row_load.valid;

  always @(posedge clk_i) begin
    {was_reset_q, live_q} <= {was_reset_q || !rst_ni, was_reset_q && rst_ni};

    if (rst_ni && was_reset_q && !live_q)
      assert ({u_units.users, step.valid, send_valid_o, awaits_link_q, link_o.start} == '0)
        else $fatal(1, "%m: a unit's work outlives a reset");

    if (rst_ni && live_q) begin
      if (receive_valid_i != '0) assert (config_i.any_matrix || turbo && share.active)
        else $fatal(1, "%m: a packet reaches an ASIP that has no use for the network");
      if (loads && !halted_o) assert (config_bus_i.buffer != buffer_i)
        else $fatal(1, "%m: an ASIP decodes from the buffer that is loading");
      if (parked_o) assert (!op.forward && !step.valid && !direct.valid && send_valid_o == '0)
        else $fatal(1, "%m: an ASIP is parked with results yet to send");
    end
  end
`endif
endmodule
