// Lane j of the output is lane (j + by_i) mod Lanes of the input. Lanes is a power of two.
module udec_rotator #(
  parameter  int Lanes  = 2,
  parameter  int Width  = 8,
  localparam int Stages = $clog2(Lanes)
) (
  input  logic [Stages-1:0]      by_i,
  input  logic [Lanes*Width-1:0] lanes_i,
  output logic [Lanes*Width-1:0] lanes_o
);
  always_comb begin
    lanes_o = lanes_i;
    for (int stage = 0; stage < Stages; stage++) begin
      if (by_i[stage]) lanes_o = (Lanes * Width)'({lanes_o, lanes_o} >> (Width << stage));
    end
  end

`ifndef SYNTHESIS
  initial if (2 ** Stages != Lanes) $fatal(1, "%m: Lanes is %0d, need a power of two", Lanes);
`endif
endmodule
