// Stages 4 to 6 of a gather: merges this ASIP's edges into the running vectors that pass through.
//
// The comparisons are made by the D-ACS units, on inverted magnitudes. The alpha kernel finds the
// least of the running one and the ASIP's three. A cycle later the running second takes the
// winner's place, and the beta kernel finds the least of those: the new second.
module udec_min_finder
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_ldpc_pkg::*;
(
  input  logic          clk_i,
  input  logic          rst_ni,
  input  node_t         node_i,

  input  logic          valid_i,  // stage 4, like the next four
  input  logic          last_round_i,
  input  column_slot_t  round_i,
  input  run_t          run_i,
  input  check_inputs_t inputs_i,

  input  running_t      running_i,  // stage 5
  output running_t      running_o,  // stage 6

  output contests_t     alpha_contests_o,
  input  winners_t      alpha_winners_i,
  output contests_t     beta_contests_o,
  input  winners_t      beta_winners_i
);
  localparam int Lanes = larger(LdpcLanes, NumStates);

  logic         valid5_q, valid6_q, last_round5_q, last_round6_q;
  column_slot_t round5_q;
  run_t         run5_q, run6_q;

  always_ff @(posedge clk_i) begin
    {valid6_q, valid5_q} <= rst_ni ? {valid5_q, valid_i} : '0;
    if (valid_i) {last_round5_q, round5_q, run5_q} <= {last_round_i, round_i, run_i};
    if (valid5_q) {last_round6_q, run6_q} <= {last_round5_q, run5_q};
  end

  logic [LdpcLanes*LeadW-1:0]      leads;
  logic [LdpcLanes*MagnitudeW-1:0] seconds;

  assign running_o = {valid6_q, last_round6_q, run6_q, leads, seconds};

  // The ASIP before runs the same program, so only the hub reads the labels.
  logic unused_labels;
  assign unused_labels = ^{running_i.valid, running_i.last_round, running_i.run};

  function automatic magnitude_t magnitude_of(input lambda_t lambda);
    lambda_t size;
    size = lambda[LambdaW-1] ? -lambda : lambda;
    return size >> MagnitudeW != '0 ? '1 : MagnitudeW'(size);
  endfunction

  for (genvar lane = 0; lane < Lanes; lane++) begin : g_lane
    contest_t for_least, for_second;
    winner_t  least, second;

    if (lane < NumStates) begin : g_on_kernels
      assign alpha_contests_o[lane*ContestW+:ContestW] = for_least;
      assign beta_contests_o[lane*ContestW+:ContestW]  = for_second;
      assign least  = alpha_winners_i[lane*WinnerW+:WinnerW];
      assign second = beta_winners_i[lane*WinnerW+:WinnerW];
    end else begin : g_on_spares
      udec_spare_dacs u_least  (.contest_i(for_least),  .winner_o(least));
      udec_spare_dacs u_second (.contest_i(for_second), .winner_o(second));
    end

    if (lane < LdpcLanes) begin : g_check
      check_input_t                   from_0, from_1, from_2;
      logic [NumBanks*MagnitudeW-1:0] own_q;
      logic                           parity_q, negative_q;
      lead_t                          lead, lead_q;
      contest_t                       contest_q;
      logic [1:0]                     choice_q;
      magnitude_t                     second_q;

      assign from_0 = inputs_i[lane*CheckInputW+:CheckInputW];
      assign from_1 = inputs_i[(LdpcLanes+lane)*CheckInputW+:CheckInputW];
      assign from_2 = inputs_i[(2*LdpcLanes+lane)*CheckInputW+:CheckInputW];
      assign lead   = running_i.leads[lane*LeadW+:LeadW];

      assign for_least = ~{lead.least, own_q};

      for (genvar i = 0; i < NumBranches; i++) begin : g_entrant
        assign for_second[i*MagnitudeW+:MagnitudeW] =
            choice_q == 2'(i) ? ~running_i.seconds[lane*MagnitudeW+:MagnitudeW]
                              : contest_q[i*MagnitudeW+:MagnitudeW];
      end

      always_ff @(posedge clk_i) begin
        if (valid_i) begin
          own_q <= {magnitude_of(from_2.lambda), magnitude_of(from_1.lambda),
                    magnitude_of(from_0.lambda)};
          parity_q   <= from_0.decision ^ from_1.decision ^ from_2.decision;
          negative_q <= from_0.lambda[LambdaW-1] ^ from_1.lambda[LambdaW-1]
                      ^ from_2.lambda[LambdaW-1];
        end
        if (valid5_q) begin
          lead_q <= {lead.parity ^ parity_q, lead.negative ^ negative_q,
                     least.choice == 2'(NumBanks) ? lead.holder : {round5_q, node_i, least.choice},
                     ~least.value};
          contest_q <= for_least;
          choice_q  <= least.choice;
        end
        if (valid6_q) second_q <= ~second.value;
      end

      assign leads[lane*LeadW+:LeadW]             = lead_q;
      assign seconds[lane*MagnitudeW+:MagnitudeW] = second_q;

      logic unused_choice;
      assign unused_choice = ^second.choice;
    end else begin : g_idle
      assign {for_least, for_second} = '0;

      logic unused_winners;
      assign unused_winners = ^{least, second};
    end
  end
endmodule
