// The metric of each of a kernel's 32 branches, a cycle after its symbol.
module udec_branch_metrics
  import udec_trellis_pkg::*;
(
  input  logic                      clk_i,
  input  logic                      clear_i,
  input  logic                      valid_i,
  input  gains_t                    near_i,
  input  gains_t                    far_i,
  input  label_t                    offset_i,
  input  terms_t                    terms_i,
  output logic [NumPaths*GainW-1:0] gammas_o  // by {unit, branch}
);
  always_ff @(posedge clk_i) begin
    if (clear_i) gammas_o <= '0;
    else if (valid_i) gammas_o <= gammas_of(near_i, far_i, offset_i, terms_i);
  end
endmodule
