// Counts through a frame's symbols in natural order, as an index and as a sub-block and offset.
module udec_symbol_cursor
  import udec_pkg::*;
(
  input  logic    clk_i,
  input  index_t  symbols_i,
  input  offset_t sub_block_i,
  input  logic    restart_i,
  input  logic    advance_i,
  output index_t  index_o,
  output node_t   block_o,
  output offset_t offset_o,
  output logic    last_o,  // at the frame's last symbol
  output logic    past_o   // beyond it
);
  assign last_o = index_o + 1'b1 == symbols_i;

  always_ff @(posedge clk_i) begin
    if (restart_i) begin
      index_o  <= '0;
      block_o  <= '0;
      offset_o <= '0;
      past_o   <= 1'b0;
    end else if (advance_i) begin
      index_o <= index_o + 1'b1;
      past_o  <= last_o;
      if (offset_o + 1'b1 == sub_block_i) begin
        block_o  <= block_o + 1'b1;
        offset_o <= '0;
      end else begin
        offset_o <= offset_o + 1'b1;
      end
    end
  end
endmodule
