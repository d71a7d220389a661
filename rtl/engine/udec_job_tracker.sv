// Turns the program's instructions into jobs for the engine, and keeps its verdicts. A job takes no
// beats: the program goes on at once, so the next sweep can be waiting when this one ends.
// Every ASIP has one, and they keep in step.
module udec_job_tracker
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
  import udec_engine_pkg::*;
(
  input  logic     clk_i,
  input  logic     rst_ni,
  input  logic     new_frame_i,
  input  rule_t    rule_i,
  input  logic     soft_i,

  input  opcodes_t is_i,
  input  opcodes_t issue_i,
  output report_t  report_o,

  output job_t     job_o,
  input  logic     taken_i,
  input  logic     busy_i,
  input  verdict_t verdict_i
);
  localparam opcodes_t Jobs =
      opcodes_t'(1 << OPCODE_SWEEP | 1 << OPCODE_GATHER | 1 << OPCODE_DECIDE);
  // A bank of signs must have its verdict before the sweep after the next `tally` replaces it.
  localparam opcodes_t NeedVerdict = opcodes_t'(1 << OPCODE_JUDGE | 1 << OPCODE_TALLY);

  logic       tallied_q, swept_q, checked_q, decided_q, bank_q;
  logic [1:0] known_q, holds_q;
  logic       has_rule, unchecked, awaited, sweep, decide;

  assign has_rule  = rule_i.parity || rule_i.watched;
  assign unchecked = tallied_q && rule_i.parity && !checked_q;
  assign awaited   = tallied_q && has_rule && !unchecked && !known_q[bank_q];
  assign sweep     = issue_i[OPCODE_SWEEP];
  assign decide    = issue_i[OPCODE_DECIDE];

  // Each of these would let stale memory, or a word that was not checked, reach the output.
  assign report_o.out_of_turn = is_i[OPCODE_SWEEP] && swept_q
                             || is_i[OPCODE_JUDGE] && unchecked
                             || is_i[OPCODE_TALLY] && !swept_q
                             || is_i[OPCODE_DECIDE] && (!tallied_q || decided_q)
                             || is_i[OPCODE_HALT] && !decided_q;

  assign report_o.blocked   = (job_o.valid ? Jobs : '0) | (awaited ? NeedVerdict : '0);
  assign report_o.busy      = job_o.valid || busy_i;
  assign report_o.satisfied = tallied_q && has_rule && holds_q[bank_q];
  assign report_o.slots     = {2'b00, !decided_q};

  // The discarded sweep of a frame that stops would spoil its soft values.
  assign report_o.early = {2'b00, soft_i && has_rule && !decided_q};

  assign {report_o.decided, report_o.last_window, report_o.decoders, report_o.windows} = '0;
  assign {report_o.backward, report_o.forward, report_o.layers, report_o.rounds}       = '0;
  assign {report_o.passes, report_o.beats}                                             = '0;

  logic checks, unused_rest;

  assign checks      = unchecked && (sweep || issue_i[OPCODE_GATHER]);
  assign unused_rest = ^{is_i, issue_i, rule_i};

  always_ff @(posedge clk_i) begin
    if (taken_i) job_o.valid <= 1'b0;
    if ((sweep || checks || decide) && !report_o.out_of_turn) begin
      job_o <= {1'b1, sweep, checks, decide, !tallied_q, bank_q};
    end

    if (verdict_i.valid) begin
      known_q[verdict_i.bank] <= 1'b1;
      holds_q[verdict_i.bank] <= verdict_i.holds;
    end
    if (sweep) {swept_q, known_q[!bank_q]} <= 2'b10;
    if (checks) checked_q <= 1'b1;
    if (decide) decided_q <= 1'b1;
    if (issue_i[OPCODE_TALLY]) begin
      {tallied_q, bank_q}             <= {1'b1, !bank_q};
      {swept_q, checked_q, decided_q} <= '0;
    end

    if (new_frame_i) {tallied_q, swept_q, checked_q, decided_q, bank_q} <= '0;
    if (!rst_ni) job_o.valid <= 1'b0;
  end
endmodule
