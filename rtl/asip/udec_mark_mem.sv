// A bit for each slot of each frame buffer, in rows of two. There is no time to clear them between
// frames, so a buffer's are wiped as its LLRs load. Marks follow a read by one cycle.
module udec_mark_mem
  import udec_pkg::*;
  import udec_frame_pkg::*;
(
  input  logic       clk_i,
  input  logic       load_buffer_i,
  input  wipe_t      wipe_i,

  input  logic       buffer_i,
  input  logic [1:0] write_i,  // for each half of the row
  input  row_t       write_row_i,
  input  logic       mark_i,
  input  logic       read_i,
  input  row_t       read_row_i,
  output logic [1:0] marks_o
);
  logic [1:0] marks[2];

  for (genvar buffer = 0; buffer < 2; buffer++) begin : g_buffer
    logic wipes, decodes;

    assign wipes   = wipe_i.valid && load_buffer_i == 1'(buffer);
    assign decodes = buffer_i == 1'(buffer);

    udec_ram #(.Depth(ExtrinsicRows), .Width(2), .Lanes(2)) u_ram (
      .clk_i,
      .write_i     (wipes ? 2'b11 : decodes ? write_i : '0),
      .write_addr_i(wipes ? wipe_i.row : write_row_i),
      .write_data_i({2{!wipes && mark_i}}),
      .read_i      (read_i && decodes),
      .read_addr_i (read_row_i),
      .read_data_o (marks[buffer])
    );
  end

  logic buffer_q;
  always_ff @(posedge clk_i) if (read_i) buffer_q <= buffer_i;

  assign marks_o = marks[buffer_q];
endmodule
