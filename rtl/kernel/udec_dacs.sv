// Double add-compare-select: four adders and three compare-selects give one state's next metric.
module udec_dacs
  import udec_pkg::*;
(
  input  metric_t state_i [NumBranches],
  input  metric_t branch_i[NumBranches],
  output metric_t sum_o   [NumBranches],
  output metric_t best_o
);
  metric_t low_pair, high_pair;

  for (genvar b = 0; b < NumBranches; b++) begin : g_adder
    assign sum_o[b] = state_i[b] + branch_i[b];
  end

  udec_metric_max u_low  (.a_i(sum_o[0]), .b_i(sum_o[1]),  .max_o(low_pair));
  udec_metric_max u_high (.a_i(sum_o[2]), .b_i(sum_o[3]),  .max_o(high_pair));
  udec_metric_max u_best (.a_i(low_pair), .b_i(high_pair), .max_o(best_o));
endmodule
