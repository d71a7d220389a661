// All that the ASIPs share of tables: the loader, and the directory of the location memories.
// A build with no location memory drops the packets of tables, and refuses frames that name one.
module udec_table_manager
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_frame_pkg::*;
  import udec_table_pkg::*;
(
  input  logic                     clk_i,
  input  logic                     rst_ni,

  input  logic                     valid_i,
  input  logic [32*TableBuses-1:0] beat_i,
  input  logic                     last_i,
  output logic                     ready_o,
  input  logic                     frame_waits_i,  // a frame's control packet is next in the stream

  output table_write_t             write_o,
  output map_write_t               map_write_o,

  // These are udec_table_directory's.
  input  description_t             wanted_i,
  output logic [7:0]               verdict_o,
  output logic                     wanted_bank_o,
  input  logic                     claim_i,
  input  claim_t                   running_i,
  input  logic                     released_i,
  input  logic                     done_i,
  output table_view_t              view_o,
  output logic                     loading_o,
  output logic [7:0]               error_o
);
  if (HasTables) begin : g_tables
    logic         opening, may_open, has_row, has_room, claimed, bank;
    description_t description;
    table_row_t   start, rows, loaded;
    logic [7:0]   error;

    // Rows behind a packet that waits for this table's frame to end could never come.
    udec_table_loader u_loader (
      .clk_i,
      .rst_ni,
      .valid_i,
      .beat_i,
      .last_i,
      .ready_o,
      .may_open_i   (may_open),
      .opening_o    (opening),
      .cut_i        (claimed && (opening || frame_waits_i)),
      .has_room_i   (has_room),
      .has_row_o    (has_row),
      .start_i      (start),
      .bank_i       (bank),
      .description_o(description),
      .rows_o       (rows),
      .loaded_o     (loaded),
      .error_o      (error),
      .write_o,
      .map_write_o
    );

    udec_table_directory u_directory (
      .clk_i,
      .rst_ni,
      .opening_i    (opening),
      .may_open_o   (may_open),
      .has_row_i    (has_row),
      .has_room_o   (has_room),
      .claimed_o    (claimed),
      .start_o      (start),
      .bank_o       (bank),
      .description_i(description),
      .rows_i       (rows),
      .loaded_i     (loaded),
      .error_i      (error),
      .wanted_i,
      .verdict_o,
      .wanted_bank_o,
      .claim_i,
      .running_i,
      .released_i,
      .done_i,
      .view_o,
      .loading_o,
      .error_o
    );
  end else begin : g_no_tables
    assign {ready_o, verdict_o} = {1'b1, 8'(ERROR_TABLE)};
    assign {write_o, map_write_o, wanted_bank_o, view_o, loading_o, error_o} = '0;

    logic unused_inputs;
    assign unused_inputs = ^{clk_i, rst_ni, valid_i, beat_i, last_i, frame_waits_i, wanted_i,
                             claim_i, running_i, released_i, done_i};
  end
endmodule
