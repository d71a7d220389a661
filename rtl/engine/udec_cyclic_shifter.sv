// Lane t of the output is lane (t + by_i) mod Z of the input, and zero from lane Z on. The lanes
// that wrap round come from a second shifter, so Z can be any number.
module udec_cyclic_shifter
  import udec_build_pkg::*;
  import udec_pkg::*;
#(
  parameter  int Width = 1,
  localparam int Bits  = MaxLifting * Width
) (
  input  lifting_t        lifting_i,
  input  lifting_t        by_i,
  input  lifting_t        rest_i,  // Z less by_i; either may be Z
  input  logic [Bits-1:0] lanes_i,
  output logic [Bits-1:0] lanes_o
);
  localparam int Stages = $clog2(MaxLifting + 1);

  function automatic logic [Bits-1:0] down(input logic [Bits-1:0] lanes, input lifting_t count);
    logic [Bits-1:0] moved;
    moved = lanes;
    for (int stage = 0; stage < Stages; stage++) begin
      if (count[stage]) moved = moved >> (Width << stage);
    end
    return moved;
  endfunction

  function automatic logic [Bits-1:0] up(input logic [Bits-1:0] lanes, input lifting_t count);
    logic [Bits-1:0] moved;
    moved = lanes;
    for (int stage = 0; stage < Stages; stage++) begin
      if (count[stage]) moved = moved << (Width << stage);
    end
    return moved;
  endfunction

  // The second shifter gives zeros below rest_i unasked.
  assign lanes_o = down(lanes_i, by_i) & ~up('1, rest_i) | up(lanes_i, rest_i) & ~up('1, lifting_i);
endmodule
