// Sends each frame's decision packet and status packet. Neither waits for the other, so a host may
// read them in either order.
module udec_output_stage
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_ldpc_pkg::*;
(
  input  logic                   clk_i,
  input  logic                   rst_ni,
  input  logic [1:0]             load_number_i,
  input  column_write_t          column_write_i,

  input  logic                   result_valid_i,
  input  result_t                result_i,
  output logic                   done_o,

  output decision_read_t         decision_read_o,
  output run_unload_t            run_unload_o,
  input  lane_mask_t             decisions_i,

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
  frame_t      frame;
  logic [1:0]  number_q;
  logic        failed, has_room, read_valid, read_last, bits_done, bits_done_q, status_done_q;
  lane_count_t read_count;
  lane_mask_t  decisions_q;

  always_ff @(posedge clk_i) decisions_q <= decisions_i;

  assign frame  = result_i.frame;
  assign failed = result_i.error != ERROR_NONE;
  assign done_o = bits_done_q && status_done_q;

  logic unused_by_now;
  assign unused_by_now = ^{frame.error, frame.blank};

  udec_decision_reader u_reader (
    .clk_i,
    .rst_ni,
    .load_number_i,
    .column_write_i,
    .frame_valid_i (rst_ni && result_valid_i && !bits_done_q),
    .frame_number_i(number_q),
    .failed_i      (failed),
    .ldpc_i        (frame.ldpc),
    .shape_i       (frame.shape),
    .lifting_i     (frame.lifting),
    .columns_i     (frame.information_columns),
    .may_step_i    (has_room),
    .symbol_read_o (decision_read_o),
    .run_unload_o,
    .valid_o       (read_valid),
    .count_o       (read_count),
    .last_o        (read_last)
  );

  udec_bit_packer u_packer (
    .clk_i,
    .rst_ni,
    .frame_id_i  (frame.id),
    .has_room_o  (has_room),
    .valid_i     (read_valid),
    .bits_i      (decisions_q),
    .count_i     (read_count),
    .last_i      (read_last),
    .done_o      (bits_done),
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

  assign stop  = result_i.passed ? 4'(STOP_PASSED) : 4'(STOP_LIMIT);
  assign words = {
    effort_word(result_i.cycles),
    clips_word(frame.clipped),
    failed ? outcome_word(8'd0, 4'(STOP_ERROR), 1'b0, 1'b0)
           : outcome_word(result_i.iterations, stop, frame.checked, result_i.passed),
    identity_word(frame.id, result_i.error, 8'(StatusVersion))
  };

  assign status_valid_o = result_valid_i && !status_done_q;
  assign status_data_o  = words[32*word_q+:32];
  assign status_last_o  = int'(word_q) == StatusWords - 1;

  always_ff @(posedge clk_i) begin
    if (bits_done) bits_done_q <= 1'b1;
    if (status_valid_o && status_ready_i) begin
      word_q        <= word_q + 1'b1;
      status_done_q <= status_last_o;
    end

    if (!rst_ni || done_o) begin
      number_q      <= rst_ni ? number_q + 1'b1 : '0;
      word_q        <= '0;
      bits_done_q   <= 1'b0;
      status_done_q <= 1'b0;
    end
  end
endmodule
