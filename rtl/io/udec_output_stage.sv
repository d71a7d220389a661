// Sends each frame's decision packet and status packet. Neither waits for the other, so a host may
// read them in either order. But of a frame in several parts only the last has a status, so the
// decisions of the others must be read first.
module udec_output_stage
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_frame_pkg::*;
  import udec_ldpc_pkg::*;
  import udec_decision_pkg::*;
(
  input  logic                   clk_i,
  input  logic                   rst_ni,

  input  logic                   result_valid_i,
  input  result_t                result_i,
  output logic                   done_o,

  input  logic                   port_free_i,
  output logic                   step_o,
  output progress_t              progress_o,
  output lane_t                  lane_o,
  input  logic                   valid_i,
  input  run_decisions_t         decisions_i,
  input  lane_count_t            count_i,
  input  logic                   last_i,

  output logic                   bits_valid_o,
  output logic [8*BeatBytes-1:0] bits_data_o,
  output logic [BeatBytes-1:0]   bits_keep_o,
  output logic [15:0]            bits_id_o,
  output logic                   bits_last_o,
  input  logic                   bits_ready_i,

  output logic                   status_valid_o,
  output logic [31:0]            status_data_o,
  output logic                   status_last_o,
  input  logic                   status_ready_i
);
  frame_t frame;
  logic   failed, skips, reading_q, past, has_room;
  logic   packed_all, part_read_q, bits_done, bits_done_q, status_done_q;

  assign frame  = result_i.frame;
  assign failed = frame.error != ERROR_NONE;
  assign skips  = failed && frame.continues;
  assign done_o = bits_done_q && (status_done_q || frame.continues);
  assign step_o = reading_q && !past && has_room && port_free_i && !skips;

  logic unused_fields;
  assign unused_fields = ^frame;

  progress_t of_runs;
  logic      past_runs;

  // The port reads nothing for a failed frame, whose one decision makes a zero byte.
  udec_run_counter u_counter (
    .clk_i,
    .span_i    (failed ? SpanW'(1) : frame.span),
    .length_i  (failed ? LengthW'(1) : frame.length),
    .restart_i (!reading_q),
    .advance_i (step_o),
    .progress_o(of_runs),
    .past_o    (past_runs)
  );

  if (HasEngine) begin : g_engine
    order_t    order;
    progress_t of_bits;
    lane_t     lane;
    logic      past_bits;

    assign order = frame.order;

    udec_bit_counter u_bit_counter (
      .clk_i,
      .lifting_i (lifting_t'(frame.span)),
      .length_i  (frame.length),
      .order_i   (order),
      .restart_i (!reading_q),
      .advance_i (step_o),
      .progress_o(of_bits),
      .lane_o    (lane),
      .past_o    (past_bits)
    );

    assign {progress_o, lane_o, past} = !failed && order.followers != '0
                                      ? {of_bits, lane, past_bits}
                                      : {of_runs, lane_t'(0), past_runs};
  end else begin : g_no_engine
    assign {progress_o, lane_o, past} = {of_runs, lane_t'(0), past_runs};
  end

  udec_decision_packer u_packer (
    .clk_i,
    .rst_ni,
    .frame_id_i  (frame.id),
    .soft_i      (frame.soft_output && !failed),
    .shift_i     (frame.input_shift),
    .has_room_o  (has_room),
    .valid_i,
    .decisions_i,
    .count_i,
    .last_i      (last_i && !frame.continues),
    .done_o      (packed_all),
    .beat_valid_o(bits_valid_o),
    .beat_data_o (bits_data_o),
    .beat_keep_o (bits_keep_o),
    .beat_id_o   (bits_id_o),
    .beat_last_o (bits_last_o),
    .beat_ready_i(bits_ready_i)
  );

  logic [$clog2(StatusWords)-1:0] word_q;
  logic [32*StatusWords-1:0]      words;
  logic [3:0]                     stop;
  logic                           checked;

  assign checked = frame.rule.parity || frame.rule.crc;
  assign stop    = !result_i.stopped ? 4'(STOP_LIMIT)
                 : checked           ? 4'(STOP_PASSED)
                 :                     4'(STOP_UNCHANGED);
  assign words = {
    effort_word(result_i.cycles),
    clips_word(frame.clipped),
    failed ? outcome_word(8'd0, 4'(STOP_ERROR), 1'b0, 1'b0)
           : outcome_word(result_i.iterations, stop, checked, checked && result_i.stopped),
    identity_word(frame.id, frame.error, 8'(StatusVersion))
  };

  assign status_valid_o = result_valid_i && !status_done_q && !frame.continues;
  assign status_data_o  = words[32*word_q+:32];
  assign status_last_o  = int'(word_q) == StatusWords - 1;

  // The packer needs the frame's id until two cycles after a run.
  assign bits_done = packed_all || part_read_q || reading_q && skips;

  always_ff @(posedge clk_i) begin
    part_read_q <= rst_ni && valid_i && last_i && frame.continues;
    reading_q   <= rst_ni && result_valid_i && !bits_done_q;
    if (bits_done) bits_done_q <= 1'b1;
    if (status_valid_o && status_ready_i) begin
      word_q        <= word_q + 1'b1;
      status_done_q <= status_last_o;
    end

    if (!rst_ni || done_o) begin
      word_q        <= '0;
      bits_done_q   <= 1'b0;
      status_done_q <= 1'b0;
    end
  end

`ifndef SYNTHESIS
  bit was_reset_q, live_q;  // a reset has come; it is over by more than a cycle

  logic                    bits_stalled_q, status_stalled_q;
  logic [9*BeatBytes+16:0] beat, beat_q;
  logic [32:0]             status_q;
  int                      reads_q, status_words_q;  // under way; sent for this frame

  assign beat = {bits_last_o, bits_id_o, bits_keep_o, bits_data_o};

  always @(posedge clk_i) begin
    {was_reset_q, live_q} <= {was_reset_q || !rst_ni, was_reset_q && rst_ni};
    {bits_stalled_q, beat_q} <= {bits_valid_o && !bits_ready_i, beat};
    status_stalled_q <= status_valid_o && !status_ready_i;
    status_q         <= {status_last_o, status_data_o};
    reads_q          <= reads_q + int'(step_o) - int'(valid_i);
    if (status_valid_o && status_ready_i) status_words_q <= status_words_q + 1;
    if (done_o) status_words_q <= 0;
    if (!rst_ni) {reads_q, status_words_q} <= '0;

    if (rst_ni && was_reset_q && !live_q) begin
      assert ({bits_valid_o, reading_q, part_read_q, bits_done_q, status_done_q, word_q} == '0)
        else $fatal(1, "%m: a frame that was leaving outlives a reset");
    end

    if (rst_ni && live_q) begin
      if (bits_stalled_q) assert (bits_valid_o && beat === beat_q)
        else $fatal(1, "%m: a beat of decisions changes or goes before it is taken");
      if (status_stalled_q) assert (status_valid_o && {status_last_o, status_data_o} === status_q)
        else $fatal(1, "%m: a status word changes or goes before it is taken");
      if (done_o) assert (result_valid_i && reads_q == 0 && !step_o)
        else $fatal(1, "%m: a decision buffer is given back while it is being read");
      if (done_o) assert (status_words_q == StatusWords * int'(!frame.continues))
        else $fatal(1, "%m: a frame leaves without exactly one status");
    end
  end
`endif
endmodule
