// Stages 3 to 5 of a gather: merges this ASIP's edges into the running vectors that pass through.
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

  input  logic          valid_i,  // stage 3, like the next four
  input  logic          last_round_i,
  input  column_slot_t  round_i,
  input  run_t          run_i,
  input  check_inputs_t inputs_i,

  input  running_t      running_i,  // stage 4
  output running_t      running_o,  // stage 5

  output contests_t     alpha_contests_o,
  input  winners_t      alpha_winners_i,
  output contests_t     beta_contests_o,
  input  winners_t      beta_winners_i
);
  localparam int Lanes = larger(LdpcLanes, NumUnits);

  // This ASIP's three edges of one check.
  typedef struct packed {
    logic                           parity;
    logic                           negative;
    logic [NumBanks*MagnitudeW-1:0] magnitudes;
  } own_t;

  // The first contest, as the second needs it.
  typedef struct packed {
    logic [1:0] choice;
    contest_t   magnitudes;
  } played_t;

  localparam int OwnW = 2 + NumBanks * MagnitudeW, PlayedW = 2 + ContestW;

  logic                            valid4_q, valid5_q, last_round4_q, last_round5_q;
  column_slot_t                    round4_q, round5_q;
  run_t                            run4_q, run5_q;
  logic [LdpcLanes*OwnW-1:0]       own_d, own_q;
  logic [LdpcLanes*PlayedW-1:0]    played_d, played_q;
  logic [LdpcLanes*LeadW-1:0]      leads_d, leads_q;
  logic [LdpcLanes*TrailW-1:0]     trails_d, trails_q;

  always_ff @(posedge clk_i) begin
    {valid5_q, valid4_q} <= rst_ni ? {valid4_q, valid_i} : '0;
    if (valid_i) {last_round4_q, round4_q, run4_q, own_q} <= {last_round_i, round_i, run_i, own_d};
    if (valid4_q) begin
      {last_round5_q, round5_q, run5_q} <= {last_round4_q, round4_q, run4_q};
      {leads_q, played_q}               <= {leads_d, played_d};
    end
    if (valid5_q) trails_q <= trails_d;
  end

  assign running_o = {valid5_q, last_round5_q, run5_q, leads_q, trails_q};

  // The ASIP before runs the same program, so only the hub reads the labels.
  logic unused_labels;
  assign unused_labels = ^{running_i.valid, running_i.last_round, running_i.run};

  for (genvar lane = 0; lane < Lanes; lane++) begin : g_lane
    contest_t for_least, for_second;
    winner_t  least, second;

    if (lane < NumUnits) begin : g_on_kernels
      assign alpha_contests_o[lane*ContestW+:ContestW] = for_least;
      assign beta_contests_o[lane*ContestW+:ContestW]  = for_second;
      assign least  = alpha_winners_i[lane*WinnerW+:WinnerW];
      assign second = beta_winners_i[lane*WinnerW+:WinnerW];
    end else begin : g_on_spares
      udec_spare_dacs u_least  (.contest_i(for_least),  .winner_o(least));
      udec_spare_dacs u_second (.contest_i(for_second), .winner_o(second));
    end

    if (lane < LdpcLanes) begin : g_check
      logic [NumBanks-1:0]            decisions, signs;
      logic [NumBanks*MagnitudeW-1:0] magnitudes;

      for (genvar bank = 0; bank < NumBanks; bank++) begin : g_bank
        lambda_t lambda;

        assign {decisions[bank], lambda} = inputs_i[(bank*LdpcLanes+lane)*CheckInputW+:CheckInputW];
        assign signs[bank]               = lambda[LambdaW-1];

        udec_magnitude u_magnitude (
          .lambda_i   (lambda),
          .magnitude_o(magnitudes[bank*MagnitudeW+:MagnitudeW])
        );
      end

      assign own_d[lane*OwnW+:OwnW] = {^decisions, ^signs, magnitudes};

      own_t  own;
      lead_t lead;

      assign own       = own_q[lane*OwnW+:OwnW];
      assign lead      = running_i.leads[lane*LeadW+:LeadW];
      assign for_least = ~{lead.least, own.magnitudes};

      assign played_d[lane*PlayedW+:PlayedW] = {least.choice, lead.least, own.magnitudes};
      assign leads_d[lane*LeadW+:LeadW] =
          {lead.parity ^ own.parity, lead.negative ^ own.negative, ~least.value};

      played_t played;
      trail_t  trail;

      assign played = played_q[lane*PlayedW+:PlayedW];
      assign trail  = running_i.trails[lane*TrailW+:TrailW];

      for (genvar i = 0; i < NumBranches; i++) begin : g_entrant
        assign for_second[i*MagnitudeW+:MagnitudeW] =
            ~(played.choice == 2'(i) ? trail.second : played.magnitudes[i*MagnitudeW+:MagnitudeW]);
      end

      assign trails_d[lane*TrailW+:TrailW] = {
        played.choice == 2'(NumBanks) ? trail.holder : {round5_q, node_i, played.choice},
        ~second.value
      };

      logic unused_choice;
      assign unused_choice = ^second.choice;
    end else begin : g_idle
      assign {for_least, for_second} = '0;

      logic unused_winners;
      assign unused_winners = ^{least, second};
    end
  end

`ifndef SYNTHESIS
  bit was_reset_q;

  always @(posedge clk_i) begin
    if (!rst_ni) was_reset_q <= 1'b1;

    if (rst_ni && was_reset_q && node_i != '0 && (valid4_q || running_i.valid)) begin
      assert (valid4_q && running_i.valid && running_i.run == run4_q)
        else $fatal(1, "%m: an ASIP is out of step with the one before it on the ring");
    end
  end
`endif
endmodule
