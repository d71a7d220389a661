// udec_arbiter, at the router's size: of the queues that ask, the longest is granted, and of equals
// the lowest. Nothing is assumed.
module udec_proof_arbiter
  import udec_build_pkg::*;
#(
  localparam int Inputs = Degree * NumChannels + 1,
  localparam int LevelW = $clog2(udec_pkg::larger(FifoDepth, 3) + 1)
) (
  input logic                          clk_i,
  input logic                          rst_ni,
  input logic [Inputs-1:0]             request_i,
  input logic [Inputs-1:0][LevelW-1:0] level_i
);
  logic [Inputs-1:0] grant, longer, tied_below;
  logic [LevelW-1:0] granted_level;

  // The arbiter has no state, but the solver's engines want at least one register.
  udec_formal_reset u_reset (.clk_i, .rst_ni);

  udec_arbiter #(.Inputs(Inputs), .LevelW(LevelW)) u_arbiter (
    .request_i,
    .level_i,
    .grant_o(grant)
  );

  always_comb begin
    granted_level = '0;
    for (int i = 0; i < Inputs; i++) if (grant[i]) granted_level = level_i[i];
  end

  for (genvar i = 0; i < Inputs; i++) begin : g_rival
    assign longer[i]     = request_i[i] && level_i[i] > granted_level;
    assign tied_below[i] = request_i[i] && level_i[i] == granted_level && grant >> i > 1;
  end

  always_comb begin
    one_grant_if_asked: assert ($countones(grant) == int'(request_i != '0));
    only_to_a_requester: assert ((grant & ~request_i) == '0);
    longest_queue_wins: assert (longer == '0);
    ties_go_to_the_lowest: assert (tied_below == '0);

    last_beats_all_others: cover (&request_i && grant[Inputs-1]);
    tie_is_broken: cover (&request_i && grant[1] && level_i[1] == level_i[2]);
  end
endmodule
