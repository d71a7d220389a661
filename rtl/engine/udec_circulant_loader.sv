// Does for the block-parallel engine what udec_matrix_loader does for the ring. A column's place
// only names its row of the memories, and rounds mean nothing.
module udec_circulant_loader
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
  import udec_frame_pkg::*;
  import udec_ldpc_pkg::*;
  import udec_engine_pkg::*;
(
  input  logic          clk_i,
  input  logic          rst_ni,
  input  matrix_t       matrix_i,
  input  logic [19:0]   length_i,
  input  logic          watched_i,

  input  logic          restart_i,
  input  logic          valid_i,
  input  logic [31:0]   word_i,
  output logic [7:0]    error_o,  // of word_i, like the next four
  output logic          last_o,
  output logic          is_edge_o,
  output logic          has_entry_o,
  output logic [31:0]   entry_o,  // for the configuration bus

  output column_write_t column_write_o,
  output length_t       codeword_length_o,
  output order_t        order_o
);
  typedef logic [ColumnRows-1:0] rows_t;

  column_word_t column;
  edge_word_t   circulant;
  column_row_t  row;
  logic         place_ok;

  assign {column, circulant} = {2{word_i}};

  assign place_ok = int'(column.node) < NumAsips && int'(column.bank) < NumBanks
                 && int'(column.slot) < ColumnSlots;
  assign row      = column_row_t'((int'(column_slot_t'(column.slot)) * NumBanks
                                   + int'(bank_t'(column.bank))) * NumAsips
                                  + int'(node_t'(column.node)));

  logic unused_fields;
  assign unused_fields = ^{column, circulant};

  logic [7:0]          columns_q, layers_q;  // finished so far
  logic [CirculantW:0] circulants_q;
  degree_t             degree_q;
  column_t             information_columns_q;
  length_t             information_bits_q, information_bits;
  followers_t          followers_q, information_followers_q;
  logic                was_information_q;
  rows_t               loaded_q, information_q, touched_q, in_layer_q, in_layer;

  assign is_edge_o        = columns_q == matrix_i.columns;
  assign last_o           = is_edge_o && circulant.ends_layer && layers_q + 1'b1 == matrix_i.layers;
  assign in_layer         = in_layer_q | rows_t'(1) << row;
  assign information_bits = information_bits_q + length_t'(matrix_i.lifting);

  // A group's columns are all of one kind, and the information's groups all of one size.
  logic group_ok, column_ok, edge_ok, length_ok, interleaved;

  assign group_ok  = followers_q != '0
      ? column.followers == followers_q - 1'b1 && column.information == was_information_q
      : column.followers < matrix_i.columns - columns_q
        && (!column.information || information_columns_q == '0
            || column.followers == information_followers_q);
  assign column_ok = place_ok && !loaded_q[row] && group_ok && (word_i & ColumnReserved) == '0;

  // A column with no edge would never get its signs.
  assign edge_ok = place_ok && loaded_q[row] && circulant.shift < 12'(matrix_i.lifting)
                && (circulant.ends_round || !circulant.ends_layer)
                && int'(circulants_q) < MaxCirculants && int'(degree_q) < MaxDegree
                && (!last_o || (touched_q | in_layer) == loaded_q) && (word_i & EdgeReserved) == '0;

  // Only interleaved information leaves a bit at a time, so only that can leave its first bits out.
  logic [20:0] surplus;

  assign interleaved = information_followers_q != '0;
  assign surplus     = 21'(information_bits_q) - 21'(length_i);
  assign length_ok   = surplus == '0 || interleaved && surplus < 21'(matrix_i.lifting);
  assign order_o     = {information_followers_q, lifting_t'(surplus)};

  assign error_o = !(is_edge_o ? edge_ok : column_ok)    ? 8'(ERROR_MATRIX)
                 : is_edge_o && !length_ok               ? 8'(ERROR_LENGTH)
                 : is_edge_o && interleaved && watched_i ? 8'(ERROR_OPTION)
                 :                                         8'(ERROR_NONE);

  assign has_entry_o = is_edge_o || column.information;
  assign entry_o     = !is_edge_o ? 32'({20'(information_bits) >= length_i, row})
                     : 32'({last_o, circulant.ends_layer, int'(degree_q) + 1 >= HeavyDegree,
                            circulant.masked, in_layer_q[row], !touched_q[row], information_q[row],
                            row, lifting_t'(circulant.shift)});

  always_ff @(posedge clk_i) begin
    if (valid_i) begin
      column_write_o <= {1'b0, column.information, column_t'(columns_q), information_columns_q,
                         place_t'(row), column.followers};
    end
    column_write_o.valid <= rst_ni && valid_i && !is_edge_o;

    if (restart_i) begin
      {columns_q, layers_q, circulants_q, degree_q}                  <= '0;
      {information_columns_q, information_bits_q, codeword_length_o} <= '0;
      {followers_q, information_followers_q}                         <= '0;
      {loaded_q, touched_q, in_layer_q}                              <= '0;
    end else if (valid_i && !is_edge_o) begin
      {loaded_q[row], information_q[row]} <= {1'b1, column.information};
      {followers_q, was_information_q}    <= {column.followers, column.information};
      columns_q                           <= columns_q + 1'b1;
      codeword_length_o                   <= codeword_length_o + length_t'(matrix_i.lifting);
      if (column.information) begin
        information_columns_q <= information_columns_q + 1'b1;
        information_bits_q    <= information_bits;
        if (followers_q == '0) information_followers_q <= column.followers;
      end
    end else if (valid_i) begin
      circulants_q <= circulants_q + 1'b1;
      degree_q     <= circulant.ends_layer ? '0 : degree_q + 1'b1;
      in_layer_q   <= circulant.ends_layer ? '0 : in_layer;
      if (circulant.ends_layer) {layers_q, touched_q} <= {layers_q + 1'b1, touched_q | in_layer};
    end
  end
endmodule
