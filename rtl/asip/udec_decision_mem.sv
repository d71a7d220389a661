// Hard decisions, laid out like the a-priori values that they arrive with. One buffer fills while
// the output stage reads the other. A symbol follows the read by one cycle; otherwise the output is
// zero, so that the ASIPs' outputs can be ORed together.
module udec_decision_mem
  import udec_build_pkg::*;
  import udec_pkg::*;
(
  input  logic                 clk_i,
  input  node_t                node_i,
  input  logic                 buffer_i,
  input  logic                 double_binary_i,
  input  logic [NumPlanes-1:0] write_i,
  input  slot_t                write_slot_i[NumPlanes],
  input  decisions_t           write_data_i[NumPlanes],
  input  decision_read_t       read_i,
  output decisions_t           read_data_o
);
  logic       read, read_q, half_q, odd_q, double_binary_q;
  decisions_t row[NumPlanes];

  assign read = read_i.valid && read_i.node == node_i;

  always_ff @(posedge clk_i) begin
    read_q <= read;
    if (read) begin
      half_q          <= read_i.slot.half;
      odd_q           <= read_i.odd;
      double_binary_q <= read_i.double_binary;
    end
  end

  for (genvar bank = 0; bank < NumPlanes; bank++) begin : g_bank
    slot_t slot;
    assign slot = write_slot_i[bank];

    udec_ram #(.Depth(2 * SymbolRows), .Width(2), .Lanes(2)) u_ram (
      .clk_i,
      .write_i     (!write_i[bank] ? 2'b00 : double_binary_i ? 2'b11 : 2'b01 << slot.half),
      .write_addr_i({slot.row, buffer_i}),
      .write_data_i(double_binary_i ? write_data_i[bank] : {2{write_data_i[bank][0]}}),
      .read_i      (read),
      .read_addr_i ({read_i.slot.row, read_i.buffer}),
      .read_data_o (row[bank])
    );
  end

  assign read_data_o = !read_q         ? '0
                     : double_binary_q ? row[odd_q]
                     : half_q          ? {row[1][1], row[0][1]}
                     :                   {row[1][0], row[0][0]};
endmodule
