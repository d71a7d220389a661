// Interleaver addresses with no table: in each lane the address grows by a difference, and the
// difference by a short cycle of steps, all modulo the frame's symbols.
// state_o is the current symbol's; a copy of it can seed another generator. The caller keeps every
// seed and step below modulus_i.
module udec_addr_gen
  import udec_format_pkg::*;
  import udec_pkg::*;
(
  input  logic   clk_i,
  input  index_t modulus_i,
  input  steps_t steps_i,
  input  logic   load_i,
  input  seed_t  seed_i,
  input  logic   advance_i,
  output seed_t  state_o
);
  function automatic lanes_t add_modulo(input lanes_t a, input lanes_t b, input index_t modulus);
    logic [IndexW:0] sum, wrapped;
    lanes_t          result;
    for (int lane = 0; lane < AddressLanes; lane++) begin
      sum     = {1'b0, a[lane*IndexW+:IndexW]} + {1'b0, b[lane*IndexW+:IndexW]};
      wrapped = sum - {1'b0, modulus};
      result[lane*IndexW+:IndexW] = IndexW'(wrapped[IndexW] ? sum : wrapped);
    end
    return result;
  endfunction

  logic [MaxSteps*$bits(lanes_t)-1:0] steps;
  lanes_t                             step;

  assign steps = steps_i.steps;
  assign step  = steps[state_o.phase*$bits(lanes_t)+:$bits(lanes_t)];

  always_ff @(posedge clk_i) begin
    if (load_i) state_o <= seed_i;
    else if (advance_i) begin
      state_o.address    <= add_modulo(state_o.address, state_o.difference, modulus_i);
      state_o.difference <= add_modulo(state_o.difference, step, modulus_i);
      state_o.phase      <= state_o.phase == steps_i.last_step ? '0 : state_o.phase + 1'b1;
    end
  end
endmodule
