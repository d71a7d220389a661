// Saturates an a-posteriori value to a soft decision, symmetrically.
module udec_soft_clip
  import udec_pkg::*;
#(
  parameter int Width = 12
) (
  input  logic [Width-1:0] value_i,  // two's complement
  output soft_t            soft_o
);
  localparam int WideW = larger(Width, SoftW + 1);

  logic [WideW-1:0] wide;
  logic             negative, fits;

  assign wide     = WideW'($signed(value_i));
  assign negative = wide[WideW-1];
  assign fits     = negative ? &wide[WideW-2:SoftW-1] && |wide[SoftW-2:0] : ~|wide[WideW-2:SoftW-1];
  assign soft_o   = fits ? SoftW'(wide) : negative ? SoftW'(-SoftMax) : SoftW'(SoftMax);
endmodule
