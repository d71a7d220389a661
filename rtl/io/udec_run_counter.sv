// Counts through a frame that lies in pieces, a run of lanes at a time. A run ends with its piece.
module udec_run_counter
  import udec_build_pkg::*;
  import udec_pkg::*;
  import udec_ldpc_pkg::*;
  import udec_decision_pkg::*;
(
  input  logic      clk_i,
  input  span_t     span_i,    // steady from the last cycle of restart_i on, like the next
  input  length_t   length_i,
  input  logic      restart_i,
  input  logic      advance_i,
  output progress_t progress_o,
  output logic      past_o     // beyond the last run
);
  span_t       in_piece, in_piece_q;  // from the next run on, and after this one
  length_t     in_frame, in_frame_q;
  lane_count_t of_piece, count_q;
  column_t     piece_q;
  piece_run_t  run_q;
  logic        new_piece, last, last_q;

  assign new_piece = restart_i || in_piece_q == '0;
  assign in_piece  = new_piece ? span_i : in_piece_q;
  assign in_frame  = restart_i ? length_i : in_frame_q;

  assign of_piece = in_piece >> LaneW != '0 ? lane_count_t'(LdpcLanes) : lane_count_t'(in_piece);
  assign last     = in_frame >> (LaneW + 1) == '0 && lane_count_t'(in_frame) <= of_piece;

  assign progress_o = {piece_q, run_q, count_q, last_q};

  always_ff @(posedge clk_i) begin
    if (restart_i || advance_i) begin
      count_q    <= last ? lane_count_t'(in_frame) : of_piece;
      last_q     <= last;
      in_piece_q <= in_piece - span_t'(of_piece);
      in_frame_q <= in_frame - length_t'(of_piece);
      run_q      <= new_piece ? '0 : run_q + 1'b1;
      piece_q    <= restart_i ? '0 : piece_q + column_t'(new_piece);
      past_o     <= !restart_i && last_q;
    end
  end
endmodule
