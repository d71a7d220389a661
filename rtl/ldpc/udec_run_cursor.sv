// Walks one block column from an edge's shift on, a run of lanes a beat.
//
// Z need not divide by the lanes, so the run that wraps round the column's end could need one RAM
// twice. It takes two beats instead: first the lanes before the end, then the rest. From there on,
// each beat serves the run that the beat before would have. So every pass has one extra beat.
module udec_run_cursor
  import udec_build_pkg::*;
  import udec_pkg::*;
  import udec_ldpc_pkg::*;
(
  input  logic         clk_i,
  input  lifting_t     lifting_i,
  input  logic         load_i,
  input  column_slot_t slot_i,
  input  lifting_t     shift_i,
  input  logic         advance_i,
  output position_t    position_o,  // of lane 0
  output lane_mask_t   early_o      // the lanes before the column's end; none once it has wrapped
);
  lifting_t left_q;
  logic     wraps;

  assign early_o = lanes_below(left_q);
  assign wraps   = left_q != '0 && left_q <= lifting_t'(LdpcLanes);

  always_ff @(posedge clk_i) begin
    if (load_i) begin
      position_o <= {row_of(slot_i, '0), LaneW'(0)} + position_t'(shift_i);
      left_q     <= lifting_i - shift_i;
    end else if (advance_i) begin
      position_o <= wraps ? position_o - position_t'(lifting_i)
                          : position_o + position_t'(LdpcLanes);
      left_q     <= left_q > lifting_t'(LdpcLanes) ? left_q - lifting_t'(LdpcLanes) : '0;
    end
  end
endmodule
