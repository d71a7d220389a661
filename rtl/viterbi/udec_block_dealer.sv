// Deals a convolutional frame to the ASIPs, a part at a time. Parts overlap, so the rows go through
// a queue that can be read again from where the next part begins.
module udec_block_dealer
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
  import udec_viterbi_pkg::*;
(
  input  logic         clk_i,
  input  convolution_t code_i,
  input  logic [19:0]  length_i,
  input  logic         restart_i,
  input  logic         buffer_free_i,

  output logic         has_room_o,   // for a row that comes in two cycles
  input  logic         valid_i,      // never while full_o
  input  row_llrs_t    llrs_i,       // as they came
  output logic         full_o,
  input  logic         flushed_i,    // no more will come

  output block_write_t block_write_o,
  output row_bus_t     row_bus_o,
  output logic         done_o,       // a part, whose every write has landed
  output logic         resumes_o,
  output logic         continues_o,
  output length_t      decided_o
);
  localparam int QueueRows = 2 ** $clog2(MaxOverlap + 4);  // four more can be on their way
  localparam int QueueRowW = $clog2(QueueRows);
  localparam int StepW     = 3 * udec_build_pkg::ChannelW;

  logic        plan, planned, continues;
  frame_step_t first_row, end_row;

  udec_block_planner u_planner (
    .clk_i,
    .code_i,
    .length_i,
    .restart_i,
    .plan_i     (plan),
    .write_o    (block_write_o),
    .planned_o  (planned),
    .decided_o,
    .continues_o(continues),
    .end_row_o  (end_row),
    .first_row_o(first_row)
  );

  // ---------------------------------------------------------------- The queue

  frame_step_t written_q, row_q, oldest_q, end_row_q, steps_q, steps_a_row;
  logic        waiting_q, reading_q, at_end, read;
  row_llrs_t   row, llrs;

  assign steps_a_row = is_dense(code_i.outputs) ? 21'd4 : 21'd2;
  assign row         = code_i.outputs != 3'd3 ? llrs_i
                     : {slot_llrs_t'(llrs_i[StepW+:StepW]), slot_llrs_t'(llrs_i[0+:StepW])};

  udec_ram #(.Depth(QueueRows), .Width($bits(row_llrs_t))) u_queue (
    .clk_i,
    .write_i     (valid_i),
    .write_addr_i(QueueRowW'(written_q)),
    .write_data_i(row),
    .read_i      (read),
    .read_addr_i (QueueRowW'(row_q)),
    .read_data_o (llrs)
  );

  // ---------------------------------------------------------------- Parts

  // A part that runs out of rows ends the frame. The last waits to hear that none is left over.
  assign plan        = waiting_q && buffer_free_i && !restart_i;
  assign at_end      = row_q == end_row_q;
  assign read        = reading_q && !at_end && row_q != written_q;
  assign continues_o = at_end && continues;
  assign done_o      = reading_q && !read && (continues_o || flushed_i);
  assign row_bus_o   = {read, PartRowW'(row_q), llrs};

  always_ff @(posedge clk_i) begin
    if (valid_i) begin
      written_q <= written_q + 1'b1;
      steps_q   <= steps_q - steps_a_row;
      full_o    <= steps_q <= steps_a_row;
    end
    has_room_o <= full_o || written_q - oldest_q < frame_step_t'(MaxOverlap);

    if (plan) {waiting_q, row_q} <= {1'b0, first_row};
    if (planned) {reading_q, end_row_q} <= {1'b1, end_row};
    if (read) row_q <= row_q + 1'b1;
    if (reading_q) oldest_q <= continues && first_row < row_q ? first_row : row_q;
    if (done_o) {reading_q, waiting_q, resumes_o} <= {1'b0, continues_o, 1'b1};

    if (restart_i) begin
      {written_q, oldest_q, full_o, reading_q, resumes_o} <= '0;
      {waiting_q, has_room_o}                             <= '1;
      steps_q <= frame_step_t'(length_i) + (code_i.zero_tail ? frame_step_t'(code_i.memory) : '0);
    end
  end

`ifndef SYNTHESIS
  bit restarted_q;

  always @(posedge clk_i) begin
    if (restart_i) restarted_q <= 1'b1;

    if (restarted_q && !restart_i) begin
      if (valid_i) assert (!full_o) else $fatal(1, "%m: a row comes after the frame's last");
      if (valid_i) assert (written_q - oldest_q < frame_step_t'(QueueRows))
        else $fatal(1, "%m: a row overwrites one that a part still needs");
    end
  end
`endif
endmodule
