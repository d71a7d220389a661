// An ASIP's part of the base matrix, for both frame buffers: its edges in each round, and each
// layer's rounds and head start. Data follow a read by one cycle.
module udec_matrix_mem
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
  import udec_ldpc_pkg::*;
(
  input  logic          clk_i,
  input  config_write_t write_i,
  input  logic          buffer_i,
  input  logic          read_layer_i,
  input  round_t        layer_i,
  output rounds_t       rounds_o,
  output run_t          head_start_o,
  input  logic          read_round_i,
  input  round_t        round_i,
  output edges_t        edges_o
);
  edge_word_t  circulant;
  round_word_t round;
  logic        is_edge, is_round;
  edges_t      edges_q;

  assign {circulant, round} = {2{write_i.word}};
  assign is_edge            = write_i.valid && int'(write_i.address) == EdgeAddress;
  assign is_round           = write_i.valid && int'(write_i.address) == RoundAddress;

  logic unused_fields;
  assign unused_fields = ^{circulant, round, write_i};

  // A round's edges wait here for the word that ends it.
  always_ff @(posedge clk_i) begin
    if (is_edge) begin
      for (int bank = 0; bank < NumBanks; bank++) begin
        if (int'(circulant.bank) == bank) begin
          edges_q[bank*EdgeW+:EdgeW] <=
              {1'b1, column_slot_t'(circulant.slot), lifting_t'(circulant.shift)};
        end
      end
    end else if (write_i.valid) edges_q <= '0;
  end

  udec_ram #(.Depth(2 * MaxRounds), .Width($bits(edges_t))) u_edges (
    .clk_i,
    .write_i     (is_round),
    .write_addr_i({RoundW'(round.round), write_i.buffer}),
    .write_data_i(edges_q),
    .read_i      (read_round_i),
    .read_addr_i ({round_i, buffer_i}),
    .read_data_o (edges_o)
  );

  udec_ram #(.Depth(2 * MaxRounds), .Width(RunW + RoundsW)) u_layers (
    .clk_i,
    .write_i     (is_round),
    .write_addr_i({RoundW'(round.layer), write_i.buffer}),
    .write_data_i({RunW'(round.head_start), RoundsW'(round.rounds)}),
    .read_i      (read_layer_i),
    .read_addr_i ({layer_i, buffer_i}),
    .read_data_o ({head_start_o, rounds_o})
  );
endmodule
