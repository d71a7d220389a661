// Assumes a reset in the first cycle, when every register of the RTL holds any value at all.
// Further resets may come at any time.
module udec_formal_reset (
  input logic clk_i,
  input logic rst_ni
);
  logic first_q = 1'b1;

  always_ff @(posedge clk_i) first_q <= 1'b0;

  always_comb if (first_q) starts_in_reset: assume (!rst_ni);
endmodule
