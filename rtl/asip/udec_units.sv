// The modes' units. The one whose frame it is takes the instructions, and has the memories and the
// kernels; the others are still. To the rest of the ASIP they are one.
//
//   turbo        turbo unit -> datapath -> sender -> network
//   LDPC         layer unit -> ring, or lane unit <-> engine
//   any matrix   edge unit -> sender -> network
//   Viterbi      Viterbi unit
module udec_units
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
  import udec_frame_pkg::*;
  import udec_ldpc_pkg::*;
  import udec_engine_pkg::*;
  import udec_table_pkg::*;
  import udec_trellis_pkg::*;
  import udec_viterbi_pkg::*;
  import udec_access_pkg::*;
(
  input  logic                    clk_i,
  input  logic                    rst_ni,
  input  node_t                   node_i,

  // Loading.
  input  config_write_t           config_write_i,
  input  tail_write_t             tail_write_i,
  input  block_write_t            block_write_i,
  input  row_bus_t                row_bus_i,
  output row_load_t               row_load_o,

  // The frame.
  input  command_t                command_i,
  input  share_t                  next_share_i,    // with a start, like the next
  input  lifting_t                next_lifting_i,
  input  logic                    buffer_i,        // from the cycle after it, like the rest
  input  config_t                 config_i,
  input  share_t                  share_i,
  input  seed_t                   seed_i [2],
  input  steps_t                  steps_i[2],
  input  table_row_t              table_rows_i,

  // The sequencer.
  output logic                    start_o,         // this ASIP has a part in the frame
  input  opcodes_t                is_i,
  input  opcodes_t                issue_i,
  input  operands_t               operand_i,
  input  pc_t                     pc_i,
  input  logic                    last_iteration_i,
  output report_t                 report_o,

  // The scheduler and the checker: see udec_asip.
  output logic                    fault_o,
  output logic                    starved_o,
  output logic                    unsatisfied_o,
  output logic                    spoil_o,
  output logic                    undecided_o,
  output slot_mask_t              decided_slots_o,

  output request_t                request_o,
  input  reply_t                  reply_i,

  // The datapath: its trellis pipeline, its window buffer and its D-ACS units.
  output op_t                     op_o,
  output symbol_t                 symbol_o,
  output beat_feed_t              beat_feed_o,
  output state_feed_t             state_feed_o,
  output keep_access_t            keep_access_o,
  input  metrics_t                kept_i,
  output input_access_t           input_access_o,
  input  check_inputs_t           inputs_i,
  output logic                    compare_o,
  output contests_t               alpha_contests_o,
  output contests_t               beta_contests_o,
  input  pairs_t                  alpha_pairs_i,
  input  winners_t                alpha_winners_i,
  input  winners_t                beta_winners_i,
  input  metric_t                 alpha_best_i[NumUnits],
  input  metric_t                 beta_best_i [NumUnits],
  input  choices_t                alpha_choices_i,
  input  choices_t                beta_choices_i,

  // The sender, and the LDPC ring or engine.
  input  logic                    can_send_i,
  output node_t                   block_o [AddressLanes],
  output offset_t                 offset_o[AddressLanes],
  output logic [AddressLanes-1:0] bit_o,
  output direct_t                 direct_o,
  input  link_t                   link_i,
  output link_t                   link_o,
  output hub_request_t            hub_request_o,
  input  logic [OrdersW-1:0]      orders_i,
  output logic [AnswersW-1:0]     answers_o
);
  logic [NumModeUnits-1:0] in_charge;
  opcodes_t                issues[NumModeUnits];
  report_t                 reports[NumModeUnits];
  slot_llrs_t              llrs;

  assign in_charge = {config_i.viterbi, config_i.any_matrix, config_i.ldpc,
                      !config_i.viterbi && !config_i.any_matrix && !config_i.ldpc};

  for (genvar unit = 0; unit < NumModeUnits; unit++) begin : g_unit
    report_t so_far;

    assign issues[unit] = in_charge[unit] ? issue_i : '0;

    if (unit == 0) begin : g_first
      assign so_far = {$bits(report_t){in_charge[unit]}} & reports[unit];
    end else begin : g_later
      assign so_far = {$bits(report_t){in_charge[unit]}} & reports[unit] | g_unit[unit-1].so_far;
    end
  end

  for (genvar field = 0; field < NumFields; field++) begin : g_field
    assign llrs[field*ChannelW+:ChannelW] = reply_i.slot[field*HeldW+:ChannelW];
  end

  assign report_o = g_unit[NumModeUnits-1].so_far;

  // ---------------------------------------------------------------- Turbo

  logic          start_turbo;
  slot_read_t    symbol_read;
  prior_read_t   prior_read;
  table_access_t symbol_locations;

  assign start_turbo = HasTurbo && command_i.start && !command_i.start_viterbi
                    && !command_i.start_any_matrix && next_share_i.active;

  if (HasTurbo) begin : g_turbo
    udec_turbo_unit u_turbo_unit (
      .clk_i,
      .rst_ni,
      .load_buffer_i (config_write_i.buffer),
      .tail_write_i,
      .start_i       (start_turbo),
      .next_share_i,
      .buffer_i,
      .share_i,
      .shape_i       (config_i.shape),
      .window_i      (config_i.window),
      .seed_i,
      .steps_i,
      .last_iteration_i,
      .is_i,
      .issue_i       (issues[TurboUnit]),
      .pc_i,
      .enable_i      (command_i.enable),
      .can_send_i,
      .report_o      (reports[TurboUnit]),
      .slot_read_o   (symbol_read),
      .llrs_i        (llrs),
      .prior_read_o  (prior_read),
      .prior_i       (reply_i.prior),
      .table_access_o(symbol_locations),
      .location_i    (reply_i.location),
      .op_o,
      .symbol_o,
      .block_o,
      .offset_o,
      .bit_o
    );
  end else begin : g_no_turbo
    assign reports[TurboUnit] = '0;
    assign {symbol_read, prior_read, symbol_locations, op_o, symbol_o, bit_o} = '0;

    for (genvar lane = 0; lane < AddressLanes; lane++) begin : g_lane
      assign {block_o[lane], offset_o[lane]} = '0;
    end

    logic unused_turbo;
    assign unused_turbo = ^{tail_write_i, next_share_i, buffer_i, share_i, seed_i[0], seed_i[1],
                            steps_i[0], steps_i[1], last_iteration_i, can_send_i, llrs,
                            issues[TurboUnit]};
  end

  // ---------------------------------------------------------------- Quasi-cyclic LDPC

  logic             layers_deciding;
  variable_access_t variables;
  message_access_t  messages;
  decision_access_t decisions;
  contests_t        alpha_contests, beta_contests;
  layer_trace_t     layer_trace;
  // Only the trace port reads this, and without the engine it is constant.
  // verilator coverage_off
  lanes_trace_t     lanes_trace;
  // verilator coverage_on

  if (HasRing) begin : g_ldpc
    udec_layer_unit u_layer_unit (
      .clk_i,
      .rst_ni,
      .node_i,
      .config_write_i,
      .new_frame_i      (command_i.start_ldpc),
      .next_lifting_i,
      .buffer_i,
      .lifting_i        (config_i.matrix.lifting),
      .layers_i         (config_i.matrix.layers),
      .rule_i           (config_i.rule),
      .soft_i           (config_i.soft_output),
      .is_i,
      .issue_i          (issues[LayerUnit]),
      .pc_i,
      .report_o         (reports[LayerUnit]),
      .deciding_o       (layers_deciding),
      .decided_o        (decided_slots_o),
      .link_i,
      .link_o,
      .hub_request_o,
      .variable_access_o(variables),
      .variables_i      (reply_i.variables),
      .message_access_o (messages),
      .messages_i       (run_messages_t'(reply_i.wide)),
      .input_access_o,
      .inputs_i,
      .decision_access_o(decisions),
      .alpha_contests_o (alpha_contests),
      .alpha_winners_i,
      .beta_contests_o  (beta_contests),
      .beta_winners_i,
      .trace_o          (layer_trace)
    );
  end else begin : g_no_ring
    assign {alpha_contests, beta_contests, link_o, hub_request_o} = '0;
    assign {layers_deciding, decided_slots_o, layer_trace}        = '0;
  end

  if (HasEngine) begin : g_engine
    udec_lane_unit u_lane_unit (
      .clk_i,
      .rst_ni,
      .node_i,
      .new_frame_i      (command_i.start_ldpc),
      .config_i,
      .is_i,
      .issue_i          (issues[LayerUnit]),
      .pc_i,
      .report_o         (reports[LayerUnit]),
      .orders_i,
      .answers_o,
      .variable_access_o(variables),
      .variables_i      (reply_i.variables),
      .message_access_o (messages),
      .messages_i       (run_messages_t'(reply_i.wide)),
      .input_access_o,
      .inputs_i,
      .decision_access_o(decisions),
      .trace_o          (lanes_trace)
    );
  end else begin : g_no_engine
    assign {answers_o, lanes_trace} = '0;
  end

  if (!HasLdpc) begin : g_no_ldpc
    assign reports[LayerUnit]                               = '0;
    assign {variables, messages, decisions, input_access_o} = '0;
  end

  // ---------------------------------------------------------------- Any matrix

  logic          edges_deciding;
  slot_read_t    held_read;
  held_write_t   held_write;
  prior_read_t   poll;
  table_access_t stop_locations;
  keep_access_t  kept_inputs;
  contests_t     edge_alpha_contests, edge_beta_contests;
  edge_trace_t   edge_trace;

  if (HasAnyMatrix) begin : g_any_matrix
    udec_edge_unit u_edge_unit (
      .clk_i,
      .rst_ni,
      .new_frame_i     (command_i.start),
      .config_i,
      .loaded_i        (share_i.length),
      .last_iteration_i,
      .is_i,
      .issue_i         (issues[EdgeUnit]),
      .operand_i,
      .pc_i,
      .enable_i        (command_i.enable),
      .unsatisfied_i   (command_i.unsatisfied),
      .report_o        (reports[EdgeUnit]),
      .starved_o,
      .unsatisfied_o,
      .deciding_o      (edges_deciding),
      .fault_o,
      .rows_i          (table_rows_i),
      .table_access_o  (stop_locations),
      .available_i     (reply_i.available),
      .location_i      (reply_i.location),
      .poll_o          (poll),
      .token_i         (reply_i.token),
      .clash_i         (reply_i.clash),
      .slot_read_o     (held_read),
      .slot_i          (reply_i.slot),
      .held_write_o    (held_write),
      .keep_access_o   (kept_inputs),
      .kept_i,
      .alpha_contests_o(edge_alpha_contests),
      .alpha_pairs_i,
      .least_i         (alpha_winners_i[WinnerW-1:0]),
      .beta_contests_o (edge_beta_contests),
      .beta_winners_i,
      .can_send_i,
      .direct_o,
      .trace_o         (edge_trace)
    );
  end else begin : g_no_any_matrix
    assign reports[EdgeUnit] = '0;
    assign {held_read, held_write, poll, stop_locations, kept_inputs, direct_o, edge_trace} = '0;
    assign {starved_o, unsatisfied_o, edges_deciding, fault_o}                              = '0;
    assign {edge_alpha_contests, edge_beta_contests}                                        = '0;
  end

  // ---------------------------------------------------------------- Viterbi

  logic             start_viterbi;
  slot_read_t       step_read;
  survivor_access_t survivors;
  bits_write_t      bits;
  keep_access_t     kept_metrics;
  survivor_trace_t  survivor_trace;

  if (HasViterbi) begin : g_viterbi
    localparam int BeatW = $bits(beat_survivors_t);

    block_t     block;
    logic       has_block;
    survivors_t row;

    for (genvar i = 0; i < 4; i++) begin : g_quarter
      assign row[i*BeatW+:BeatW] = reply_i.wide[i*WideW/4+:BeatW];
    end

    udec_block_mem u_block_mem (
      .clk_i,
      .node_i,
      .load_buffer_i(config_write_i.buffer),
      .write_i      (block_write_i),
      .row_bus_i,
      .row_load_o,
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
      .is_i,
      .issue_i          (issues[ViterbiUnit]),
      .pc_i,
      .report_o         (reports[ViterbiUnit]),
      .slot_read_o      (step_read),
      .llrs_i           (llrs),
      .beat_feed_o,
      .state_feed_o,
      .alpha_best_i,
      .alpha_choices_i,
      .beta_best_i,
      .beta_choices_i,
      .keep_access_o    (kept_metrics),
      .kept_i,
      .survivor_access_o(survivors),
      .survivors_i      (row),
      .bits_write_o     (bits),
      .trace_o          (survivor_trace)
    );
  end else begin : g_no_viterbi
    assign reports[ViterbiUnit] = '0;
    assign {step_read, survivors, bits, kept_metrics, survivor_trace} = '0;
    assign {start_viterbi, row_load_o, beat_feed_o, state_feed_o}     = '0;
  end

  // ---------------------------------------------------------------- As one

  // Where two units share a port, one that is built in has it even in a third's frame.
  logic of_edges, of_viterbi, rows_of_viterbi;

  assign of_edges        = in_charge[EdgeUnit];
  assign of_viterbi      = in_charge[ViterbiUnit];
  assign rows_of_viterbi = HasViterbi && (!HasLdpc || of_viterbi);

  wide_access_t wide;

  assign wide = rows_of_viterbi
      ? {survivors.read, wide_row_t'(survivors.read_row), survivors.write,
         wide_row_t'(survivors.write_row), {4{(WideW / 4)'(survivors.data)}}}
      : {messages.read, wide_row_t'(messages.read_row), {4{messages.write}},
         wide_row_t'(messages.write_row), wide_word_t'(messages.data)};

  assign request_o.slot      = of_viterbi ? step_read : of_edges ? held_read : symbol_read;
  assign request_o.held      = held_write;
  assign request_o.variables = variables;
  assign request_o.prior     = of_edges ? poll : prior_read;
  assign request_o.wide      = wide;
  assign request_o.bits      = bits;
  assign request_o.decisions = decisions;
  assign request_o.locations = of_edges ? stop_locations : symbol_locations;

  assign keep_access_o = HasDeep && (!HasAnyMatrix || of_viterbi) ? kept_metrics : kept_inputs;
  assign start_o       = start_turbo || link_i.start || command_i.start_any_matrix || start_viterbi;
  assign spoil_o       = op_o.forward && op_o.decoder || layers_deciding || edges_deciding;

  // Only Tree-Way needs more than one of alpha's units, or three of beta's.
  localparam int AlphaBits = ContestW * (CheckNodes[CHECK_NODE_TREE_WAY] ? NumUnits : 1);
  localparam int BetaBits  = ContestW * 3;

  localparam contests_t AlphaEdges = contests_t'({AlphaBits{1'b1}});
  localparam contests_t BetaEdges  = contests_t'({BetaBits{1'b1}});

  logic of_edges_q;

  assign alpha_contests_o = of_edges_q ? edge_alpha_contests | alpha_contests & ~AlphaEdges
                                       : alpha_contests;
  assign beta_contests_o  = of_edges_q ? edge_beta_contests | beta_contests & ~BetaEdges
                                       : beta_contests;

  always_ff @(posedge clk_i) begin
    // These reach the kernels' loop, so they are copies that drive nothing else.
    {compare_o, of_edges_q} <= {HasRing && in_charge[LayerUnit] || of_edges, of_edges};

    undecided_o <= start_turbo || command_i.start_any_matrix
                || undecided_o && !report_o.decided && !command_i.start;
  end

  // The traces are for udec_asip_tracer, and the rest for units that a build may leave out.
  logic unused_rest;
  assign unused_rest = ^{layer_trace, lanes_trace, edge_trace, survivor_trace, orders_i,
                         node_i, config_write_i,
                         block_write_i, row_bus_i, command_i, next_lifting_i, config_i, link_i,
                         table_rows_i, operand_i, reply_i, kept_i, inputs_i, alpha_pairs_i,
                         alpha_winners_i, beta_winners_i, alpha_best_i[0], beta_best_i[0],
                         alpha_choices_i, beta_choices_i, issues[LayerUnit], issues[EdgeUnit],
                         issues[ViterbiUnit]};

`ifndef SYNTHESIS
  // The memories' ports, and their shapes, are shared on the promise that one unit has them all.
  bit was_reset_q, live_q;  // a reset has come; it is over by more than a cycle

  logic [NumModeUnits-1:0] users;

  assign users[TurboUnit]   = op_o.backward || op_o.lead_backward || op_o.fetch || op_o.forward;
  assign users[LayerUnit]   = variables.read || |variables.write || messages.read || messages.write
                           || input_access_o.read || input_access_o.write || decisions.write;
  assign users[EdgeUnit]    = poll.valid || held_read.valid || held_write.valid
                           || kept_inputs.read || kept_inputs.write;
  assign users[ViterbiUnit] = step_read.valid || survivors.read || |survivors.write || bits.valid
                           || kept_metrics.read;

  always @(posedge clk_i) begin
    {was_reset_q, live_q} <= {was_reset_q || !rst_ni, was_reset_q && rst_ni};

    if (rst_ni && live_q && users != '0)
      assert (users == in_charge)
        else $fatal(1, "%m: a unit uses the shared memories in another mode's frame");
  end
`endif
endmodule
