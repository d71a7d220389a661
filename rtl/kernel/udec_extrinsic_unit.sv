// Turns a forward step's best paths into the symbol's scaled extrinsics and soft decisions, which
// follow valid_i by udec_pkg::ExtrinsicLatency cycles. best_i follows valid_i by BestLatency.
module udec_extrinsic_unit
  import udec_pkg::*;
  import udec_config_pkg::*;
(
  input  logic                           clk_i,
  input  logic                           rst_ni,
  input  logic                           double_binary_i,
  input  logic                           bit_level_i,  // a couple's extrinsics are its bits'
  input  scale_t                         scale_i,
  input  logic                           valid_i,
  input  logic                           swapped_i,  // A and B have changed places in this couple
  input  logic [NumExtrinsics*InfoW-1:0] info_i,
  input  metric_t                        best_i[NumBranches],  // for each value of the symbol
  output extrinsics_t                    extrinsics_o,
  output decisions_t                     decisions_o
);
  logic [BestLatency-1:1] early_valid_q;
  logic                   best_valid, posterior_valid, scaling_q;

  always_ff @(posedge clk_i) begin
    {scaling_q, best_valid, early_valid_q} <= {posterior_valid, early_valid_q, valid_i};
  end

  // First the a-posteriori values, of the two bits, and of 01, 10 and 11 against 00.
  metric_t first_is_0, first_is_1, second_is_0, second_is_1;
  metric_t posterior_0_q, posterior_1_q, posterior_2_q, first_llr_q, second_llr_q;

  udec_metric_max u_first_0  (.a_i(best_i[0]), .b_i(best_i[1]), .max_o(first_is_0));
  udec_metric_max u_first_1  (.a_i(best_i[2]), .b_i(best_i[3]), .max_o(first_is_1));
  udec_metric_max u_second_0 (.a_i(best_i[0]), .b_i(best_i[2]), .max_o(second_is_0));
  udec_metric_max u_second_1 (.a_i(best_i[1]), .b_i(best_i[3]), .max_o(second_is_1));

  always_ff @(posedge clk_i) begin
    if (best_valid) begin
      posterior_0_q <= best_i[1] - best_i[0];
      posterior_1_q <= best_i[2] - best_i[0];
      posterior_2_q <= best_i[3] - best_i[0];
      first_llr_q   <= first_is_0 - first_is_1;
      second_llr_q  <= second_is_0 - second_is_1;
    end
  end

  // Then two cycles to take out the symbol's own a-priori and systematic terms, and scale.
  logic                           swapped;
  logic [NumExtrinsics*InfoW-1:0] infos;
  metric_t                        info[1:NumExtrinsics], extrinsic[NumExtrinsics];
  extrinsic_t                     scaled[NumExtrinsics];

  udec_delay #(.Cycles(BestLatency + 1), .Width(NumExtrinsics * InfoW + 1)) u_info_delay (
    .clk_i,
    .rst_ni,
    .valid_i,
    .data_i ({swapped_i, info_i}),
    .valid_o(posterior_valid),
    .data_o ({swapped, infos})
  );

  // A bit's LLR favours zero, whereas an info term is what a one gains.
  logic of_couple;

  assign of_couple    = double_binary_i && !bit_level_i;
  assign extrinsic[0] = of_couple ? posterior_0_q - info[1] : first_llr_q + info[2];
  assign extrinsic[1] = of_couple ? posterior_1_q - info[2] : second_llr_q + info[1];
  assign extrinsic[2] = of_couple ? posterior_2_q - info[3] : '0;

  for (genvar lane = 0; lane < NumExtrinsics; lane++) begin : g_lane
    assign info[lane+1] = MetricW'($signed(infos[lane*InfoW+:InfoW]));

    udec_scaler u_scaler (
      .clk_i,
      .valid_i ({scaling_q, posterior_valid}),
      .scale_i,
      .value_i (extrinsic[lane]),
      .scaled_o(scaled[lane])
    );
  end

  assign extrinsics_o = {scaled[2], scaled[1], scaled[0]};

  // Beside them, the decision. A tie goes to the lowest symbol in natural labels.
  logic signed [MetricW-1:0] only_b, only_a, both;
  logic                      both_wins, a_wins, b_wins;
  logic [1:0]                hard_q;
  soft_t                     first, second, a_q, b_q;

  udec_soft_clip #(.Width(MetricW)) u_first  (.value_i(first_llr_q),  .soft_o(first));
  udec_soft_clip #(.Width(MetricW)) u_second (.value_i(second_llr_q), .soft_o(second));

  assign only_b    = swapped ? posterior_1_q : posterior_0_q;
  assign only_a    = swapped ? posterior_0_q : posterior_1_q;
  assign both      = posterior_2_q;
  assign both_wins = both > 0 && both > only_a && both > only_b;
  assign a_wins    = only_a > 0 && only_a > only_b;
  assign b_wins    = only_b > 0 && !a_wins;

  always_ff @(posedge clk_i) begin
    if (posterior_valid) begin
      {b_q, a_q} <= swapped ? {first, second} : {second, first};
      hard_q     <= double_binary_i ? {both_wins || b_wins, both_wins || a_wins} : 2'b00;
    end
    // Where a tie between couples decides a 1, its soft value is -1 and not 0.
    if (scaling_q) begin
      decisions_o <= {hard_q[1] && !b_q[SoftW-1] ? soft_t'(-1) : b_q,
                      hard_q[0] && !a_q[SoftW-1] ? soft_t'(-1) : a_q};
    end
  end
endmodule
