// Grants the request with the longest queue; a tie goes to the lowest index. All the comparisons
// are made side by side, and none waits for the requests.
module udec_arbiter #(
  parameter int Inputs = 2,
  parameter int LevelW = 3
) (
  input  logic [Inputs-1:0]        request_i,
  input  logic [Inputs*LevelW-1:0] level_i,
  output logic [Inputs-1:0]        grant_o
);
  for (genvar i = 0; i < Inputs; i++) begin : g_input
    logic [Inputs-1:0] stronger;

    for (genvar rival = 0; rival < Inputs; rival++) begin : g_rival
      assign stronger[rival] = {level_i[rival*LevelW+:LevelW], rival < i}
                             > {level_i[i*LevelW+:LevelW], 1'b0};
    end

    assign grant_o[i] = request_i[i] && (request_i & stronger) == '0;
  end
endmodule
