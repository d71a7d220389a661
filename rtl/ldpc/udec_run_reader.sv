// Reads one bank for a gather. Beat k + 1 yields the variables of run k, in the order of its
// checks, a cycle later.
module udec_run_reader
  import udec_build_pkg::*;
  import udec_pkg::*;
  import udec_ldpc_pkg::*;
(
  input  logic           clk_i,
  input  lifting_t       lifting_i,
  input  logic           begin_i,
  input  column_slot_t   slot_i,
  input  lifting_t       shift_i,
  input  logic [1:0]     beat_i,      // now, and a cycle ago
  output position_t      position_o,
  input  run_variables_t stored_i,    // a cycle after position_o, in the order of the RAMs
  output run_variables_t variables_o
);
  lane_mask_t       early, early_q, older_early_q;
  logic [LaneW-1:0] rotation_q;
  run_variables_t   rotated, older_q;

  udec_run_cursor u_cursor (
    .clk_i,
    .lifting_i,
    .load_i   (begin_i),
    .slot_i,
    .shift_i,
    .advance_i(beat_i[0]),
    .position_o,
    .early_o  (early)
  );

  udec_rotator #(.Lanes(LdpcLanes), .Width(VariableW)) u_rotator (
    .by_i   (rotation_q),
    .lanes_i(stored_i),
    .lanes_o(rotated)
  );

  always_ff @(posedge clk_i) begin
    if (beat_i[0]) {early_q, rotation_q} <= {early, position_o[LaneW-1:0]};
    if (beat_i[1]) {older_early_q, older_q} <= {early_q, rotated};
  end

  for (genvar lane = 0; lane < LdpcLanes; lane++) begin : g_lane
    localparam int Low = lane * VariableW;

    assign variables_o[Low+:VariableW] = older_early_q[lane] ? older_q[Low+:VariableW]
                                                             : rotated[Low+:VariableW];
  end
endmodule
