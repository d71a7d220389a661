// Reads runs of decisions from the ASIPs for two clients: the checker, which never waits, and the
// output stage. A run follows its step by ReadLatency cycles, with zeros beyond its count.
module udec_decision_port
  import udec_build_pkg::*;
  import udec_pkg::*;
  import udec_frame_pkg::*;
  import udec_ldpc_pkg::*;
  import udec_decision_pkg::*;
(
  input  logic           clk_i,
  input  logic           rst_ni,
  input  logic [1:0]     load_number_i,
  input  column_write_t  column_write_i,

  input  logic           check_step_i,
  input  frame_t         check_frame_i,
  input  progress_t      check_progress_i,
  input  logic           output_step_i,  // never with check_step_i
  input  frame_t         output_frame_i,
  input  progress_t      output_progress_i,
  input  lane_t          output_lane_i,  // for lane 0, where a step is one bit

  output decision_read_t read_o,
  input  run_decisions_t decisions_i,    // two cycles after read_o

  output logic           check_valid_o,
  output logic           output_valid_o,
  output run_decisions_t decisions_o,
  output lane_count_t    count_o,
  output logic           last_o
);
  logic      step;
  frame_t    frame;
  progress_t progress;
  place_t    column_place;

  assign step     = check_step_i || output_step_i;
  assign frame    = check_step_i ? check_frame_i : output_frame_i;
  assign progress = check_step_i ? check_progress_i : output_progress_i;

  logic unused_fields;
  assign unused_fields = ^{frame, column_write_i.column, column_write_i.followers};

  // Three more frames can be configured before the oldest has left.
  udec_ram #(.Depth(4 * MaxColumns), .Width($bits(place_t))) u_places (
    .clk_i,
    .write_i     (column_write_i.valid && column_write_i.information),
    .write_addr_i({column_write_i.information_column, load_number_i}),
    .write_data_i(column_write_i.place),
    .read_i      (step && frame.ldpc),
    .read_addr_i ({progress.piece, frame.number}),
    .read_data_o (column_place)
  );

  logic        arriving, for_check, last;
  lane_count_t count;
  lane_t       lane_0, first;

  assign lane_0 = HasEngine && !check_step_i ? output_lane_i : '0;

  udec_delay #(.Cycles(ReadLatency - 1), .Width(2 * LaneW + 3)) u_delay (
    .clk_i,
    .rst_ni,
    .valid_i(step),
    .data_i ({check_step_i, progress.last, progress.count, lane_0}),
    .valid_o(arriving),
    .data_o ({for_check, last, count, first})
  );

  // Decoder 0's sub-blocks lie on the ASIPs of their own numbers, in either schedule.
  decision_read_t read_q;

  always_ff @(posedge clk_i) begin
    if (step) begin
      read_q <= {1'b1, frame.number[0], frame.ldpc, frame.double_binary,
                 progress.piece[0] && frame.span[1],
                 column_slot_t'(0), node_t'(progress.piece), bank_t'(0), progress.run};
    end
    read_q.valid <= rst_ni && step && frame.error == '0;

    if (read_q.valid) read_o <= read_q;
    if (read_q.valid && read_q.ldpc) read_o.place <= column_place;
    if (Spills && read_q.valid && !read_q.ldpc && int'(read_q.run) >= OwnRuns) begin
      read_o.place.node <= read_q.place.node + node_t'(NumAsips / 2);
      read_o.run        <= read_q.run - piece_run_t'(OwnRuns);
    end
    read_o.valid <= rst_ni && read_q.valid;

    check_valid_o  <= rst_ni && arriving && for_check;
    output_valid_o <= rst_ni && arriving && !for_check;
    if (arriving) begin
      {count_o, last_o} <= {count, last};
      for (int lane = 0; lane < LdpcLanes; lane++) begin
        decisions_o[lane*SoftW+:SoftW] <= lane >= int'(count) ? '0
            : decisions_i[(lane == 0 ? int'(first) : lane)*SoftW+:SoftW];
      end
    end
  end

`ifndef SYNTHESIS
  bit                       was_reset_q;
  logic [2*ReadLatency-1:0] steps_q;

  always @(posedge clk_i) begin
    steps_q <= (2 * ReadLatency)'({steps_q, check_step_i, output_step_i});
    if (!rst_ni) {was_reset_q, steps_q} <= {1'b1, (2 * ReadLatency)'(0)};

    if (rst_ni && was_reset_q) begin
      if (output_step_i) assert (!check_step_i)
        else $fatal(1, "%m: the checker and the output stage read in one cycle");
      assert ({check_valid_o, output_valid_o} == steps_q[2*ReadLatency-1-:2])
        else $fatal(1, "%m: a run of decisions does not answer its client's step");
    end
  end
`endif
endmodule
