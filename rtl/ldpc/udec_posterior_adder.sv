// Adds a check's new message to its input, and saturates the sum symmetrically.
module udec_posterior_adder
  import udec_build_pkg::*;
  import udec_pkg::*;
  import udec_ldpc_pkg::*;
(
  input  lambda_t    lambda_i,
  input  logic       negative_i,
  input  magnitude_t size_i,
  output posterior_t posterior_o
);
  localparam int SumW = LambdaW + 1;

  logic [SumW-1:0] sum;

  assign sum = SumW'($signed(lambda_i)) + (SumW'(size_i) ^ {SumW{negative_i}}) + SumW'(negative_i);

  udec_soft_clip #(.Width(SumW), .ClippedW(PosteriorW)) u_clip (
    .value_i(sum),
    .soft_o (posterior_o)
  );
endmodule
