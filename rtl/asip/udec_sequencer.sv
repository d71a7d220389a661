// Flow control: issues at most one instruction a cycle, and is the only stage that ever stalls.
// A branch and a skipped loop each leave one bubble.
// An illegal instruction still issues, but is the last.
module udec_sequencer
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
(
  input  logic           clk_i,
  input  logic           rst_ni,
  input  program_write_t program_write_i,
  input  program_t       program_i,

  input  logic           next_ldpc_i,    // steady in the cycle before start_i, like the next two
  input  logic           next_any_matrix_i,
  input  logic           next_viterbi_i,
  input  logic           new_frame_i,    // for every ASIP, with or before start_i
  input  logic           start_i,
  input  logic           abort_i,
  input  logic           proceed_i,
  input  logic           drained_i,      // all work has left the pipelines
  output logic           parked_o,       // halted or at a barrier, and drained
  output logic           halted_o,
  output logic           fault_o,        // halted by an illegal instruction
  output logic [7:0]     iterations_o,
  output logic           last_iteration_o,  // or later
  output logic           passed_o,       // as last judged, in this iteration

  input  logic           ldpc_i,
  input  logic           any_matrix_i,
  input  logic           viterbi_i,
  input  logic           shuffled_i,
  input  rule_t          rule_i,
  input  logic [7:0]     iterations_i,
  input  logic           checking_i,
  input  logic           verdict_i,
  input  report_t        report_i,       // of this mode's unit

  output opcodes_t       is_o,
  output opcodes_t       issue_o,        // is_o, in the cycle in which it leaves
  output operands_t      operand_o,
  output pc_t            pc_o
);
  decoded_t  next, now_q;
  operands_t operand;
  logic      running_q, stays, repeats, redirect, returns;
  pc_t       target, loop_first;

  udec_fetch u_fetch (
    .clk_i,
    .write_i     (program_write_i),
    .program_i,
    .restart_i   (!running_q && !start_i),
    .ldpc_i      (next_ldpc_i),
    .any_matrix_i(next_any_matrix_i),
    .viterbi_i   (next_viterbi_i),
    .redirect_i  (redirect),
    .target_i    (target),
    .advance_i   (!stays && !repeats),
    .returns_i   (returns),
    .first_i     (loop_first),
    .next_o      (next)
  );

  assign is_o      = now_q.is;
  assign operand   = now_q.operand;
  assign operand_o = operand;
  assign pc_o      = now_q.pc;

  localparam opcodes_t NeedChecker = opcodes_t'(1 << OPCODE_JUDGE | 1 << OPCODE_CHECK);

  opcodes_t barriers, blocked;

  assign barriers = opcodes_t'(1 << OPCODE_WAIT | 1 << OPCODE_EXCHANGE)
                  | opcodes_t'({rule_i.watched && !ldpc_i}) << OPCODE_CHECK
                  | opcodes_t'({rule_i.parity && any_matrix_i}) << OPCODE_JUDGE;
  assign blocked  = report_i.blocked | (proceed_i ? '0 : barriers)
                  | (checking_i ? NeedChecker : '0);
  assign issue_o  = is_o & ~blocked;
  assign stays    = |(is_o & blocked)
                 || is_o[OPCODE_WALK] && (report_i.backward > 1 || report_i.forward > 1);

  logic unused_rest;
  assign unused_rest = ^{rule_i, report_i};

  // ---------------------------------------------------------------- Operands

  logic taken, some_passes;

  assign last_iteration_o = iterations_o >= iterations_i - 1'b1;

  assign taken = operand[CONDITION_ALWAYS]
              || operand[CONDITION_SERIAL] && !ldpc_i && !any_matrix_i && !viterbi_i && !shuffled_i
              || operand[CONDITION_SHUFFLED] && shuffled_i
              || operand[CONDITION_LDPC] && (ldpc_i || any_matrix_i)
              || operand[CONDITION_PASSED] && passed_o
              || operand[CONDITION_NO_PARITY] && !rule_i.parity
              || operand[CONDITION_LAST] && report_i.last_window
                 && iterations_o == iterations_i - 1'b1;

  offset_t counts[NumOperands];

  assign counts[COUNT_ITERATIONS] = offset_t'(iterations_i);
  assign counts[COUNT_DECODERS]   = offset_t'(report_i.decoders);
  assign counts[COUNT_WINDOWS]    = report_i.windows;
  assign counts[COUNT_BACKWARD]   = report_i.backward;
  assign counts[COUNT_FORWARD]    = report_i.forward;
  assign counts[COUNT_BOTH]       = report_i.backward | report_i.forward;  // only to test for zero
  assign counts[COUNT_LAYERS]     = offset_t'(report_i.layers);
  assign counts[COUNT_ROUNDS]     = offset_t'(report_i.rounds);
  assign counts[COUNT_PASSES]     = offset_t'(report_i.passes);
  assign counts[COUNT_BEATS]      = report_i.beats;
  assign counts[COUNT_SLOTS]      = offset_t'(report_i.slots);
  assign counts[COUNT_EARLY]      = offset_t'(report_i.early);

  // Each count is tested for zero before the choice, since that steers the fetch.
  for (genvar i = 0; i < NumOperands; i++) begin : g_count
    offset_t chosen;
    logic    some;

    if (i == 0) begin : g_first
      assign {some, chosen} = operand[i] ? {counts[i] != '0, counts[i]} : '0;
    end else begin : g_later
      assign {some, chosen} = (operand[i] ? {counts[i] != '0, counts[i]} : '0)
                            | {g_count[i-1].some, g_count[i-1].chosen};
    end
  end

  offset_t passes;

  assign some_passes = g_count[NumOperands-1].some;
  assign passes      = !operand[COUNT_BOTH]                 ? g_count[NumOperands-1].chosen
                     : report_i.backward > report_i.forward ? report_i.backward
                     :                                        report_i.forward;

  // ---------------------------------------------------------------- Flow

  logic is_branch, skips, loops_full, at_loop_end, illegal, stops;

  udec_loop_stack u_loop_stack (
    .clk_i,
    .clear_i  (!running_q || is_o[OPCODE_BREAK] && taken),
    .valid_i  (now_q.valid),
    .pc_i     (pc_o),
    .stays_i  (stays),
    .push_i   (is_o[OPCODE_LOOP]),
    .skip_i   (skips),
    .last_i   (now_q.target),
    .passes_i (passes),
    .full_o   (loops_full),
    .at_end_o (at_loop_end),
    .repeats_o(repeats),
    .next_pc_i(next.pc),
    .returns_o(returns),
    .first_o  (loop_first)
  );

  assign is_branch = is_o[OPCODE_JUMP] || is_o[OPCODE_BREAK];
  assign skips     = is_o[OPCODE_LOOP] && !some_passes;
  assign redirect  = is_branch && taken || skips;
  assign target    = now_q.target + pc_t'(is_o[OPCODE_LOOP]);

  // The block-parallel engine takes the instructions of any-matrix mode, and none is a barrier.
  logic of_this_mode;
  assign of_this_mode = ldpc_i && !HasEngine ? now_q.ldpc
                      : ldpc_i || any_matrix_i ? now_q.any_matrix
                      : viterbi_i ? now_q.viterbi : now_q.turbo;

  assign illegal = now_q.valid && (!of_this_mode || report_i.out_of_turn
                                   || is_o[OPCODE_LOOP] && (loops_full || at_loop_end)
                                   || is_branch && at_loop_end);
  assign stops   = !rst_ni || !start_i && (!running_q || abort_i || illegal || is_o[OPCODE_HALT]);

  always_ff @(posedge clk_i) begin
    running_q <= !stops;
    halted_o  <= !running_q && !start_i && drained_i;
    parked_o  <= (running_q ? |(is_o & barriers) && !proceed_i : !start_i) && drained_i;

    if (!stays && !repeats) now_q <= next;
    if (stops || redirect && !stays) {now_q.valid, now_q.is} <= '0;

    if (new_frame_i) begin
      fault_o      <= 1'b0;
      iterations_o <= '0;
      passed_o     <= 1'b0;
    end else begin
      if (illegal) fault_o <= 1'b1;
      if (issue_o[OPCODE_JUDGE]) passed_o <= verdict_i;
      if (issue_o[OPCODE_TALLY]) {iterations_o, passed_o} <= {iterations_o + 1'b1, 1'b0};
    end
  end

`ifndef SYNTHESIS
  bit was_reset_q, live_q;  // a reset has come; it is over by more than a cycle

  logic       started_q, misnested_q;
  logic [2:0] fetching_q, fetched_q;  // the mode whose entry was chosen, one and two cycles ago

  always @(posedge clk_i) begin
    {was_reset_q, live_q} <= {was_reset_q || !rst_ni, was_reset_q && rst_ni};
    {started_q, misnested_q} <= {start_i, is_o[OPCODE_LOOP] & (loops_full | at_loop_end)};
    fetching_q <= {next_ldpc_i, {next_any_matrix_i, next_viterbi_i} & {2{!next_ldpc_i}}};
    fetched_q  <= fetching_q;

    if (rst_ni && was_reset_q && !live_q)
      assert (!running_q && is_o == '0 && drained_i)
        else $fatal(1, "%m: a program or its work outlives a reset");

    if (rst_ni && live_q) begin
      if (start_i || new_frame_i) assert (!running_q && drained_i)
        else $fatal(1, "%m: a frame starts on an ASIP that is still at work");
      if (started_q) assert ({ldpc_i, any_matrix_i, viterbi_i} == fetched_q)
        else $fatal(1, "%m: a frame starts with another mode's entry or configuration");
      if (proceed_i) assert ((!running_q || (is_o & barriers) != '0) && drained_i)
        else $fatal(1, "%m: a barrier is released that this ASIP has not reached");
      if (halted_o) assert (!running_q && drained_i)
        else $fatal(1, "%m: an ASIP says that it has halted while it is at work");
      if (misnested_q) assert (!running_q && fault_o)
        else $fatal(1, "%m: a program goes on after a loop that the stack cannot hold");
    end
  end
`endif
endmodule
