// Holds the ASIP's block for each frame buffer, and picks that block's rows from those that pass.
module udec_block_mem
  import udec_build_pkg::*;
  import udec_pkg::*;
  import udec_viterbi_pkg::*;
(
  input  logic         clk_i,
  input  node_t        node_i,
  input  logic         load_buffer_i,
  input  block_write_t write_i,
  input  row_bus_t     row_bus_i,
  output row_load_t    row_load_o,

  input  logic         next_buffer_i,
  output logic         next_active_o,
  input  logic         buffer_i,
  output block_t       block_o
);
  block_t    even_q, odd_q;
  part_row_t row;
  row_t      row_q;
  logic      loading, mine_q;

  assign loading = load_buffer_i ? odd_q.active : even_q.active;
  assign row     = row_bus_i.row - (load_buffer_i ? odd_q.first_row : even_q.first_row);

  always_ff @(posedge clk_i) begin
    if (write_i.valid && write_i.node == node_i) begin
      if (load_buffer_i) odd_q <= write_i.block;
      else even_q <= write_i.block;
    end

    // A row before the block's first wraps round to a large number.
    mine_q <= row_bus_i.valid && loading && int'(row) < SymbolRows;
    if (row_bus_i.valid) row_q <= RowW'(row);
  end

  assign row_load_o    = {mine_q, row_q, row_bus_i.llrs};
  assign next_active_o = next_buffer_i ? odd_q.active : even_q.active;
  assign block_o       = buffer_i ? odd_q : even_q;
endmodule
