// Interleaver addresses with no table: in each lane the address grows by a difference, and the
// difference by a short cycle of steps, all modulo the frame's symbols.
// state_o is that of the current symbols; a copy of one can seed another generator. The caller keeps
// every seed and step below modulus_i.
module udec_addr_gen
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
#(
  parameter int Symbols = 1  // at once, 1 or 2; the first in the low bits
) (
  input  logic                     clk_i,
  input  index_t                   modulus_i,
  input  steps_t                   steps_i,
  input  logic                     load_i,
  input  seed_t                    seed_i,
  input  logic [Symbols-1:0]       advance_i,  // past these
  output logic [Symbols*SeedW-1:0] state_o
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
  seed_t                              state_q;

  assign steps = steps_i.steps;

  function automatic seed_t after(input seed_t state, input logic [$bits(steps)-1:0] cycle,
                                  input phase_t last_step, input index_t modulus);
    return {add_modulo(state.address, state.difference, modulus),
            add_modulo(state.difference, cycle[state.phase*$bits(lanes_t)+:$bits(lanes_t)], modulus),
            state.phase == last_step ? phase_t'(0) : phase_t'(state.phase + 1'b1)};
  endfunction

  assign state_o[0+:SeedW] = state_q;

  if (Symbols > 1) begin : g_second
    assign state_o[SeedW+:SeedW] = after(state_q, steps, steps_i.last_step, modulus_i);
  end

  seed_t latest;
  assign latest = advance_i[Symbols-1] ? state_o[(Symbols-1)*SeedW+:SeedW] : state_q;

  always_ff @(posedge clk_i) begin
    if (load_i) state_q <= seed_i;
    else if (advance_i[0]) state_q <= after(latest, steps, steps_i.last_step, modulus_i);
  end

`ifndef SYNTHESIS
  initial if (Symbols < 1 || Symbols > 2) $fatal(1, "%m: Symbols is %0d, need 1 or 2", Symbols);
`endif
endmodule
