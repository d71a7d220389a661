// Keeps the ASIP's place in its table, and turns each `beat` into an op, a cycle after its issue.
module udec_edge_walker
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
  import udec_ldpc_pkg::*;
  import udec_table_pkg::*;
(
  input  logic         clk_i,
  input  logic         rst_ni,
  input  logic         new_frame_i,
  input  offset_t      homes_i,      // rows of LLRs
  input  offset_t      edges_i,
  input  table_row_t   rows_i,
  input  rule_t        rule_i,
  input  logic         soft_i,
  input  logic         last_iteration_i,

  input  opcodes_t     is_i,
  input  opcodes_t     issue_i,
  input  operands_t    operand_i,
  input  pc_t          pc_i,
  input  logic         can_beat_i,
  input  logic         busy_i,
  input  logic         unsatisfied_i,  // a check of this sweep, on any ASIP
  output report_t      report_o,
  output logic         under_way_o,  // a pass has beats left
  output logic         first_sweep_o,

  output logic         begin_o,      // a pass, with the next two
  output table_row_t   first_row_o,
  output offset_t      beats_o,
  output logic [1:0]   pass_o,       // from a cycle later, like the next two
  output logic         phase_o,
  output logic         last_use_o,

  output logic         beat_o,
  input  stop_t        stop_i,       // what this beat takes
  input  variable_t    variable_i,
  output offset_t      step_o,

  output stop_op_t     op_o,
  output posterior_t   posterior_o
);
  offset_t beats_q;
  logic    injected_q, swept_q, updated_q, decided_q, reported_q, at_limit_q;
  logic    inject, sweep, gather, decide, sweeping, forward_backward_q, tree_way_q;
  logic    out_of_turn, decided;

  assign inject   = issue_i[OPCODE_INJECT];
  assign sweep    = issue_i[OPCODE_SWEEP];
  assign gather   = issue_i[OPCODE_GATHER];
  assign decide   = issue_i[OPCODE_DECIDE];
  assign sweeping = pass_o == PASS_SWEEP || pass_o == PASS_GATHER;

  assign under_way_o = beats_q != '0;
  assign decided     = decided_q && !under_way_o;
  assign begin_o     = (inject || sweep || gather || decide) && !out_of_turn;
  assign beat_o      = issue_i[OPCODE_BEAT] && under_way_o;

  // Each of these would let stale memory, or a word that was not checked, reach the output.
  assign out_of_turn =
         is_i[OPCODE_INJECT] && injected_q
      || (is_i[OPCODE_SWEEP] || is_i[OPCODE_GATHER]) && (under_way_o || !injected_q || swept_q)
      || is_i[OPCODE_DECIDE] && (under_way_o || !injected_q || decided_q)
      || is_i[OPCODE_JUDGE] && rule_i.parity && (under_way_o || !swept_q)
      || is_i[OPCODE_TALLY] && (under_way_o || !updated_q)
      || is_i[OPCODE_HALT] && !decided;

  assign report_o.out_of_turn = out_of_turn;
  assign report_o.blocked     = opcodes_t'(!can_beat_i) << OPCODE_BEAT;
  assign report_o.busy        = busy_i;
  assign report_o.decided     = decided;
  assign report_o.satisfied   = !first_sweep_o && !unsatisfied_i;
  assign report_o.beats       = beats_q;
  assign report_o.slots       = {2'b00, !decided_q};
  assign report_o.early       = {2'b00, !decided_q && (rule_i.watched || rule_i.parity && soft_i)};

  assign {report_o.last_window, report_o.decoders, report_o.windows, report_o.backward} = '0;
  assign {report_o.forward, report_o.layers, report_o.rounds, report_o.passes}          = '0;

  logic unused_rest;
  assign unused_rest = ^{is_i, issue_i, operand_i, rule_i, stop_i.reported};

  // ---------------------------------------------------------------- Passes

  offset_t    llrs;
  table_row_t decisions_row;

  assign llrs          = homes_i << 2;
  assign decisions_row = TableRowW'(llrs) + TableRowW'(edges_i);
  assign first_row_o   = is_i[OPCODE_INJECT] ? '0
                       : is_i[OPCODE_DECIDE] ? decisions_row
                       :                       TableRowW'(llrs);
  assign beats_o       = is_i[OPCODE_INJECT] ? llrs
                       : is_i[OPCODE_DECIDE] ? OffsetW'(table_row_t'(rows_i - decisions_row))
                       :                       edges_i;

  always_ff @(posedge clk_i) begin
    if (begin_o) begin
      {beats_q, step_o} <= {beats_o, offset_t'(0)};
      phase_o           <= phase_o ^ sweeping;
      reported_q        <= reported_q || pass_o == PASS_DECIDE;
      pass_o            <= inject ? 2'(PASS_INJECT)
                         : sweep  ? 2'(PASS_SWEEP)
                         : gather ? 2'(PASS_GATHER)
                         :          2'(PASS_DECIDE);
      // With the parity stop, a gather follows the last iteration.
      last_use_o <= inject || sweep && last_iteration_i && !rule_i.parity || gather && at_limit_q;
    end
    if (beat_o) {beats_q, step_o} <= {beats_q - 1'b1, step_o + 1'b1};

    if (sweep) begin
      forward_backward_q <= CheckNodes[CHECK_NODE_FORWARD_BACKWARD]
                         && operand_i[CHECK_NODE_FORWARD_BACKWARD];
      tree_way_q         <= CheckNodes[CHECK_NODE_TREE_WAY] && operand_i[CHECK_NODE_TREE_WAY];
    end

    if (inject) injected_q <= 1'b1;
    if (sweep || gather) {swept_q, updated_q} <= {1'b1, sweep};
    if (decide) decided_q <= 1'b1;
    if (issue_i[OPCODE_TALLY]) begin
      {swept_q, updated_q, decided_q, first_sweep_o} <= '0;
      at_limit_q                                     <= last_iteration_i;
    end

    if (new_frame_i) begin
      {beats_q, injected_q, swept_q, updated_q, decided_q, reported_q, at_limit_q} <= '0;
      {first_sweep_o, phase_o, pass_o} <= {2'b11, 2'(PASS_INJECT)};
    end
  end

  // ---------------------------------------------------------------- The op

  // A bit's decision is its sign as it enters a sweep, and travels with it until the next.
  logic   takes_sign;
  route_t route;

  assign takes_sign = sweeping ? stop_i.first : !swept_q;

  assign route.updates  = pass_o == PASS_SWEEP && stop_i.checked;
  assign route.decides  = pass_o == PASS_DECIDE;
  assign route.fresh    = pass_o == PASS_DECIDE && !reported_q;
  assign route.phase    = phase_o ^ (sweeping && stop_i.last);
  assign route.decision = pass_o != PASS_INJECT
                       && (takes_sign ? variable_i.posterior[PosteriorW-1] : variable_i.decision);
  assign route.node     = stop_i.node;
  assign route.slot     = stop_i.slot;
  assign route.step     = step_o;
  assign route.pc       = pc_i;

  always_ff @(posedge clk_i) begin
    if (beat_o) begin
      op_o        <= {1'b1, !sweeping || stop_i.ends_check, sweeping && stop_i.checked,
                      route.updates && forward_backward_q, route.updates && tree_way_q, route};
      posterior_o <= variable_i.posterior;
    end
    op_o.valid <= rst_ni && beat_o && stop_i.used;
  end
endmodule
