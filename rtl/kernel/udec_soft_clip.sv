// Saturates an a-posteriori value symmetrically: by default, to a soft decision.
module udec_soft_clip
  import udec_pkg::*;
#(
  parameter int Width    = 12,
  parameter int ClippedW = SoftW
) (
  input  logic [Width-1:0]    value_i,  // two's complement
  output logic [ClippedW-1:0] soft_o
);
  localparam int WideW = larger(Width, ClippedW + 1);
  localparam int Limit = 2 ** (ClippedW - 1) - 1;

  logic [WideW-1:0] wide;
  logic             negative, fits;

  assign wide     = WideW'($signed(value_i));
  assign negative = wide[WideW-1];
  assign fits     = negative ? &wide[WideW-2:ClippedW-1] && |wide[ClippedW-2:0]
                             : ~|wide[WideW-2:ClippedW-1];
  assign soft_o   = fits ? ClippedW'(wide) : negative ? ClippedW'(-Limit) : ClippedW'(Limit);
endmodule
