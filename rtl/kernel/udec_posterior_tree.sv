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
  for (genvar u = 0; u < NumBranches; u++) begin : g_symbol
    metric_t pair_best[NumStates/2];
    metric_t low_half, high_half, best, best_q;

    for (genvar p = 0; p < NumStates / 2; p++) begin : g_pair
      metric_t even_q, odd_q, better, better_q;

      udec_metric_max u_max (
        .a_i  (even_q + beta_i[2*p*MetricW+:MetricW]),
        .b_i  (odd_q + beta_i[(2*p+1)*MetricW+:MetricW]),
        .max_o(better)
      );

      always_ff @(posedge clk_i) begin
        if (valid_i[0]) begin
          even_q <= sum_i[2*p*NumBranches+u];
          odd_q  <= sum_i[(2*p+1)*NumBranches+u];
        end
        if (valid_i[1]) better_q <= better;
      end
      assign pair_best[p] = better_q;
    end

    udec_metric_max u_low  (.a_i(pair_best[0]), .b_i(pair_best[1]), .max_o(low_half));
    udec_metric_max u_high (.a_i(pair_best[2]), .b_i(pair_best[3]), .max_o(high_half));
    udec_metric_max u_best (.a_i(low_half),     .b_i(high_half),    .max_o(best));

    always_ff @(posedge clk_i) if (valid_i[2]) best_q <= best;
    assign best_o[u] = best_q;
  end
endmodule
