// Sends each frame's decision packet and status packet. Neither waits for the other, so a host may
// read them in either order.
module udec_output_stage
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_pkg::*;
(
  input  logic                   clk_i,
  input  logic                   rst_ni,

  input  logic                   result_valid_i,
  input  result_t                result_i,
  output logic                   done_o,

  output decision_read_t         decision_read_o,
  input  decisions_t             decisions_i,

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
  logic   failed, buffer_q, bits_done, bits_done_q, status_done_q;

  assign frame  = result_i.frame;
  assign failed = frame.error != ERROR_NONE;
  assign done_o = bits_done_q && status_done_q;

  udec_decision_streamer u_streamer (
    .clk_i,
    .rst_ni,
    .frame_valid_i(rst_ni && result_valid_i && !bits_done_q),
    .frame_id_i   (frame.id),
    .failed_i     (failed),
    .shape_i      (frame.shape),
    .buffer_i     (buffer_q),
    .done_o       (bits_done),
    .read_o       (decision_read_o),
    .decisions_i,
    .beat_valid_o (bits_valid_o),
    .beat_data_o  (bits_data_o),
    .beat_keep_o  (bits_keep_o),
    .beat_id_o    (bits_id_o),
    .beat_last_o  (bits_last_o),
    .beat_ready_i (bits_ready_i)
  );

  logic [$clog2(StatusWords)-1:0] word_q;
  logic [32*StatusWords-1:0]      words;
  logic [3:0]                     stop;

  assign stop  = failed ? 4'(STOP_ERROR) : 4'(STOP_LIMIT);
  assign words = {
    effort_word(result_i.cycles),
    clips_word(frame.clipped),
    outcome_word(result_i.iterations, stop, 1'b0, 1'b0),  // a turbo code has no check of its own
    identity_word(frame.id, frame.error, 8'(StatusVersion))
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
      buffer_q      <= rst_ni && !buffer_q;
      word_q        <= '0;
      bits_done_q   <= 1'b0;
      status_done_q <= 1'b0;
    end
  end
endmodule
