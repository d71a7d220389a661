// Takes the packets of tables, checks them, and puts their entries on the buses, a beat a cycle.
// After a table's first fault it drops the rest, and the frames that name it report the fault.
module udec_table_loader
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_table_pkg::*;
(
  input  logic                     clk_i,
  input  logic                     rst_ni,

  input  logic                     valid_i,
  input  logic [32*TableBuses-1:0] beat_i,
  input  logic                     last_i,
  output logic                     ready_o,

  input  logic                     may_open_i,
  output logic                     opening_o,  // a new table waits, or with may_open_i begins
  input  logic                     cut_i,      // the rest of this one can no longer come
  input  logic                     has_room_i,
  output logic                     has_row_o,  // an entry waits, or with has_room_i is taken
  input  table_row_t               start_i,
  input  logic                     bank_i,

  // The newest table.
  output description_t             description_o,
  output table_row_t               rows_o,
  output table_row_t               loaded_o,
  output logic [7:0]               error_o,

  output table_write_t             write_o,
  output map_write_t               map_write_o
);
  // ---------------------------------------------------------------- The opening words

  piece_word_t    piece;
  contents_word_t contents;
  shares_word_t   shares;

  assign {piece, contents, shares} = {3{beat_i[31:0]}};

  logic [OpeningWords-1:0] word_q;  // one-hot; none for the entries
  logic [15:0]             rows_q;
  logic                    reserved_q, take, in_entries, complete;

  assign in_entries = word_q == '0;
  assign complete   = loaded_o == rows_o;
  assign opening_o  = valid_i && word_q[0] && piece.piece == PIECE_OPENING;
  assign has_row_o  = valid_i && in_entries && error_o == ERROR_NONE && !complete;
  assign ready_o    = opening_o ? may_open_i : !has_row_o || has_room_i;
  assign take       = valid_i && ready_o;
  assign rows_o     = TableRowW'(rows_q);

  logic        any_matrix, shuffled, described_well;
  logic [19:0] sub_block, rows, edges, before_decisions;

  assign any_matrix       = HasAnyMatrix && description_o.mode == MODE_ANY_MATRIX_LDPC;
  assign shuffled         = description_o.shuffled;
  assign sub_block        = 20'(description_o.sub_block);
  assign edges            = 20'(description_o.edges);
  assign rows             = 20'(rows_q);
  assign before_decisions = (sub_block << 2) + edges;

  // A frame must match the description, so the checks on its control packet do the rest.
  assign described_well = !reserved_q && rows != '0 && int'(rows) <= TableRows
                       && int'(sub_block) <= SymbolRows << shuffled
                       && (any_matrix ? rows > before_decisions && rows <= before_decisions + edges
                                      : rows == sub_block << !shuffled);

  // ---------------------------------------------------------------- The entries

  turn_t                 turn_q;
  map_row_t              map_row_q;
  logic [19:0]           reports_q, reports;
  logic [TableBuses-1:0] entry_ok, reporting;
  locations_t            locations;

  for (genvar bus = 0; bus < TableBuses; bus++) begin : g_bus
    logic ok, reports_one, spare;

    udec_entry_check u_check (
      .word_i      (beat_i[32*bus+:32]),
      .any_matrix_i(any_matrix),
      .decision_i  (20'(loaded_o) >= before_decisions),
      .length_i    (description_o.length),
      .home_i      (OffsetW'(sub_block << 2)),
      .edges_i     (description_o.edges),
      .ok_o        (ok),
      .reports_o   (reports_one)
    );

    assign spare          = int'(turn_q) * TableBuses + bus >= NumAsips;
    assign entry_ok[bus]  = spare || ok;
    assign reporting[bus] = !spare && reports_one;
    assign locations[bus*LocationW+:LocationW] = {beat_i[32*bus+16+:HalfW], beat_i[32*bus+:HalfW]};
  end

  logic ends_row, good, stores, for_decoder_0;

  assign ends_row = int'(turn_q) == Turns - 1;
  assign reports  = reports_q + 20'($countones(reporting));
  assign good     = &entry_ok && !(any_matrix && ends_row && loaded_o + 1'b1 == rows_o
                                   && reports != description_o.length);
  assign stores   = has_row_o && has_room_i && good;

  assign for_decoder_0 = !any_matrix && (shuffled ? int'(turn_q) * TableBuses < NumAsips / 2
                                                  : 20'(loaded_o) < sub_block);

  always_ff @(posedge clk_i) begin
    if (cut_i && error_o == ERROR_NONE && !complete) error_o <= ERROR_TABLE;

    if (take) begin
      word_q <= last_i ? OpeningWords'(1) : word_q[0] && !opening_o ? '0 : word_q << 1;

      if (opening_o) begin
        {rows_q, error_o}                        <= {piece.rows, 8'(ERROR_TABLE)};
        {loaded_o, turn_q, map_row_q, reports_q} <= '0;
      end
      if (word_q[1]) begin
        {description_o.mode, description_o.shuffled} <= {contents.mode, contents.shuffled};
        description_o.length                         <= contents.length;
        reserved_q                                   <= (beat_i[31:0] & ContentsReserved) != '0;
      end
      if (word_q[2]) description_o.sub_block <= shares.sub_block;
      if (word_q[2]) description_o.edges <= shares.edges;
      if (word_q[3]) description_o.id <= beat_i[31:0];
      if (word_q[3] && described_well) error_o <= ERROR_NONE;

      if (in_entries && error_o == ERROR_NONE && !stores) begin
        error_o <= complete   ? 8'(ERROR_TABLE)
                 : any_matrix ? 8'(ERROR_MATRIX)
                 :              8'(ERROR_INTERLEAVER);
      end
    end

    if (stores) begin
      write_o     <= {1'b1, turn_q, round_the_memory(start_i, loaded_o), locations};
      map_write_o <= {1'b1, bank_i, map_row_q};
      reports_q   <= reports;
      turn_q      <= ends_row ? '0 : turn_q + 1'b1;
      map_row_q   <= ends_row ? map_row_t'(loaded_o + 1'b1) : map_row_q + map_row_t'(sub_block);
      if (ends_row) loaded_o <= loaded_o + 1'b1;
    end
    write_o.valid     <= rst_ni && stores;
    map_write_o.valid <= rst_ni && stores && for_decoder_0;

    if (!rst_ni) begin
      word_q                            <= OpeningWords'(1);
      error_o                           <= ERROR_TABLE;
      {description_o, rows_q, loaded_o} <= '0;
    end
  end

  logic unused_fields;
  assign unused_fields = ^{piece, contents};

`ifndef SYNTHESIS
  bit was_reset_q, live_q;  // a reset has come; it is over by more than a cycle

  always @(posedge clk_i) begin
    {was_reset_q, live_q} <= {was_reset_q || !rst_ni, was_reset_q && rst_ni};

    if (rst_ni && was_reset_q && !live_q) begin
      assert (word_q == OpeningWords'(1) && error_o == ERROR_TABLE
              && {loaded_o, write_o.valid, map_write_o.valid} == '0)
        else $fatal(1, "%m: a table or half its packet outlives a reset");
    end
    if (rst_ni && live_q && write_o.valid) begin
      assert (loaded_o <= rows_o && int'(write_o.address) < TableRows)
        else $fatal(1, "%m: an entry lands outside its table");
    end
  end
`endif
endmodule
