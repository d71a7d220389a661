// One processor: it runs the program on its share of the frame, from its own memories.
//
//   turbo        sequencer -> walker -> symbol store -> datapath -> sender -> network
//   LDPC         sequencer -> layer unit (on the same memories and D-ACS units) -> ring
//   any matrix   sequencer -> edge unit (likewise) -> sender -> network
//   Viterbi      sequencer -> Viterbi unit (likewise)
module udec_asip
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
  import udec_frame_pkg::*;
  import udec_ldpc_pkg::*;
  import udec_decision_pkg::*;
  import udec_table_pkg::*;
  import udec_trellis_pkg::*;
  import udec_viterbi_pkg::*;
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

  // Unloading.
  input  decision_read_t       decision_read_i,
  output run_decisions_t       decisions_o
);
  trace_t          step;
  layer_trace_t    layer_trace;
  edge_trace_t     edge_trace;
  survivor_trace_t survivor_trace;

  // ---------------------------------------------------------------- Its share of the frame

  shape_t        shape;
  share_t        share, next_share;
  seed_t         seed[2];
  logic          turbo, start_turbo, start_viterbi;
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

  assign start_turbo  = command_i.start && !command_i.start_viterbi && !command_i.start_any_matrix
                     && next_share.active;
  assign turbo        = !config_i.ldpc && !config_i.any_matrix && !config_i.viterbi;
  assign shape        = config_i.shape;
  assign ring_first_o = share.first;
  assign ring_last_o  = share.last;

  logic unused_by_asips;
  assign unused_by_asips = ^{config_i, config_write, command_i};

  // ---------------------------------------------------------------- Stage 0: issue

  logic [NumModeUnits-1:0] in_charge;
  opcodes_t                is, issue, issues[NumModeUnits];
  operands_t               operand;
  pc_t                     pc;
  report_t                 reports[NumModeUnits], report;

  assign in_charge = {config_i.viterbi, config_i.any_matrix, config_i.ldpc, turbo};

  for (genvar unit = 0; unit < NumModeUnits; unit++) begin : g_unit
    report_t so_far;

    assign issues[unit] = in_charge[unit] ? issue : '0;

    if (unit == 0) begin : g_first
      assign so_far = {$bits(report_t){in_charge[unit]}} & reports[unit];
    end else begin : g_later
      assign so_far = {$bits(report_t){in_charge[unit]}} & reports[unit] | g_unit[unit-1].so_far;
    end
  end

  assign report = g_unit[NumModeUnits-1].so_far;

  logic awaits_link_q, can_send, sent_all, last_iteration, illegal, table_fault, check_fault;
  logic layers_deciding, edges_deciding, edges_starved, give_up, checking, holds;
  op_t  op;

  always_ff @(posedge clk_i) begin
    undecided_o   <= start_turbo || command_i.start_any_matrix
                  || undecided_o && !report.decided && !command_i.start;
    awaits_link_q <= rst_ni && (command_i.start_ldpc || awaits_link_q) && !link_i.start;
    starved_o     <= config_i.any_matrix && edges_starved && sent_all;
  end

  assign give_up  = config_i.ldpc ? link_i.give_up : command_i.give_up;
  assign checking = config_i.ldpc ? link_i.checking : command_i.checking;
  assign holds    = config_i.ldpc ? link_i.holds : command_i.holds;
  assign fault_o  = illegal || table_fault || check_fault;
  assign check_o  = issue[OPCODE_CHECK] && config_i.rule.watched;
  assign spoil_o  = layers_deciding || edges_deciding || op.forward && op.decoder;

  udec_sequencer u_sequencer (
    .clk_i,
    .rst_ni,
    .program_write_i,
    .program_i,
    .next_ldpc_i      (command_i.start_ldpc || awaits_link_q || command_i.next_ldpc),
    .next_any_matrix_i(command_i.next_any_matrix),
    .next_viterbi_i   (command_i.next_viterbi),
    .new_frame_i      (command_i.start),
    .start_i          (start_turbo || start_viterbi || link_i.start || command_i.start_any_matrix),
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
    .verdict_i        (config_i.rule.parity ? report.satisfied : holds),
    .report_i         (report),
    .is_o             (is),
    .issue_o          (issue),
    .operand_o        (operand),
    .pc_o             (pc)
  );

  udec_walker u_walker (
    .clk_i,
    .rst_ni,
    .start_i         (start_turbo),
    .next_share_i    (next_share),
    .share_i         (share),
    .shape_i         (shape),
    .window_i        (config_i.window),
    .last_iteration_i(last_iteration),
    .is_i            (is),
    .issue_i         (issues[TurboUnit]),
    .pc_i            (pc),
    .enable_i        (command_i.enable),
    .can_send_i      (can_send),
    .report_o        (reports[TurboUnit]),
    .op_o            (op)
  );

  // ---------------------------------------------------------------- LDPC

  variable_access_t variable_access;
  message_access_t  message_access;
  input_access_t    input_access;
  decision_access_t decision_access;
  variables_t       variables;
  run_messages_t    messages;
  check_inputs_t    inputs;
  contests_t        alpha_contests, beta_contests;
  winners_t         alpha_winners, beta_winners;

  if (HasLdpc) begin : g_ldpc
    udec_layer_unit u_layer_unit (
      .clk_i,
      .rst_ni,
      .node_i,
      .config_write_i   (config_write),
      .new_frame_i      (command_i.start_ldpc),
      .next_lifting_i,
      .buffer_i,
      .lifting_i        (config_i.matrix.lifting),
      .layers_i         (config_i.matrix.layers),
      .rule_i           (config_i.rule),
      .soft_i           (config_i.soft_output),
      .is_i             (is),
      .issue_i          (issues[LayerUnit]),
      .pc_i             (pc),
      .report_o         (reports[LayerUnit]),
      .deciding_o       (layers_deciding),
      .decided_o        (decided_slots_o),
      .link_i,
      .link_o,
      .hub_request_o,
      .variable_access_o(variable_access),
      .variables_i      (variables),
      .message_access_o (message_access),
      .messages_i       (messages),
      .input_access_o   (input_access),
      .inputs_i         (inputs),
      .decision_access_o(decision_access),
      .alpha_contests_o (alpha_contests),
      .alpha_winners_i  (alpha_winners),
      .beta_contests_o  (beta_contests),
      .beta_winners_i   (beta_winners),
      .trace_o          (layer_trace)
    );
  end else begin : g_no_ldpc
    assign reports[LayerUnit] = '0;
    assign {variable_access, message_access, input_access, decision_access, decided_slots_o} = '0;
    assign {alpha_contests, beta_contests, link_o, hub_request_o, layer_trace, layers_deciding} = '0;

    logic unused_ldpc;
    assign unused_ldpc = ^{issues[LayerUnit], link_i, next_lifting_i, variables, messages, inputs,
                           alpha_winners, beta_winners};
  end

  // ---------------------------------------------------------------- Tables, and any matrix

  table_access_t symbol_access, stop_access;
  location_t     location;
  logic          available;

  if (HasTables) begin : g_tables
    logic released;

    udec_location_mem u_location_mem (
      .clk_i,
      .node_i,
      .write_i    (table_write_i),
      .new_frame_i(command_i.start),
      .view_i     (table_view_i),
      .access_i   (config_i.any_matrix ? stop_access : symbol_access),
      .location_o (location),
      .available_o(available),
      .released_o (released),
      .fault_o    (table_fault)
    );

    assign released_o = released || halted_o;
  end else begin : g_no_tables
    assign {location, available, released_o, table_fault} = '0;

    logic unused_tables;
    assign unused_tables = ^{table_write_i, table_view_i, symbol_access, stop_access};
  end

  poll_t        poll;
  token_t       token;
  logic         clash;
  held_access_t held_access;
  held_t        held;
  keep_access_t check_access;
  metrics_t     kept;
  contests_t    edge_alpha_contests, edge_beta_contests;
  pairs_t       alpha_pairs;
  direct_t      direct;

  if (HasAnyMatrix) begin : g_any_matrix
    udec_edge_unit u_edge_unit (
      .clk_i,
      .rst_ni,
      .new_frame_i     (command_i.start),
      .config_i,
      .loaded_i        (share.length),
      .last_iteration_i(last_iteration),
      .is_i            (is),
      .issue_i         (issues[EdgeUnit]),
      .operand_i       (operand),
      .pc_i            (pc),
      .enable_i        (command_i.enable),
      .unsatisfied_i   (command_i.unsatisfied),
      .report_o        (reports[EdgeUnit]),
      .starved_o       (edges_starved),
      .unsatisfied_o,
      .deciding_o      (edges_deciding),
      .fault_o         (check_fault),
      .rows_i          (table_view_i.rows),
      .table_access_o  (stop_access),
      .available_i     (available),
      .location_i      (location),
      .poll_o          (poll),
      .token_i         (token),
      .clash_i         (clash),
      .held_access_o   (held_access),
      .held_i          (held),
      .keep_access_o   (check_access),
      .kept_i          (kept),
      .alpha_contests_o(edge_alpha_contests),
      .alpha_pairs_i   (alpha_pairs),
      .least_i         (alpha_winners[WinnerW-1:0]),
      .beta_contests_o (edge_beta_contests),
      .beta_winners_i  (beta_winners),
      .can_send_i      (can_send),
      .direct_o        (direct),
      .trace_o         (edge_trace)
    );
  end else begin : g_no_any_matrix
    assign reports[EdgeUnit] = '0;
    assign {edges_starved, unsatisfied_o, edges_deciding, check_fault} = '0;
    assign {stop_access, poll, held_access, check_access, direct, edge_trace} = '0;
    assign {edge_alpha_contests, edge_beta_contests} = '0;

    logic unused_any_matrix;
    assign unused_any_matrix = ^{issues[EdgeUnit], available, token, clash, held, kept, operand,
                                 alpha_pairs};
  end

  // ---------------------------------------------------------------- Viterbi

  row_load_t        row_load;
  slot_read_t       slot_read;
  slot_llrs_t       slot_llrs;
  beat_feed_t       beat_feed;
  state_feed_t      state_feed;
  metric_t          alpha_best[NumUnits], beta_best[NumUnits];
  choices_t         alpha_choices, beta_choices;
  keep_access_t     metric_access;
  survivor_access_t survivor_access;
  survivors_t       survivors;
  bits_write_t      bits_write;

  if (HasViterbi) begin : g_viterbi
    block_t block;
    logic   has_block;

    udec_block_mem u_block_mem (
      .clk_i,
      .node_i,
      .load_buffer_i(config_bus_i.buffer),
      .write_i      (block_write_i),
      .row_bus_i,
      .row_load_o   (row_load),
      .next_buffer_i(command_i.next_buffer),
      .next_active_o(has_block),
      .buffer_i,
      .block_o      (block)
    );

    assign start_viterbi = command_i.start_viterbi && has_block;

    udec_viterbi_unit u_viterbi_unit (
      .clk_i,
      .rst_ni,
      .new_frame_i      (command_i.start),
      .code_i           (config_i.convolution),
      .length_i         (block_step_t'(config_i.length)),
      .block_i          (block),
      .is_i             (is),
      .issue_i          (issues[ViterbiUnit]),
      .pc_i             (pc),
      .report_o         (reports[ViterbiUnit]),
      .slot_read_o      (slot_read),
      .llrs_i           (slot_llrs),
      .beat_feed_o      (beat_feed),
      .state_feed_o     (state_feed),
      .alpha_best_i     (alpha_best),
      .alpha_choices_i  (alpha_choices),
      .beta_best_i      (beta_best),
      .beta_choices_i   (beta_choices),
      .keep_access_o    (metric_access),
      .kept_i           (kept),
      .survivor_access_o(survivor_access),
      .survivors_i      (survivors),
      .bits_write_o     (bits_write),
      .trace_o          (survivor_trace)
    );
  end else begin : g_no_viterbi
    assign reports[ViterbiUnit] = '0;
    assign {slot_read, beat_feed, state_feed, metric_access, survivor_access} = '0;
    assign {start_viterbi, row_load, bits_write, survivor_trace} = '0;

    logic unused_viterbi;
    assign unused_viterbi = ^{issues[ViterbiUnit], block_write_i, row_bus_i, slot_llrs, survivors,
                              alpha_best[0], beta_best[0], alpha_choices, beta_choices};
  end

  // ---------------------------------------------------------------- Stages 1 to 3: read

  symbol_t symbol;

  udec_symbol_store u_symbol_store (
    .clk_i,
    .node_i,
    .load_buffer_i    (config_bus_i.buffer),
    .channel_write_i,
    .tail_write_i,
    .run_load_i,
    .row_load_i       (row_load),
    .wipe_i,
    .new_frame_i      (command_i.start),
    .buffer_i,
    .any_matrix_i     (config_i.any_matrix),
    .shape_i          (shape),
    .receive_valid_i,
    .receive_i,
    .repeated_o,
    .fetch_i          (op.fetch),
    .read_i           (op.backward || op.lead_backward),
    .decoder_i        (op.decoder),
    .offset_i         (op.backward_offset),
    .odd_i            (share.odd ^ op.backward_offset[0]),
    .tail_i           (op.tail),
    .tail_end_i       (op.tail_end),
    .straddle_i       (op.straddle),
    .symbol_o         (symbol),
    .poll_i           (poll),
    .token_o          (token),
    .clash_o          (clash),
    .held_access_i    (held_access),
    .held_o           (held),
    .slot_read_i      (slot_read),
    .llrs_o           (slot_llrs),
    .survivor_access_i(survivor_access),
    .survivors_o      (survivors),
    .bits_write_i     (bits_write),
    .variable_access_i(variable_access),
    .variables_o      (variables),
    .message_access_i (message_access),
    .messages_o       (messages),
    .decision_access_i(decision_access),
    .decision_read_i,
    .decisions_o
  );

  // ---------------------------------------------------------------- Stages 2 to 10: compute

  // These reach the kernels' loop, so they are copies that drive nothing else.
  logic compare_q, of_edges_q;

  always_ff @(posedge clk_i) begin
    compare_q  <= config_i.ldpc || config_i.any_matrix;
    of_edges_q <= config_i.any_matrix;
  end

  // Only Tree-Way needs more than one of alpha's units, or three of beta's.
  localparam int AlphaBits = ContestW * (CheckNodes[CHECK_NODE_TREE_WAY] ? NumUnits : 1);
  localparam int BetaBits  = ContestW * 3;

  localparam contests_t AlphaEdges = contests_t'({AlphaBits{1'b1}});
  localparam contests_t BetaEdges  = contests_t'({BetaBits{1'b1}});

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
    .compare_i       (compare_q),
    .keep_access_i   (metric_access.read ? metric_access : check_access),
    .kept_o          (kept),
    .input_access_i  (input_access),
    .inputs_o        (inputs),
    .alpha_contests_i(of_edges_q ? edge_alpha_contests | alpha_contests & ~AlphaEdges
                                 : alpha_contests),
    .alpha_pairs_o   (alpha_pairs),
    .alpha_winners_o (alpha_winners),
    .beta_contests_i (of_edges_q ? edge_beta_contests | beta_contests & ~BetaEdges : beta_contests),
    .beta_winners_o  (beta_winners)
  );

  // ---------------------------------------------------------------- Stage 11: send

  node_t                   to_block [AddressLanes];
  offset_t                 to_offset[AddressLanes];
  logic [AddressLanes-1:0] to_bit;

  udec_addresser u_addresser (
    .clk_i,
    .rst_ni,
    .shape_i       (shape),
    .seed_i        (seed),
    .steps_i,
    .op_i          (op),
    .table_access_o(symbol_access),
    .location_i    (location),
    .block_o       (to_block),
    .offset_o      (to_offset),
    .bit_o         (to_bit)
  );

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
    .layer_i       (layer_trace),
    .message_i     (edge_trace),
    .beat_i        (survivor_trace),
    .sends_i       (send_valid_o & send_ready_i),
    .send_i        (send_o),
    .receives_i    (receive_valid_i),
    .receive_i,
    .trace_o
  );
