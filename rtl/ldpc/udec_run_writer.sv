// Writes one bank for a scatter. Beat k brings the variables of run k, in the order of its checks;
// those beyond the column's end are held for the next beat.
module udec_run_writer
  import udec_build_pkg::*;
  import udec_pkg::*;
  import udec_ldpc_pkg::*;
(
  input  logic           clk_i,
  input  lifting_t       lifting_i,
  input  logic           begin_i,
  input  column_slot_t   slot_i,
  input  lifting_t       shift_i,
  input  logic           beat_i,
  input  lane_mask_t     valid_i,
  input  run_variables_t variables_i,
  output position_t      position_o,
  output lane_mask_t     write_o,     // in the order of the RAMs, like the next
  output run_variables_t variables_o
);
  lane_mask_t       early, held_valid_q;
  run_variables_t   held_q;
  logic             wrapped;
  logic [LaneW-1:0] rotation;
  lane_mask_t       write;

  udec_run_cursor u_cursor (
    .clk_i,
    .lifting_i,
    .load_i   (begin_i),
    .slot_i,
    .shift_i,
    .advance_i(beat_i),
    .position_o,
    .early_o  (early)
  );

  always_ff @(posedge clk_i) if (beat_i) {held_valid_q, held_q} <= {valid_i & ~early, variables_i};

  assign wrapped  = !early[0];
  assign rotation = -position_o[LaneW-1:0];
  assign write_o  = beat_i ? write : '0;

  udec_rotator #(.Lanes(LdpcLanes), .Width(1)) u_mask_rotator (
    .by_i   (rotation),
    .lanes_i(wrapped ? held_valid_q : valid_i & early),
    .lanes_o(write)
  );

  udec_rotator #(.Lanes(LdpcLanes), .Width(VariableW)) u_rotator (
    .by_i   (rotation),
    .lanes_i(wrapped ? held_q : variables_i),
    .lanes_o(variables_o)
  );
endmodule
