// What the input and output stages promise the rest of udec_core, into which this is bound.
// The proof `credits` has the real stages, and proves it. The others abstract them, and assume it.
module udec_formal_stages
  import udec_format_pkg::*;
  import udec_formal_pkg::*;
  import udec_frame_pkg::*;
#(
  parameter bit Assumed = 1'b1
) (
  input logic       clk_i,
  input logic       rst_ni,
  input logic       configured,
  input logic [7:0] load_error,
  input logic       loaded,
  input frame_t     loaded_frame,
  input logic [1:0] channel_buffers_q,
  input logic       left,
  input logic [1:0] frames_decoded
);
  frame_t frame;
  logic   good, continued_q;

  assign frame = loaded_frame;
  assign good  = frame.error == ERROR_NONE;

  always_ff @(posedge clk_i) continued_q <= rst_ni && (loaded ? frame.continues : continued_q);

  logic has_room, has_packet, in_sequence, one_mode, may_stream, has_result;

  assign has_room    = !loaded || int'(channel_buffers_q) != NumBuffers;
  assign has_packet  = !loaded || configured && (load_error == ERROR_NONE || !good);
  assign in_sequence = !loaded || frame.resumes == continued_q && (good || !frame.continues);
  assign one_mode    = !loaded || 2'(frame.ldpc) + 2'(frame.any_matrix) + 2'(frame.viterbi) < 2;
  assign may_stream  = !loaded || frame.viterbi || !frame.resumes && !frame.continues;
  assign has_result  = !left || frames_decoded != '0;

  if (Assumed) begin : g_assumed
    always_comb begin
      if (rst_ni) begin
        promises_are_kept:
          assume (has_room && has_packet && in_sequence && one_mode && may_stream && has_result);
      end
    end
  end else begin : g_proved
    always_comb begin
      if (rst_ni) begin
        loads_into_a_free_buffer: assert (has_room);
        loads_as_the_packet_was_judged: assert (has_packet);
        parts_follow_a_good_part: assert (in_sequence);
        frame_has_one_mode: assert (one_mode);
        only_convolutional_frames_stream: assert (may_stream);
        only_a_decoded_frame_leaves: assert (has_result);
      end
    end
  end
endmodule
