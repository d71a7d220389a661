// Double add-compare-select: four adders and three compare-selects give one state's next metric.
// Sums are compared modulo their range, and a tie goes to the lower branch.
module udec_dacs
  import udec_pkg::*;
(
  input  metric_t    state_i [NumBranches],
  input  metric_t    branch_i[NumBranches],
  output metric_t    sum_o   [NumBranches],
  output metric_t    best_o,
  output logic [1:0] choice_o
);
  metric_t low_lead, high_lead, low_pair, high_pair, lead;
  logic    one_wins, three_wins, high_wins;

  for (genvar b = 0; b < NumBranches; b++) begin : g_adder
    assign sum_o[b] = state_i[b] + branch_i[b];
  end

  assign low_lead   = sum_o[0] - sum_o[1];
  assign high_lead  = sum_o[2] - sum_o[3];
  assign one_wins   = low_lead[MetricW-1];
  assign three_wins = high_lead[MetricW-1];
  assign low_pair   = one_wins ? sum_o[1] : sum_o[0];
  assign high_pair  = three_wins ? sum_o[3] : sum_o[2];

  assign lead      = low_pair - high_pair;
  assign high_wins = lead[MetricW-1];
  assign best_o    = high_wins ? high_pair : low_pair;
  assign choice_o  = {high_wins, high_wins ? three_wins : one_wins};
endmodule
