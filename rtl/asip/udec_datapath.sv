// The trellis pipeline: the two kernels, the window buffer between them, and the extrinsic unit.
// It never stalls. Stages count from the cycle of issue, stage 0:
//
//   stage      2, 3          4                    5                       6 on
//   backward                 branch metrics,      beta step,
//                            keep the symbol      keep beta
//   forward    read symbol   branch metrics,      alpha step,             extrinsics
//                            read beta            whole paths
module udec_datapath
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
  import udec_trellis_pkg::*;
  import udec_ldpc_pkg::*;
(
  input  logic          clk_i,
  input  logic          rst_ni,
  input  shape_t        shape_i,
  input  trellis_word_t trellis_i,
  input  scale_t        scale_i,
  input  logic [1:0]    swap_i,         // decoder 1's couples are swapped at even, and odd offsets
  input  logic          known_start_i,  // the sub-block begins a terminated trellis
  input  logic          known_end_i,    // or ends one

  input  op_t           op_i,           // stage 1
  input  symbol_t       symbol_i,       // stage 4, and until the next backward step's
  input  metrics_t      ring_alpha_i,   // see udec_boundaries
  input  metrics_t      ring_beta_i,
  output metrics_t      ring_alpha_o,
  output metrics_t      ring_beta_o,
  output trace_t        result_o,       // stage 5 + ExtrinsicLatency

  // In any other mode, its unit has the window buffer and the D-ACS units.
  input  logic          viterbi_i,
  input  beat_feed_t    beat_feed_i,
  input  state_feed_t   state_feed_i,
  output metric_t       alpha_best_o[NumUnits],
  output choices_t      alpha_choices_o,
  output metric_t       beta_best_o[NumUnits],
  output choices_t      beta_choices_o,
  input  logic          compare_i,
  input  keep_access_t  keep_access_i,
  output metrics_t      kept_o,
  input  input_access_t input_access_i,
  output check_inputs_t inputs_o,
  input  contests_t     alpha_contests_i,
  output pairs_t        alpha_pairs_o,
  output winners_t      alpha_winners_o,
  input  contests_t     beta_contests_i,
  output winners_t      beta_winners_o
);
  op_t op2_q, op3_q, op4_q, op5_q, kept;

  assign kept = rst_ni ? '1 : op_t'({OpPlaceW{1'b1}});

  always_ff @(posedge clk_i) begin
    {op5_q, op4_q, op3_q, op2_q} <= {op4_q, op3_q, op2_q, op_i} & {4{kept}};
  end

  logic unused_shape;
  assign unused_shape = ^shape_i;

  // ---------------------------------------------------------------- Window buffer

  symbol_t  read_symbol, kept_symbol_q;
  metrics_t alpha, beta, kept_beta;

  udec_window_buffer u_window_buffer (
    .clk_i,
    .couples_i       (shape_i.double_binary),
    .keep_symbol_i   (op4_q.backward && !op4_q.tail),
    .keep_symbol_at_i(op4_q.backward_entry),
    .symbol_i,
    .read_symbol_i   (op2_q.forward || op2_q.lead_forward),
    .read_symbol_at_i(op2_q.forward_entry),
    .symbol_o        (read_symbol),
    .keep_beta_i     (op5_q.backward && !op5_q.tail || keep_access_i.write),
    .keep_beta_at_i  (keep_access_i.write ? keep_access_i.write_at : op5_q.backward_entry),
    .beta_i          (keep_access_i.write ? keep_access_i.data : beta),
    .read_beta_i     (op4_q.forward || op4_q.lead_forward || keep_access_i.read),
    .read_beta_at_i  (keep_access_i.read ? keep_access_i.read_at : op4_q.forward_entry),
    .beta_o          (kept_beta),
    .access_i        (input_access_i),
    .inputs_o
  );

  assign kept_o = kept_beta;

  // A RAM's word comes too late for the branch metrics of the same cycle. Straight after a `turn`
  // it may be read as the last backward step writes it; but that step's symbol is still there.
  always_ff @(posedge clk_i) begin
    if (op3_q.forward || op3_q.lead_forward) begin
      kept_symbol_q <= op5_q.backward && op4_q.turn ? symbol_i : read_symbol;
    end
  end

  // ---------------------------------------------------------------- Recursions

  metrics_t boundary;
  metric_t  forward_sum[NumPaths], unused_backward_sum[NumPaths];

  udec_boundaries u_boundaries (
    .clk_i,
    .op3_i    (op3_q),
    .op4_i    (op4_q),
    .op5_i    (op5_q),
    .alpha_i  (alpha),
    .beta_i   (beta),
    .metrics_o(boundary),
    .ring_alpha_i,
    .ring_beta_i,
    .ring_alpha_o,
    .ring_beta_o
  );

  logic    sixteen, known, lend;
  terms_t  terms, unused_terms;
  label_t  upper, unused_upper;
  pairs_t  unused_pairs;
  metric_t path[LentPaths], path_beta[LentPaths];

  assign sixteen = MaxStates > 8 && shape_i.memory == 3'd4;

  // The kernels never load at once, so they can share the choice of what to load.
  assign known = op5_q.open ? known_end_i && op5_q.last_window : known_start_i;

  udec_recursion #(.Backward(1'b1)) u_beta (
    .clk_i,
    .new_trellis_i(op_i.clear),
    .couples_i    (shape_i.double_binary),
    .memory_i     (shape_i.memory),
    .trellis_i,
    .terms_o      (unused_terms),
    .upper_o      (unused_upper),
    .lead_symbol_i(op4_q.lead_backward),
    .step_symbol_i(op4_q.backward),
    .symbol_i,
    .lead_i       (op5_q.lead_backward),
    .step_i       (op5_q.backward),
    .load_i       (op5_q.open),
    .known_i      (known),
    .metrics_i    (boundary),
    .metrics_o    (beta),
    .sum_o        (unused_backward_sum),
    .best_o       (beta_best_o),
    .choices_o    (beta_choices_o),
    .viterbi_i,
    .beat_feed_i,
    .state_feed_i,
    .lend_i       (1'b0),
    .lent_state_i (path),
    .lent_branch_i(path_beta),
    .compare_i,
    .contests_i   (beta_contests_i),
    .pairs_o      (unused_pairs),
    .winners_o    (beta_winners_o)
  );

  udec_recursion #(.Backward(1'b0)) u_alpha (
    .clk_i,
    .new_trellis_i(op_i.clear),
    .couples_i    (shape_i.double_binary),
    .memory_i     (shape_i.memory),
    .trellis_i,
    .terms_o      (terms),
    .upper_o      (upper),
    .lead_symbol_i(op4_q.lead_forward),
    .step_symbol_i(op4_q.forward),
    .symbol_i     (kept_symbol_q),
    .lead_i       (op5_q.lead_forward),
    .step_i       (op5_q.forward),
    .load_i       (op5_q.rewind),
    .known_i      (known),
    .metrics_i    (boundary),
    .metrics_o    (alpha),
    .sum_o        (forward_sum),
    .best_o       (alpha_best_o),
    .choices_o    (alpha_choices_o),
    .viterbi_i,
    .beat_feed_i,
    .state_feed_i,
    .lend_i       (lend),
    .lent_state_i (path),
    .lent_branch_i(path_beta),
    .compare_i,
    .contests_i   (alpha_contests_i),
    .pairs_o      (alpha_pairs_o),
    .winners_o    (alpha_winners_o)
  );

  // ---------------------------------------------------------------- The best whole paths

  logic    has_paths, is_upper_q, couples_q;
  metric_t sorted[NumPaths], sorted_beta[NumPaths], best[NumBranches];

  assign has_paths = op5_q.forward || op5_q.lead_forward;

  // These begin a long path, so they are registers of their own. The enable keeps synthesis from
  // merging one with the kernels' copy.
  always_ff @(posedge clk_i) begin
    is_upper_q <= sixteen && op4_q.forward;
    if (op4_q.clear) couples_q <= shape_i.double_binary;
  end

  udec_path_sorter u_sorter (
    .couples_i (couples_q),
    .memory_i  (shape_i.memory),
    .terms_i   (terms),
    .upper_i   (upper),
    .is_upper_i(is_upper_q),
    .sum_i     (forward_sum),
    .beta_i    (kept_beta),
    .path_o    (sorted),
    .beta_o    (sorted_beta)
  );

  udec_posterior_tree u_tree (
    .clk_i,
    .valid_i    (has_paths),
    .is_upper_i (is_upper_q),
    .path_i     (sorted),
    .beta_i     (sorted_beta),
    .lend_o     (lend),
    .lent_path_o(path),
    .lent_beta_o(path_beta),
    .lent_best_i(alpha_best_o),
    .best_o     (best)
  );

  // ---------------------------------------------------------------- Extrinsics

  logic [NumExtrinsics*InfoW-1:0] info_q;
  always_ff @(posedge clk_i) if (op4_q.forward) info_q <= kept_symbol_q.info;

  logic        valid, decoder;
  offset_t     offset;
  pc_t         pc;
  extrinsics_t extrinsics;
  decisions_t  decisions;

  udec_extrinsic_unit u_extrinsic_unit (
    .clk_i,
    .rst_ni,
    .double_binary_i(shape_i.double_binary),
    .bit_level_i    (shape_i.bit_level),
    .scale_i,
    .valid_i        (op5_q.forward),
    .swapped_i      (swap_i[op5_q.forward_offset[0]]),
    .info_i         (info_q),
    .best_i         (best),
    .extrinsics_o   (extrinsics),
    .decisions_o    (decisions)
  );

  // Only monitors read the pc; synthesis drops it.
  udec_delay #(.Cycles(ExtrinsicLatency), .Width(1 + OffsetW + $bits(pc_t))) u_label_delay (
    .clk_i,
    .rst_ni,
    .valid_i(op5_q.forward),
    .data_i ({op5_q.decoder, op5_q.forward_offset, op5_q.pc}),
    .valid_o(valid),
    .data_o ({decoder, offset, pc})
  );

  assign result_o = {valid, decoder, offset, pc, extrinsics, decoder ? decisions : decisions_t'(0)};

`ifndef SYNTHESIS
  // Its later stages can outlast a frame that was given up, so they may meet the next one's unit.
  bit         was_reset_q;
  logic [2:0] writers, readers;

  assign writers = {op4_q.backward || op5_q.backward, keep_access_i.write, input_access_i.write};
  assign readers = {op2_q.forward || op2_q.lead_forward || op4_q.forward || op4_q.lead_forward,
                    keep_access_i.read, input_access_i.read};

  always @(posedge clk_i) begin
    if (!rst_ni) was_reset_q <= 1'b1;

    if (rst_ni && was_reset_q) begin
      if (writers != '0) assert ($onehot(writers))
        else $fatal(1, "%m: two units write the window buffer in one cycle");
      if (readers != '0) assert ($onehot(readers))
        else $fatal(1, "%m: two units read the window buffer in one cycle");
    end
  end
`endif
endmodule
