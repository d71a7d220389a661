// An ASIP's part of the base matrix, for both frame buffers: its edges in each round, and how many
// rounds each layer has. Data follow a read by one cycle.
module udec_matrix_mem
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_ldpc_pkg::*;
(
  input  logic        clk_i,
  input  node_t       node_i,
  input  logic        load_buffer_i,
  input  edge_write_t write_i,
  input  logic        buffer_i,
  input  logic        read_layer_i,
  input  round_t      layer_i,
  output rounds_t     rounds_o,
  input  logic        read_round_i,
  input  round_t      round_i,
  output edges_t      edges_o
);
  udec_ram #(.Depth(2 * MaxRounds), .Width(RoundsW)) u_layers (
    .clk_i,
    .write_i     (write_i.valid),
    .write_addr_i({write_i.layer, load_buffer_i}),
    .write_data_i(write_i.rounds),
    .read_i      (read_layer_i),
    .read_addr_i ({layer_i, buffer_i}),
    .read_data_o (rounds_o)
  );

  // A round's first edge also clears the banks that it does not name.
  for (genvar bank = 0; bank < NumBanks; bank++) begin : g_bank
    logic hit;
    assign hit = write_i.place.node == node_i && write_i.place.bank == bank_t'(bank);

    udec_ram #(.Depth(2 * MaxRounds), .Width(EdgeW)) u_edges (
      .clk_i,
      .write_i     (write_i.valid && (hit || write_i.opens_round)),
      .write_addr_i({write_i.round, load_buffer_i}),
      .write_data_i({hit, write_i.place.slot, write_i.shift}),
      .read_i      (read_round_i),
      .read_addr_i ({round_i, buffer_i}),
      .read_data_o (edges_o[bank*EdgeW+:EdgeW])
    );
  end
endmodule
