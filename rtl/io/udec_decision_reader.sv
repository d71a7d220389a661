// Reads a decoded frame's information bits from the ASIPs in order: a symbol, or a run of an
// information column, for each step. The bits follow the step by three cycles.
// A frame with an error gives one step of zeros.
module udec_decision_reader
  import udec_build_pkg::*;
  import udec_pkg::*;
  import udec_ldpc_pkg::*;
(
  input  logic           clk_i,
  input  logic           rst_ni,
  input  logic [1:0]     load_number_i,
  input  column_write_t  column_write_i,

  input  logic           frame_valid_i,  // low for at least a cycle between frames
  input  logic [1:0]     frame_number_i,
  input  logic           failed_i,
  input  logic           ldpc_i,
  input  shape_t         shape_i,
  input  lifting_t       lifting_i,
  input  logic [7:0]     columns_i,
  input  logic           may_step_i,

  output decision_read_t symbol_read_o,
  output run_unload_t    run_unload_o,

  output logic           valid_o,
  output lane_count_t    count_o,
  output logic           last_o
);
  logic reading_q, by_runs, step, read_symbol, read_run;
  logic last_symbol, past_symbols, last_run, past_runs;

  assign by_runs     = HasLdpc && ldpc_i && !failed_i;
  assign step        = reading_q && may_step_i && !past_symbols && !past_runs;
  assign read_symbol = step && !by_runs;
  assign read_run    = step && by_runs;

  // ---------------------------------------------------------------- Symbols

  index_t  index;
  node_t   block;
  offset_t offset;

  udec_symbol_cursor u_symbol_cursor (
    .clk_i,
    .symbols_i  (failed_i ? index_t'(1) : shape_i.symbols),
    .sub_block_i(shape_i.sub_block),
    .restart_i  (!reading_q),
    .advance_i  (read_symbol),
    .index_o    (index),
    .block_o    (block),
    .offset_o   (offset),
    .last_o     (last_symbol),
    .past_o     (past_symbols)
  );

  logic unused_index;
  assign unused_index = ^index[IndexW-1:1];

  always_ff @(posedge clk_i) begin
    reading_q <= frame_valid_i;
    if (read_symbol) begin
      symbol_read_o <= {1'b1, frame_number_i[0], block, slot_of(shape_i.shuffled, 1'b0, offset),
                        shape_i.double_binary, index[0]};
    end
    symbol_read_o.valid <= rst_ni && read_symbol && !failed_i;
  end

  // ---------------------------------------------------------------- Runs

  column_t     column;
  run_t        run, run_q;
  lane_count_t run_length;
  place_t      place;
  logic        read_run_q;

  udec_column_cursor u_column_cursor (
    .clk_i,
    .lifting_i,
    .columns_i,
    .restart_i(!reading_q),
    .advance_i(read_run),
    .column_o (column),
    .run_o    (run),
    .count_o  (run_length),
    .last_o   (last_run),
    .past_o   (past_runs)
  );

  // Three more frames can be configured before this one has left.
  udec_ram #(.Depth(4 * MaxColumns), .Width($bits(place_t))) u_places (
    .clk_i,
    .write_i     (column_write_i.valid && column_write_i.information),
    .write_addr_i({column_write_i.information_column, load_number_i}),
    .write_data_i(column_write_i.place),
    .read_i      (read_run),
    .read_addr_i ({column, frame_number_i}),
    .read_data_o (place)
  );

  logic unused_column;
  assign unused_column = ^column_write_i.column;

  always_ff @(posedge clk_i) begin
    read_run_q <= rst_ni && read_run;
    if (read_run) run_q <= run;
  end

  assign run_unload_o = {read_run_q, frame_number_i[0], place, run_q};

  udec_delay #(.Cycles(3), .Width(LaneW + 2)) u_delay (
    .clk_i,
    .rst_ni,
    .valid_i(step),
    .data_i (by_runs ? {last_run, run_length} : {last_symbol, lane_count_t'(2)}),
    .valid_o,
    .data_o ({last_o, count_o})
  );
endmodule
