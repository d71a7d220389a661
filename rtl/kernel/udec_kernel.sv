// One radix-4 recursion: eight D-ACS units, the network that joins them as a trellis, and their
// state. This is the core's only one-cycle loop.
//
// symbol_i comes with symbol_valid_i, a cycle ahead of the step_i that uses it.
// Metrics wrap; the caller keeps their spread within udec_pkg::MetricSpread.
//
// From a cycle after compare_i rises, the states and branch metrics are zero, and each D-ACS picks
// the winner of its contest within the cycle.
module udec_kernel
  import udec_pkg::*;
  import udec_trellis_pkg::*;
#(
  parameter bit Backward = 1'b0
) (
  input  logic       clk_i,
  input  logic       symbol_valid_i,
  input  symbol_t    symbol_i,
  input  logic       double_binary_i,
  input  logic       step_i,
  input  logic       load_i,
  input  metrics_t   metrics_i,
  output metrics_t   metrics_o,
  output metric_t    sum_o[NumStates*NumBranches],  // this step's paths, by {new state, symbol}
  input  logic       compare_i,
  input  contests_t  contests_i,
  output winners_t   winners_o
);
  metric_t  gamma[NumBranches*4];
  metric_t  state[NumStates], best[NumStates];

  udec_branch_metrics u_branch_metrics (
    .clk_i,
    .clear_i(compare_i),
    .valid_i(symbol_valid_i),
    .symbol_i,
    .gamma_o(gamma)
  );

  contests_t contests;
  assign contests = compare_i ? contests_i : '0;

  for (genvar s = 0; s < NumStates; s++) begin : g_state
    metric_t    from[NumBranches], branch_metric[NumBranches], sum[NumBranches];
    logic [1:0] choice;

    assign state[s] = metrics_o[s*MetricW+:MetricW];

    for (genvar u = 0; u < NumBranches; u++) begin : g_network
      localparam int Binary = int'(neighbour(Backward, 1'b0, 3'(s), 2'(u)));
      localparam int Couple = int'(neighbour(Backward, 1'b1, 3'(s), 2'(u)));

      assign from[u]          = double_binary_i ? state[Couple/4] : state[Binary/4];
      assign branch_metric[u] = MetricW'(contests[s*ContestW+u*MagnitudeW+:MagnitudeW])
                              | (double_binary_i ? gamma[4*u+Couple%4] : gamma[4*u+Binary%4]);
      assign sum_o[s*NumBranches+u] = sum[u];
    end

    udec_dacs u_dacs (
      .state_i (from),
      .branch_i(branch_metric),
      .sum_o   (sum),
      .best_o  (best[s]),
      .choice_o(choice)
    );

    assign winners_o[s*WinnerW+:WinnerW] = compare_i ? {choice, best[s][MagnitudeW-1:0]} : '0;
  end

  always_ff @(posedge clk_i) begin
    if (compare_i) metrics_o <= '0;
    else if (load_i) metrics_o <= metrics_i;
    else if (step_i) begin
      metrics_o <= {best[7], best[6], best[5], best[4], best[3], best[2], best[1], best[0]};
    end
  end
endmodule
