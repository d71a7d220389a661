// Counts through information that lies in groups of interleaved columns, a bit at a time. Like
// udec_run_counter, but that its steps have no decision until the skipped bits are past.
module udec_bit_counter
  import udec_pkg::*;
  import udec_frame_pkg::*;
  import udec_ldpc_pkg::*;
  import udec_decision_pkg::*;
(
  input  logic      clk_i,
  input  lifting_t  lifting_i,  // steady from the last cycle of restart_i on, like the next two
  input  length_t   length_i,
  input  order_t    order_i,
  input  logic      restart_i,
  input  logic      advance_i,
  output progress_t progress_o,
  output lane_t     lane_o,     // of the bit, in its run
  output logic      past_o
);
  column_t    piece_q;
  followers_t members_left_q;
  lifting_t   place_q, unskipped_q;
  length_t    left_q;
  logic       counts, ends_place, ends_group;

  assign counts     = unskipped_q == '0;
  assign ends_place = members_left_q == '0;
  assign ends_group = ends_place && place_q + 1'b1 == lifting_i;
  assign progress_o = {piece_q, piece_run_t'({place_q >> LaneW}), lane_count_t'(counts),
                       counts && left_q == length_t'(1)};
  assign lane_o     = place_q[LaneW-1:0];
  assign past_o     = left_q == '0;

  always_ff @(posedge clk_i) begin
    if (restart_i) begin
      {piece_q, place_q}                    <= '0;
      {members_left_q, unskipped_q, left_q} <= {order_i, length_i};
    end else if (advance_i) begin
      piece_q        <= ends_place && !ends_group ? piece_q - column_t'(order_i.followers)
                                                  : piece_q + 1'b1;
      members_left_q <= ends_place ? order_i.followers : members_left_q - 1'b1;
      if (ends_place) place_q <= ends_group ? '0 : place_q + 1'b1;
      if (counts) left_q <= left_q - 1'b1;
      else unskipped_q <= unskipped_q - 1'b1;
    end
  end
endmodule
