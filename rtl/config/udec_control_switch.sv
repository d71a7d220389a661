// Sends each packet of the control stream to the configuration manager, or if it is a piece of a
// table to the table manager. So a table can load while a frame's LLRs do.
module udec_control_switch
  import udec_build_pkg::*;
  import udec_format_pkg::*;
(
  input  logic                     clk_i,
  input  logic                     rst_ni,

  input  logic                     valid_i,
  input  logic [32*TableBuses-1:0] beat_i,
  input  logic                     last_i,
  output logic                     ready_o,

  output logic [32*TableBuses-1:0] beat_o,
  output logic                     last_o,
  output logic                     frame_valid_o,
  input  logic                     frame_ready_i,
  input  logic                     judging_i,  // a frame has yet to find its table
  output logic                     table_valid_o,
  input  logic                     table_ready_i
);
  logic [1:0]  level;
  logic        pop, to_table, begun_q, to_table_q;
  piece_word_t piece;

  udec_fifo #(.Depth(2), .Width(32 * TableBuses + 1)) u_beats (
    .clk_i,
    .rst_ni,
    .push_i (valid_i && ready_o),
    .data_i ({last_i, beat_i}),
    .pop_i  (pop),
    .data_o ({last_o, beat_o}),
    .level_o(level)
  );

  assign piece    = beat_o[31:0];
  assign to_table = begun_q ? to_table_q
                            : piece.version == 8'(ControlVersion)
                              && (piece.piece == PIECE_OPENING || piece.piece == PIECE_MORE);

  assign ready_o       = level != 2'd2;
  assign frame_valid_o = level != '0 && !to_table;
  assign table_valid_o = level != '0 && to_table && !judging_i;
  assign pop           = frame_valid_o && frame_ready_i || table_valid_o && table_ready_i;

  always_ff @(posedge clk_i) begin
    if (pop) {begun_q, to_table_q} <= {!last_o, to_table};
    if (!rst_ni) begun_q <= 1'b0;
  end

  logic unused_rows;
  assign unused_rows = ^piece.rows;

`ifndef SYNTHESIS
  bit was_reset_q, live_q;  // a reset has come; it is over by more than a cycle

  logic                     stalled_q, mid_packet_q, was_table_q;
  logic [32*TableBuses+2:0] offer, offer_q;

  assign offer = {frame_valid_o, table_valid_o, last_o, beat_o};

  always @(posedge clk_i) begin
    {was_reset_q, live_q} <= {was_reset_q || !rst_ni, was_reset_q && rst_ni};
    stalled_q <= frame_valid_o && !frame_ready_i || table_valid_o && !table_ready_i;
    offer_q   <= offer;
    if (pop) {mid_packet_q, was_table_q} <= {!last_o, table_valid_o};
    if (!rst_ni) mid_packet_q <= 1'b0;

    if (rst_ni && was_reset_q && !live_q)
      assert (level == '0 && !begun_q)
        else $fatal(1, "%m: half a control packet outlives a reset");

    if (rst_ni && live_q) begin
      if (stalled_q) assert (offer === offer_q)
        else $fatal(1, "%m: a control beat changes or goes before it is taken");
      if (pop && mid_packet_q) assert (table_valid_o == was_table_q)
        else $fatal(1, "%m: a control packet is split between the two managers");
    end
  end
`endif
endmodule
