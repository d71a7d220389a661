// Turns a turbo code's polynomials into a kernel's wiring and labels, which follow by a cycle.
module udec_trellis_map
  import udec_format_pkg::*;
  import udec_trellis_pkg::*;
#(
  parameter bit Backward = 1'b0
) (
  input  logic          clk_i,
  input  logic          valid_i,
  input  logic          couples_i,
  input  logic [2:0]    memory_i,
  input  trellis_word_t trellis_i,
  output wiring_t       wiring_o,
  output terms_t        terms_o,
  output label_t        upper_o  // the offset for states 8 to 15
);
  // The network is in the kernel's loop, so it has a copy of couples_i that drives nothing else.
  // A Viterbi frame needs that too, and has no valid_i.
  always_ff @(posedge clk_i) begin
    wiring_o.couples <= couples_i;
    if (valid_i) begin
      wiring_o.taps      <= 3'(later_taps_of(Backward, memory_i, 5'(trellis_i.b_taps)));
      {upper_o, terms_o} <= terms_of(Backward, couples_i, memory_i, trellis_i);
    end
  end
endmodule