`else
  logic unused_traces;
  assign unused_traces = ^{layer_trace, edge_trace, survivor_trace};
`endif

`ifndef SYNTHESIS
  // The memories' ports, and their shapes, are shared on the promise that one unit has them all.
  bit was_reset_q, live_q;  // a reset has come; it is over by more than a cycle

  logic [NumModeUnits-1:0] users;
  logic                    loads;

  assign users[TurboUnit]   = op.backward || op.lead_backward || op.fetch || op.forward || step.valid;
  assign users[LayerUnit]   = variable_access.read || |variable_access.write || message_access.read
                           || message_access.write || input_access.read || input_access.write
                           || decision_access.write;
  assign users[EdgeUnit]    = poll.valid || held_access.read || held_access.write
                           || check_access.read || check_access.write;
  assign users[ViterbiUnit] = slot_read.valid || survivor_access.read || survivor_access.write
                           || bits_write.valid || metric_access.read;

  assign loads = config_write.valid || wipe_i.valid || |tail_write_i.valid || run_load_i.valid
              || row_load.valid;

  always @(posedge clk_i) begin
    {was_reset_q, live_q} <= {was_reset_q || !rst_ni, was_reset_q && rst_ni};

    if (rst_ni && was_reset_q && !live_q)
      assert ({users, send_valid_o, awaits_link_q, link_o.start} == '0)
        else $fatal(1, "%m: a unit's work outlives a reset");

    if (rst_ni && live_q) begin
      if (users != '0) assert (users == in_charge)
        else $fatal(1, "%m: a unit uses the shared memories in another mode's frame");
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
