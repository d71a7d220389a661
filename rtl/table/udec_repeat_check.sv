// Finds out a table that is no permutation, or that decides some bit twice: two packets then reach
// one address, each of which is the first that its sender made for it.
// The verdict follows the second by a cycle, and stays until the next frame.
module udec_repeat_check
  import udec_pkg::*;
  import udec_frame_pkg::*;
(
  input  logic                 clk_i,
  input  logic                 load_buffer_i,
  input  wipe_t                wipe_i,
  input  logic                 new_frame_i,
  input  logic                 buffer_i,
  input  logic [NumPlanes-1:0] fresh_i,
  input  slot_t                slot_i[NumPlanes],
  output logic                 repeated_o
);
  logic [NumPlanes-1:0] repeats;
  logic                 repeated_q;

  for (genvar plane = 0; plane < NumPlanes; plane++) begin : g_plane
    slot_t      slot, slot_q;
    logic       fresh_q, twice_q;
    logic [1:0] marks;

    assign slot = slot_i[plane];

    // A mark is set a cycle after its packet, too late for a packet right behind.
    always_ff @(posedge clk_i) begin
      fresh_q <= fresh_i[plane];
      if (fresh_i[plane]) {slot_q, twice_q} <= {slot, fresh_q && slot == slot_q};
    end

    udec_mark_mem u_marks (
      .clk_i,
      .load_buffer_i,
      .wipe_i,
      .buffer_i,
      .write_i    ({fresh_q && slot_q.half, fresh_q && !slot_q.half}),
      .write_row_i(slot_q.row),
      .mark_i     (1'b1),
      .read_i     (fresh_i[plane]),
      .read_row_i (slot.row),
      .marks_o    (marks)
    );

    assign repeats[plane] = fresh_q && (twice_q || marks[slot_q.half]);
  end

  assign repeated_o = repeated_q || |repeats;

  always_ff @(posedge clk_i) repeated_q <= repeated_o && !new_frame_i;
endmodule
