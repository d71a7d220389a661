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
  localparam int         SumW  = LambdaW + 1;
  localparam posterior_t Limit = PosteriorW'(PosteriorMax);

  logic [SumW-1:0] sum;
  logic            fits;

  assign sum  = SumW'($signed(lambda_i)) + (SumW'(size_i) ^ {SumW{negative_i}}) + SumW'(negative_i);
  assign fits = sum[SumW-1] ? &sum[SumW-2:PosteriorW-1] && |sum[PosteriorW-2:0]
                            : ~|sum[SumW-2:PosteriorW-1];

  assign posterior_o = fits ? PosteriorW'(sum) : sum[SumW-1] ? -Limit : Limit;
endmodule
