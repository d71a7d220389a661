// Finds out an interleaver that is no permutation, or a table that decides some bit twice: two
// packets then reach one address, each of which is the first that its sender made for it.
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
    logic [1:0] marks[2], mark;

    assign slot = slot_i[plane];

    // A mark is set a cycle after its packet, too late for a packet right behind.
    always_ff @(posedge clk_i) begin
      fresh_q <= fresh_i[plane];
      if (fresh_i[plane]) {slot_q, twice_q} <= {slot, fresh_q && slot == slot_q};
    end

    for (genvar buffer = 0; buffer < 2; buffer++) begin : g_buffer
      logic wipes, decodes;

      assign wipes   = wipe_i.valid && load_buffer_i == 1'(buffer);
      assign decodes = buffer_i == 1'(buffer);

      udec_ram #(.Depth(ExtrinsicRows), .Width(2), .Lanes(2)) u_marks (
        .clk_i,
        .write_i     (wipes ? 2'b11 : fresh_q && decodes ? 2'b01 << slot_q.half : '0),
        .write_addr_i(wipes ? wipe_i.row : slot_q.row),
        .write_data_i({2{!wipes}}),
        .read_i      (fresh_i[plane] && decodes),
        .read_addr_i (slot.row),
        .read_data_o (marks[buffer])
      );
    end

    assign mark           = marks[buffer_i];
    assign repeats[plane] = fresh_q && (twice_q || mark[slot_q.half]);
  end

  assign repeated_o = repeated_q || |repeats;

  always_ff @(posedge clk_i) repeated_q <= repeated_o && !new_frame_i;
endmodule
