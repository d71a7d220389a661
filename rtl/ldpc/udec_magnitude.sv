// The magnitude of a check's input, held to that of the largest message.
module udec_magnitude
  import udec_pkg::*;
  import udec_ldpc_pkg::*;
(
  input  lambda_t    lambda_i,
  output magnitude_t magnitude_o
);
  logic       negative;
  lambda_t    folded;
  magnitude_t low;

  // A negative value's complement is one short of its magnitude.
  assign negative    = lambda_i[LambdaW-1];
  assign folded      = negative ? ~lambda_i : lambda_i;
  assign low         = folded[MagnitudeW-1:0];
  assign magnitude_o = |folded[LambdaW-1:MagnitudeW] || &low ? '1 : low + MagnitudeW'(negative);
endmodule
