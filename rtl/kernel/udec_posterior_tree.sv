// For each value of a symbol, the best whole path: the maximum over states of alpha + gamma + beta.
// The forward kernel has already added alpha and gamma. beta_i follows sum_i by one cycle, and
// best_o by three.
module udec_posterior_tree
  import udec_pkg::*;
(
  input  logic       clk_i,
  input  logic [2:0] valid_i,  // of each stage, the first in bit 0
  input  metric_t    sum_i[NumStates*NumBranches],
  input  metrics_t   beta_i,
  output metric_t    best_o[NumBranches]
);
  localparam int NumPairs = NumStates / 2;

  for (genvar u = 0; u < NumBranches; u++) begin : g_symbol
    logic [NumPairs*MetricW-1:0] pairs_q;
    metrics_t                    sums_q;
    metric_t                     better[NumPairs], low_half, high_half, best, best_q;

    for (genvar p = 0; p < NumPairs; p++) begin : g_pair
      localparam int Even = 2 * p * MetricW, Odd = Even + MetricW;

      udec_metric_max u_max (
        .a_i  (sums_q[Even+:MetricW] + beta_i[Even+:MetricW]),
        .b_i  (sums_q[Odd+:MetricW] + beta_i[Odd+:MetricW]),
        .max_o(better[p])
      );
    end

    metric_t pair_0, pair_1, pair_2, pair_3;
    assign {pair_3, pair_2, pair_1, pair_0} = pairs_q;

    udec_metric_max u_low  (.a_i(pair_0),   .b_i(pair_1),    .max_o(low_half));
    udec_metric_max u_high (.a_i(pair_2),   .b_i(pair_3),    .max_o(high_half));
    udec_metric_max u_best (.a_i(low_half), .b_i(high_half), .max_o(best));

    always_ff @(posedge clk_i) begin
      if (valid_i[0]) begin
        for (int s = 0; s < NumStates; s++) sums_q[s*MetricW+:MetricW] <= sum_i[s*NumBranches+u];
      end
      if (valid_i[1]) pairs_q <= {better[3], better[2], better[1], better[0]};
      if (valid_i[2]) best_q <= best;
    end

    assign best_o[u] = best_q;
  end
endmodule
