// One radix-4 recursion: eight D-ACS units, the network that joins them as a trellis, and their
// state. This is the core's only one-cycle loop. udec_trellis_pkg says how states are numbered.
//
// A symbol's gains and labels come a cycle ahead of the step_i that uses them. Sixteen states take
// two cycles: lead_i for the lower eight, and then step_i.
// Metrics wrap; the caller keeps their spread within udec_pkg::MetricSpread.
//
// From a cycle after compare_i rises, the states are all ones and the branch metrics zero. Each
// D-ACS then takes its entrants inverted, and picks the winner of its contest within the cycle.
module udec_kernel
  import udec_pkg::*;
  import udec_trellis_pkg::*;
#(
  parameter bit Backward = 1'b0
) (
  input  logic            clk_i,
  input  wiring_t         wiring_i,
  input  logic            sixteen_i,

  input  logic            symbol_valid_i,
  input  gains_t          near_i,
  input  gains_t          far_i,
  input  label_t          offset_i,
  input  terms_t          terms_i,

  input  logic            lead_i,
  input  logic            step_i,
  input  logic [1:0]      forced_i,
  input  logic            clear_i,
  input  logic            load_i,
  input  kernel_metrics_t metrics_i,
  output kernel_metrics_t metrics_o,
  output metric_t         sum_o [NumPaths],  // this cycle's paths, by {unit, branch}
  output metric_t         best_o[NumUnits],
  output choices_t        choices_o,

  // Mode 2: in a cycle with no step, the units add and compare these in place of their own. The
  // sums are all one too large.
  input  logic            lend_i,
  input  metric_t         lent_state_i [LentPaths],
  input  metric_t         lent_branch_i[LentPaths],

  input  logic            compare_i,
  input  contests_t       contests_i,
  output pairs_t          pairs_o,
  output winners_t        winners_o
);
  logic [NumPaths*GainW-1:0] losses;
  metric_t                   from[NumPaths];
  contests_t                 contests;

  udec_branch_metrics #(.Backward(Backward)) u_branch_metrics (
    .clk_i,
    .clear_i  (compare_i),
    .valid_i  (symbol_valid_i),
    .couples_i(wiring_i.couples),
    .near_i,
    .far_i,
    .offset_i,
    .terms_i,
    .losses_o (losses)
  );

  udec_acs_network u_network (.wiring_i, .metrics_i(metrics_o), .from_o(from));

  assign contests = compare_i ? ~contests_i : '0;

  for (genvar u = 0; u < NumUnits; u++) begin : g_unit
    metric_t    state[NumBranches], branch[NumBranches], sum[NumBranches], low, high, best;
    logic [1:0] choice;

    for (genvar b = 0; b < NumBranches; b++) begin : g_branch
      localparam int Path = u * NumBranches + b;

      assign state[b]    = lend_i ? lent_state_i[Path%LentPaths] : from[Path];
      assign branch[b]   = lend_i ? ~lent_branch_i[Path%LentPaths]
                                  : MetricW'(contests[Path*MagnitudeW+:MagnitudeW])
                                    | MetricW'($signed(losses[Path*GainW+:GainW]));
      assign sum_o[Path] = sum[b];
    end

    udec_dacs u_dacs (
      .state_i (state),
      .branch_i(branch),
      .forced_i,
      .sum_o   (sum),
      .low_o   (low),
      .high_o  (high),
      .best_o  (best),
      .choice_o(choice)
    );

    assign best_o[u]                     = best;
    assign choices_o[2*u+:2]             = choice;
    assign winners_o[u*WinnerW+:WinnerW] = compare_i ? {choice, best[MagnitudeW-1:0]} : '0;
    assign pairs_o[2*u*MagnitudeW+:2*MagnitudeW] =
        compare_i ? {high[MagnitudeW-1:0], low[MagnitudeW-1:0]} : '0;

    logic unused_high_bits;
    assign unused_high_bits = ^{low[MetricW-1:MagnitudeW], high[MetricW-1:MagnitudeW]};
  end

  unit_metrics_t bests, lower_q;

  assign bests = {g_unit[7].best, g_unit[6].best, g_unit[5].best, g_unit[4].best,
                  g_unit[3].best, g_unit[2].best, g_unit[1].best, g_unit[0].best};

  always_ff @(posedge clk_i) begin
    if (lead_i) lower_q <= bests;

    if (compare_i || clear_i) metrics_o <= '1;
    else if (load_i) metrics_o <= metrics_i;
    else if (step_i) metrics_o <= {bests, sixteen_i ? lower_q : bests};
  end
endmodule
