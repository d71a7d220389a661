// All that an ASIP adds for convolutional codes. It borrows the turbo mode's memories and both
// kernels. Stages count from the cycle of issue, and then from each beat of that symbol:
//
//   stage   1             2, 3      4                5                      6
//           read a step   gather    branch metrics   add, compare, select   keep the survivors
module udec_viterbi_unit
  import udec_pkg::*;
  import udec_config_pkg::*;
  import udec_trellis_pkg::*;
  import udec_viterbi_pkg::*;
(
  input  logic             clk_i,
  input  logic             rst_ni,
  input  logic             new_frame_i,  // of any mode
  input  convolution_t     code_i,
  input  block_step_t      length_i,
  input  block_t           block_i,

  input  opcodes_t         is_i,
  input  opcodes_t         issue_i,
  input  pc_t              pc_i,
  output report_t          report_o,

  output slot_read_t       slot_read_o,        // channel memory
  input  slot_llrs_t       llrs_i,
  output beat_feed_t       beat_feed_o,        // kernels
  output state_feed_t      state_feed_o,
  input  metric_t          alpha_best_i[NumUnits],
  input  choices_t         alpha_choices_i,
  input  metric_t          beta_best_i[NumUnits],
  input  choices_t         beta_choices_i,
  output keep_access_t     keep_access_o,      // window buffer
  input  metrics_t         kept_i,
  output survivor_access_t survivor_access_o,  // extrinsic memory
  input  survivors_t       survivors_i,
  output bits_write_t      bits_write_o,       // decision memory

  output survivor_trace_t  trace_o
);
  beat_op_t   op1, op4, op5_q, op6_q;
  logic       odd, forced, trace, fed, traced_all, selected_all;
  logic [1:0] forced4, forced5_q;
  offset_t    traced;

  udec_block_walker u_walker (
    .clk_i,
    .rst_ni,
    .new_frame_i,
    .code_i,
    .length_i,
    .block_i,
    .is_i,
    .issue_i,
    .pc_i,
    .fed_i   (fed),
    .idle_i  (selected_all && traced_all),
    .report_o,
    .op_o    (op1),
    .read_o  (slot_read_o),
    .odd_o   (odd),
    .forced_o(forced),
    .trace_o (trace),
    .traced_o(traced)
  );

  udec_beat_feeder u_feeder (
    .clk_i,
    .rst_ni,
    .code_i,
    .op_i    (op1),
    .read_i  (slot_read_o.valid),
    .odd_i   (odd),
    .forced_i(forced),
    .llrs_i,
    .idle_o  (fed),
    .op_o    (op4),
    .forced_o(forced4),
    .feed_o  (beat_feed_o)
  );

  assign selected_all = fed && !op5_q.valid && !op6_q.valid;

  // ---------------------------------------------------------------- Stage 5

  metric_t         best[KernelStates];
  kernel_metrics_t next;
  beat_survivors_t survivors_q;
  logic            opens;

  for (genvar state = 0; state < KernelStates; state++) begin : g_state
    localparam int Unit = state / 8 * 4 + state % 4;

    assign best[state] = state / 4 % 2 == 1 ? beta_best_i[Unit] : alpha_best_i[Unit];
  end

  assign opens = op4.valid && op4.opens && op4.beat == '0;

  udec_metric_loop u_loop (
    .clk_i,
    .deep_i   (is_deep(code_i.memory)),
    .restart_i(opens),
    .beat_i   (op5_q.valid),
    .best_i   (best),
    .next_o   (next),
    .keep_access_o,
    .kept_i
  );

  assign state_feed_o = {opens || op5_q.valid && op5_q.opens && !op5_q.last, op5_q.valid, forced5_q,
                         next};

  always_ff @(posedge clk_i) begin
    if (!selected_all) {op6_q, op5_q} <= {op5_q, op4};
    if (!rst_ni) {op6_q.valid, op5_q.valid} <= '0;

    forced5_q <= op4.valid ? forced4 : '0;
    if (op5_q.valid) begin
      survivors_q <= {beta_choices_i[15:8], alpha_choices_i[15:8], beta_choices_i[7:0],
                      alpha_choices_i[7:0]};
    end
  end

  // ---------------------------------------------------------------- Stage 6, and back

  udec_traceback u_traceback (
    .clk_i,
    .rst_ni,
    .memory_i   (code_i.memory),
    .decided_i  (block_i.decided),
    .restart_i  (opens),
    .keep_i     (op6_q.valid && op6_q.kept),
    .quarter_i  (op6_q.beat[1:0]),
    .survivors_i(survivors_q),
    .trace_i    (trace),
    .symbol_i   (traced),
    .access_o   (survivor_access_o),
    .row_i      (survivors_i),
    .bits_o     (bits_write_o),
    .idle_o     (traced_all)
  );

  assign trace_o = {op6_q.valid, op6_q.symbol, op6_q.beat, op6_q.pc, survivors_q};

  logic unused_flags;
  assign unused_flags = op6_q.last ^ op6_q.opens;
endmodule
