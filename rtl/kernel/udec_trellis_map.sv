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
  // The low `width` bits, as this kernel meets them.
  function automatic logic [4:0] in_order(input logic [4:0] bits, input logic [2:0] width);
    return Backward ? {bits[0], bits[1], bits[2], bits[3], bits[4]} >> 3'd5 - width : bits;
  endfunction

  // The input and the three parities, for the cells of a state and the bit that enters them.
  function automatic logic [3:0] outputs_of(input logic [19:0] polynomials,
                                            input logic [4:0] window);
    return {^(polynomials[15+:5] & window), ^(polynomials[10+:5] & window),
            ^(polynomials[5+:5] & window), ^(polynomials[0+:5] & window)};
  endfunction

  logic [19:0] polynomials;
  logic [4:0]  later_taps, newest;
  logic        first_tap;

  assign polynomials = {in_order(trellis_i.parity_2, memory_i + 1'b1),
                        in_order(trellis_i.parity_1, memory_i + 1'b1),
                        in_order(trellis_i.parity_0, memory_i + 1'b1),
                        in_order(trellis_i.feedback, memory_i + 1'b1)};
  assign newest      = 5'd1 << memory_i - 1'b1;
  assign first_tap   = |(5'(trellis_i.b_taps) & newest);
  assign later_taps  = in_order(5'(trellis_i.b_taps) & ~newest, memory_i - 1'b1);

  logic [(PathW+1)*LabelW-1:0] terms;

  for (genvar i = 0; i <= PathW; i++) begin : g_term
    localparam logic [5:0] Path  = 6'd1 << i;  // {state, branch}
    localparam logic [4:0] State = 5'(Path[5:2]);
    localparam logic       B     = Path[1];

    // A couple is one step. Backward its window is the state itself, and forward the one before.
    logic [4:0] shifted, window;
    logic [3:0] couple;

    assign shifted = Backward ? State : State ^ (B ? later_taps : '0);
    assign window  = {shifted[3:0], Path[0]};
    assign couple  = outputs_of(polynomials, window);

    assign terms[i*LabelW+:LabelW] =
        couples_i ? {2'b00, couple[2:1], 2'b00, couple[0] ^ (B && first_tap), B}
                  : {outputs_of(polynomials, Path[5:1]), outputs_of(polynomials, Path[4:0])};

    logic unused_bits;
    assign unused_bits = shifted[4] ^ couple[3];
  end

  // The network is in the kernel's loop, so it has a copy of couples_i that drives nothing else.
  // A Viterbi frame needs that too, and has no valid_i.
  always_ff @(posedge clk_i) begin
    wiring_o.couples <= couples_i;
    if (valid_i) {wiring_o.taps, upper_o, terms_o} <= {later_taps[2:0], terms};
  end

  logic unused_fields;
  assign unused_fields = ^trellis_i;
endmodule
