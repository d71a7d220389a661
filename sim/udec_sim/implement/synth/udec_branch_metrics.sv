// Stands in for rtl/kernel's module in the study of sharing, which leaves branch metrics outside the
// kernel. Only the gates that clear them stay, since it is the check nodes that need those.
module udec_branch_metrics
  import udec_trellis_pkg::*;
#(
  parameter bit Backward = 1'b0
) (
  input  logic                      clk_i,
  input  logic                      clear_i,
  input  logic                      valid_i,
  input  logic                      couples_i,
  input  gains_t                    near_i,
  input  gains_t                    far_i,
  input  label_t                    offset_i,
  input  terms_t                    terms_i,
  output logic [NumPaths*GainW-1:0] losses_o
);
  // Left undriven: the study's script makes it an input.
  logic [NumPaths*GainW-1:0] outside;

  assign losses_o = clear_i ? '0 : outside;
endmodule
