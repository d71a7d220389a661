// State metrics that last from one iteration to the next: beta between windows, and what the ring
// brings to the two ends of the sub-block. One that has not been written in this frame is zero.
//
// Windows open in rising order, so a boundary is read before the same iteration replaces it.
// An `exchange` takes both ports for two cycles. It is a barrier, so the stages ahead are empty.
//
//   stage      3                                4                            5
//   exchange   alpha goes round; read beta      beta goes round
//   others                                      `open` and `rewind` read     `turn` writes
module udec_boundaries
  import udec_build_pkg::*;
  import udec_pkg::*;
(
  input  logic     clk_i,
  input  op_t      op3_i,
  input  op_t      op4_i,
  input  op_t      op5_i,
  input  metrics_t alpha_i,
  input  metrics_t beta_i,
  output metrics_t metrics_o,     // in stage 5: beta for an `open`, or alpha for a `rewind`

  input  metrics_t ring_alpha_i,  // from the end of the sub-block before
  input  metrics_t ring_beta_i,   // from the start of the sub-block after
  output metrics_t ring_alpha_o,
  output metrics_t ring_beta_o
);
  localparam int Rows  = 2 * MaxWindows + 4;
  localparam int AddrW = $clog2(Rows);

  // Behind the boundaries, each component decoder has a row for either end.
  localparam logic [WindowW-1:0] Starts = WindowW'(MaxWindows), Ends = Starts + 1'b1;

  logic [AddrW-1:0] write_row, read_row;
  metrics_t         stored;
  logic             first_row_q, has_first_q, is_written_q;
  logic [1:0]       exchanged_q;

  assign write_row = op3_i.exchange ? AddrW'({Starts, op3_i.decoder})
                   : op4_i.exchange ? AddrW'({Ends, op4_i.decoder})
                   :                  AddrW'(op5_i.boundary);
  assign read_row  = op3_i.exchange    ? AddrW'(first_row_q)
                   : op4_i.rewind      ? AddrW'({Starts, op4_i.decoder})
                   : op4_i.last_window ? AddrW'({Ends, op4_i.decoder})
                   :                     AddrW'(op4_i.boundary);

  udec_ram #(.Depth(Rows), .Width($bits(metrics_t))) u_ram (
    .clk_i,
    .write_i     (op3_i.exchange || op4_i.exchange || op5_i.turn),
    .write_addr_i(write_row),
    .write_data_i(op5_i.turn ? beta_i : ring_alpha_i | ring_beta_i),
    .read_i      (op3_i.exchange || op4_i.rewind || op4_i.open),
    .read_addr_i (read_row),
    .read_data_o (stored)
  );

  assign metrics_o    = is_written_q ? stored : '0;
  assign ring_alpha_o = op3_i.exchange ? alpha_i : '0;
  assign ring_beta_o  = op4_i.exchange ? metrics_o : '0;

  // Each decoder turns its windows in order, so it has written all boundaries up to its highest.
  logic [WindowW-1:0] highest_q[2];

  always_ff @(posedge clk_i) begin
    if (op3_i.exchange) is_written_q <= has_first_q;
    else if (op4_i.rewind || op4_i.open) begin
      is_written_q <= op4_i.rewind || op4_i.last_window ? exchanged_q[op4_i.decoder] && !op4_i.clear
                                                        : op4_i.boundary <= highest_q[op4_i.decoder];
    end

    if (op4_i.exchange) exchanged_q[op4_i.decoder] <= 1'b1;
    if (op5_i.turn && op5_i.first_window) {has_first_q, first_row_q} <= {1'b1, op5_i.boundary[0]};
    if (op5_i.turn && op5_i.boundary > highest_q[op5_i.decoder]) begin
      highest_q[op5_i.decoder] <= op5_i.boundary;
    end
    if (op4_i.clear) {exchanged_q, has_first_q, highest_q[1], highest_q[0]} <= '0;
  end

  logic unused_fields;
  assign unused_fields = ^{op3_i, op4_i, op5_i};
endmodule
