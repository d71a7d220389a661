// For each value of a symbol, the best whole path: the maximum over states of alpha + gamma + beta.
// best_o follows the paths by udec_pkg::BestLatency cycles.
// Sixteen states come as two eights.
//
// In mode 2 the alpha kernel adds beta and makes the first two levels of comparisons, in the cycle
// after its step.
module udec_posterior_tree
  import udec_build_pkg::*;
  import udec_pkg::*;
  import udec_trellis_pkg::*;
(
  input  logic    clk_i,
  input  logic    valid_i,
  input  logic    is_upper_i,        // of the two eights
  input  metric_t path_i[NumPaths],  // alpha + gamma, by {symbol, state}
  input  metric_t beta_i[NumPaths],

  output logic    lend_o,
  output metric_t lent_path_o[LentPaths],
  output metric_t lent_beta_o[LentPaths],
  input  metric_t lent_best_i[NumUnits],

  output metric_t best_o[NumBranches]
);
  localparam int NumPairs = NumUnits / 2;
  localparam int Stages   = BestLatency - 1;  // before the last

  logic [Stages:1] valid_q, is_upper_q;

  always_ff @(posedge clk_i) begin
    valid_q    <= Stages'({valid_q, valid_i});
    is_upper_q <= Stages'({is_upper_q, is_upper_i});
  end

  assign lend_o = KernelMode == 2 && valid_q[1];

  for (genvar p = 0; p < LentPaths; p++) begin : g_path
    if (KernelMode == 2) begin : g_lent
      metric_t path_q, beta_q;

      always_ff @(posedge clk_i) if (valid_i) {path_q, beta_q} <= {path_i[p], beta_i[p]};

      assign lent_path_o[p] = path_q;
      assign lent_beta_o[p] = beta_q;
    end else begin : g_kept
      assign lent_path_o[p] = '0;
      assign lent_beta_o[p] = '0;
    end
  end

  for (genvar u = 0; u < NumBranches; u++) begin : g_symbol
    metric_t low_half, high_half, of_eight, of_sixteen, best_q;

    if (KernelMode == 2) begin : g_on_kernel
      always_ff @(posedge clk_i) begin
        if (lend_o) {high_half, low_half} <= {lent_best_i[2*u+1], lent_best_i[2*u]};
      end
    end else begin : g_own
      metric_t better[NumPairs], pair_0_q, pair_1_q, pair_2_q, pair_3_q;

      for (genvar p = 0; p < NumPairs; p++) begin : g_pair
        localparam int Even = u * NumUnits + 2 * p, Odd = Even + 1;

        udec_metric_max u_max (
          .a_i  (path_i[Even] + beta_i[Even]),
          .b_i  (path_i[Odd] + beta_i[Odd]),
          .max_o(better[p])
        );
      end

      always_ff @(posedge clk_i) begin
        if (valid_i) begin
          {pair_3_q, pair_2_q, pair_1_q, pair_0_q} <= {better[3], better[2], better[1], better[0]};
        end
      end

      udec_metric_max u_low  (.a_i(pair_0_q), .b_i(pair_1_q), .max_o(low_half));
      udec_metric_max u_high (.a_i(pair_2_q), .b_i(pair_3_q), .max_o(high_half));

      logic unused_lent;
      assign unused_lent = ^lent_best_i[u];
    end

    udec_metric_max u_eight   (.a_i(low_half), .b_i(high_half), .max_o(of_eight));
    udec_metric_max u_sixteen (.a_i(best_q),   .b_i(of_eight),  .max_o(of_sixteen));

    always_ff @(posedge clk_i) begin
      if (valid_q[Stages]) best_q <= is_upper_q[Stages] ? of_sixteen : of_eight;
    end

    assign best_o[u] = best_q;
  end
endmodule
