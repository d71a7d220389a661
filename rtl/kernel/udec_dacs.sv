// Double add-compare-select: four adders and three compare-selects give one state's next metric.
// Sums are compared modulo their range, and a tie goes to the lower branch.
module udec_dacs
  import udec_pkg::*;
(
  input  metric_t    state_i [NumBranches],
  input  metric_t    branch_i[NumBranches],  // what it loses
  input  logic [1:0] forced_i,  // {second, first} level: take the lower branch regardless
  output metric_t    sum_o   [NumBranches],
  output metric_t    low_o,     // the better of branches 0 and 1
  output metric_t    high_o,
  output metric_t    best_o,
  output logic [1:0] choice_o
);
  metric_t low_lead, high_lead, lead;
  logic    one_wins, three_wins, high_wins;

  for (genvar b = 0; b < NumBranches; b++) begin : g_adder
    assign sum_o[b] = state_i[b] - branch_i[b];
  end

  assign low_lead   = sum_o[0] - sum_o[1];
  assign high_lead  = sum_o[2] - sum_o[3];
  assign one_wins   = low_lead[MetricW-1] && !forced_i[0];
  assign three_wins = high_lead[MetricW-1] && !forced_i[0];
  assign low_o      = one_wins ? sum_o[1] : sum_o[0];
  assign high_o     = three_wins ? sum_o[3] : sum_o[2];

  assign lead      = low_o - high_o;
  assign high_wins = lead[MetricW-1] && !forced_i[1];
  assign best_o    = high_wins ? high_o : low_o;
  assign choice_o  = {high_wins, high_wins ? three_wins : one_wins};
endmodule
