// A D-ACS that only compares, for the LDPC lanes beyond the eight that the kernels serve.
module udec_spare_dacs
  import udec_pkg::*;
(
  input  contest_t contest_i,
  output winner_t  winner_o
);
  metric_t    ones[NumBranches], entrant[NumBranches], unused_sum[NumBranches], best;
  metric_t    unused_low, unused_high;
  logic [1:0] choice;

  for (genvar i = 0; i < NumBranches; i++) begin : g_entrant
    assign ones[i]    = '1;
    assign entrant[i] = MetricW'({~contest_i[i*MagnitudeW+:MagnitudeW]});
  end

  udec_dacs u_dacs (
    .state_i (ones),
    .branch_i(entrant),
    .forced_i(2'b00),
    .sum_o   (unused_sum),
    .low_o   (unused_low),
    .high_o  (unused_high),
    .best_o  (best),
    .choice_o(choice)
  );

  assign winner_o = {choice, best[MagnitudeW-1:0]};

  logic unused_high_bits;
  assign unused_high_bits = ^best[MetricW-1:MagnitudeW];
endmodule
