// What each of a kernel's 32 branches loses, which is its metric negated, a cycle after its symbol.
module udec_branch_metrics
  import udec_pkg::*;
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
  output logic [NumPaths*GainW-1:0] losses_o  // by {unit, branch}
);
  if (HasOwnTrellis || HasViterbi) begin : g_any_trellis
    always_ff @(posedge clk_i) begin
      if (clear_i) losses_o <= '0;
      else if (valid_i) losses_o <= losses_of(near_i, far_i, offset_i, terms_i);
    end

    logic unused_couples;
    assign unused_couples = couples_i;
  end else begin : g_two_trellises
    // With constant labels the choices fold away, and branches with one label share their adders.
    terms_t of_binary, of_couples;

    assign of_binary  = terms_t'(terms_of(Backward, 1'b0, 3'd3, BinaryTrellis));
    assign of_couples = terms_t'(terms_of(Backward, 1'b1, 3'd3, CouplesTrellis));

    always_ff @(posedge clk_i) begin
      if (clear_i) losses_o <= '0;
      else if (valid_i && couples_i) losses_o <= losses_of(near_i, far_i, '0, of_couples);
      else if (valid_i) losses_o <= losses_of(near_i, far_i, '0, of_binary);
    end

    logic unused_labels;
    assign unused_labels = ^{offset_i, terms_i};
  end
endmodule
