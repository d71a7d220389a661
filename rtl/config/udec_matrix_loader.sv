// Takes the column and edge words of an LDPC control packet, and checks them. A matrix that passes
// names only columns that this frame loads, and fits the memories.
module udec_matrix_loader
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
  import udec_ldpc_pkg::*;
(
  input  logic          clk_i,
  input  logic          rst_ni,
  input  matrix_t       matrix_i,
  input  logic [19:0]   length_i,

  input  logic          restart_i,
  input  logic          valid_i,
  input  logic [31:0]   word_i,
  output logic [7:0]    error_o,  // of word_i, like the next two
  output logic          last_o,

  output logic          is_edge_o,

  output round_word_t   round_o,         // a cycle later, like the next
  output column_write_t column_write_o,
  output length_t       codeword_length_o
);
  column_word_t column;
  edge_word_t   circulant;
  place_t       place;

  assign {column, circulant} = {2{word_i}};
  assign place = {column_slot_t'(column.slot), node_t'(column.node), bank_t'(column.bank)};

  logic unused_fields;
  assign unused_fields = ^{column, circulant};

  logic [7:0]                   columns_q, layers_q, rounds_q;  // finished so far
  rounds_t                      layer_rounds_q;
  column_t                      information_columns_q;
  length_t                      information_bits_q;
  logic [2**$bits(place_t)-1:0] loaded_q, in_layer_q;
  logic [2**BankW-1:0]          in_round_q, in_round, in_last_round_q;

  logic is_column, place_ok, column_ok, edge_ok;

  assign is_column = columns_q != matrix_i.columns;
  assign is_edge_o = !is_column;
  assign last_o    = !is_column && circulant.ends_layer && layers_q + 1'b1 == matrix_i.layers;

  assign place_ok  = int'(column.node) < NumAsips && int'(column.bank) < NumBanks
                  && int'(column.slot) < ColumnSlots;
  assign column_ok = place_ok && !loaded_q[place] && column.followers == '0
                  && (word_i & ColumnReserved) == '0;
  assign edge_ok   = place_ok && loaded_q[place] && !in_layer_q[place]
                  && !in_round_q[place[BankW-1:0]]
                  && circulant.shift < 12'(matrix_i.lifting)
                  && (circulant.ends_round || !circulant.ends_layer)
                  && int'(rounds_q) < MaxRounds && int'(layer_rounds_q) < ColumnSlots
                  && !circulant.masked && (word_i & EdgeReserved) == '0;

  logic length_ok;
  assign length_ok = is_column || 20'(information_bits_q) == length_i;

  assign error_o = !(is_column ? column_ok : edge_ok) ? 8'(ERROR_MATRIX)
                 : !length_ok                         ? 8'(ERROR_LENGTH)
                 :                                      8'(ERROR_NONE);

  run_t        head_start;
  logic [23:0] round_q;

  udec_head_start u_head_start (
    .clk_i,
    .lifting_i   (matrix_i.lifting),
    .restart_i,
    .valid_i     (valid_i && !is_column),
    .place_i     (place),
    .shift_i     (lifting_t'(circulant.shift)),
    .ends_layer_i(circulant.ends_layer),
    .follows_i   (in_last_round_q[place[BankW-1:0]]),
    .head_start_o(head_start)
  );

  assign in_round = in_round_q | (2 ** BankW)'(1) << place[BankW-1:0];
  assign round_o  = {8'(head_start), round_q};

  always_ff @(posedge clk_i) begin
    if (valid_i) begin
      column_write_o <= {1'b0, column.information, column_t'(columns_q),
                         information_columns_q, place, followers_t'(0)};
      round_q        <= {8'(layer_rounds_q) + 8'd1, layers_q, rounds_q};
    end
    column_write_o.valid <= rst_ni && valid_i && is_column;

    if (restart_i) begin
      {columns_q, layers_q, rounds_q, layer_rounds_q} <= '0;
      {information_columns_q, information_bits_q}     <= '0;
      codeword_length_o                               <= '0;
      {loaded_q, in_layer_q}                          <= '0;
      {in_round_q, in_last_round_q}                   <= '0;
    end else if (valid_i && is_column) begin
      columns_q         <= columns_q + 1'b1;
      loaded_q[place]   <= 1'b1;
      codeword_length_o <= codeword_length_o + length_t'(matrix_i.lifting);
      if (column.information) begin
        information_columns_q <= information_columns_q + 1'b1;
        information_bits_q    <= information_bits_q + length_t'(matrix_i.lifting);
      end
    end else if (valid_i) begin
      in_layer_q[place] <= 1'b1;
      in_round_q        <= in_round;
      if (circulant.ends_round) begin
        in_round_q      <= '0;
        in_last_round_q <= in_round;
        rounds_q        <= rounds_q + 1'b1;
        layer_rounds_q  <= layer_rounds_q + 1'b1;
      end
      if (circulant.ends_layer) begin
        in_layer_q     <= '0;
        layers_q       <= layers_q + 1'b1;
        layer_rounds_q <= '0;
      end
    end
  end
endmodule
