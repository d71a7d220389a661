// Keeps the survivor decisions in the extrinsic memory, and follows them back from state 0, a symbol
// a cycle. A deep code's symbol has four rows, but its state tells which, two symbols ahead.
module udec_traceback
  import udec_pkg::*;
  import udec_viterbi_pkg::*;
(
  input  logic             clk_i,
  input  logic             rst_ni,
  input  logic [3:0]       memory_i,
  input  offset_t          decided_i,  // symbols, from the first that is kept
  input  logic             restart_i,

  input  logic             keep_i,
  input  logic [1:0]       quarter_i,  // of its row
  input  beat_survivors_t  survivors_i,

  input  logic             trace_i,
  input  offset_t          symbol_i,
  output survivor_access_t access_o,
  input  survivors_t       row_i,
  output bits_write_t      bits_o,  // two cycles after trace_i
  output logic             idle_o
);
  survivor_row_t write_row_q, read_row;
  logic [7:0]    state_q;  // after the symbol whose row comes next
  logic          deep, valid_q, decides_q;
  offset_t       symbol_q;
  logic [5:0]    place;

  assign deep     = is_deep(memory_i);
  assign read_row = survivor_row_t'(deep ? {symbol_i, valid_q ? state_q[3:2] : state_q[5:4]}
                                         : {2'b00, symbol_i});
  assign access_o = {keep_i ? 4'b0001 << quarter_i : 4'b0000, write_row_q, survivors_i, trace_i,
                     read_row};
  assign place    = {state_q[3:2], deep ? state_q[7:6] : state_q[5:4], state_q[1:0]};
  assign idle_o   = !trace_i && !valid_q;

  always_ff @(posedge clk_i) begin
    if (keep_i && &quarter_i) write_row_q <= write_row_q + 1'b1;

    valid_q <= rst_ni && trace_i;
    if (trace_i) {symbol_q, decides_q} <= {symbol_i, symbol_i < decided_i};
    if (valid_q) begin
      state_q <= {state_q[5:0], row_i[2*place+:2]};
      bits_o  <= {1'b1, symbol_q, 2'(state_q >> memory_i - 4'd2)};
    end
    bits_o.valid <= rst_ni && valid_q && decides_q;

    if (restart_i) {write_row_q, state_q} <= '0;
  end
endmodule
