// Tree-Way's part of the ACS network: lane i of the output is lane (i + by_i) mod lanes_i of the
// input. by_i is below lanes_i. Lanes from lanes_i on mean nothing.
module udec_span_shifter
  import udec_pkg::*;
(
  input  logic [4:0] lanes_i,
  input  logic [3:0] by_i,
  input  pairs_t     spans_i,
  output pairs_t     spans_o
);
  localparam int Lanes = 2 * NumUnits;

  logic [4:0] unwrapped;
  pairs_t     down, up;

  udec_rotator #(.Lanes(Lanes), .Width(MagnitudeW)) u_down (
    .by_i,
    .lanes_i(spans_i),
    .lanes_o(down)
  );

  udec_rotator #(.Lanes(Lanes), .Width(MagnitudeW)) u_up (
    .by_i   (-unwrapped[3:0]),
    .lanes_i(spans_i),
    .lanes_o(up)
  );

  assign unwrapped = lanes_i - 5'(by_i);

  for (genvar lane = 0; lane < Lanes; lane++) begin : g_lane
    assign spans_o[lane*MagnitudeW+:MagnitudeW] =
        5'(lane) < unwrapped ? down[lane*MagnitudeW+:MagnitudeW] : up[lane*MagnitudeW+:MagnitudeW];
  end
endmodule
