// The sixteen branch metrics of a symbol, a cycle after it. A one costs its LLR and a zero nothing.
module udec_branch_metrics
  import udec_build_pkg::*;
  import udec_pkg::*;
(
  input  logic    clk_i,
  input  logic    clear_i,
  input  logic    valid_i,
  input  symbol_t symbol_i,
  output metric_t gamma_o[NumBranches*4]  // indexed by {symbol, parity}
);
  metric_t info[NumBranches], parity_cost[4];

  assign info[0] = '0;
  for (genvar u = 1; u < NumBranches; u++) begin : g_info
    assign info[u] = MetricW'($signed(symbol_i.info[(u-1)*InfoW+:InfoW]));
  end

  assign parity_cost[0] = '0;
  assign parity_cost[1] = MetricW'($signed(symbol_i.parity[ChannelW+:ChannelW]));
  assign parity_cost[2] = MetricW'($signed(symbol_i.parity[0+:ChannelW]));
  assign parity_cost[3] = parity_cost[1] + parity_cost[2];

  logic [NumBranches*4*MetricW-1:0] gammas_d, gammas_q;

  for (genvar g = 0; g < NumBranches * 4; g++) begin : g_gamma
    assign gammas_d[g*MetricW+:MetricW] = info[g/4] - parity_cost[g%4];
    assign gamma_o[g]                   = gammas_q[g*MetricW+:MetricW];
  end

  always_ff @(posedge clk_i) begin
    if (clear_i) gammas_q <= '0;
    else if (valid_i) gammas_q <= gammas_d;
  end
endmodule
