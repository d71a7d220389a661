// A FIFO in a RAM. A word is visible two cycles after its push. The caller never keeps more than
// 2 ** AddrW words in it, or pops without valid_o.
module udec_ram_fifo #(
  parameter int AddrW = 4,
  parameter int Width = 8
) (
  input  logic             clk_i,
  input  logic             rst_ni,
  input  logic             push_i,
  input  logic [Width-1:0] data_i,
  input  logic             pop_i,
  output logic             valid_o,
  output logic [Width-1:0] data_o,
  output logic [AddrW:0]   level_o
);
  // The oldest word has left the RAM for its output, so equal addresses never mean that it is full.
  logic [AddrW-1:0] write_addr_q, read_addr_q;
  logic             read;

  assign read    = write_addr_q != read_addr_q && (!valid_o || pop_i);
  assign level_o = {1'b0, write_addr_q - read_addr_q} + (AddrW + 1)'(valid_o);

  udec_ram #(.Depth(2 ** AddrW), .Width(Width)) u_ram (
    .clk_i,
    .write_i     (push_i),
    .write_addr_i(write_addr_q),
    .write_data_i(data_i),
    .read_i      (read),
    .read_addr_i (read_addr_q),
    .read_data_o (data_o)
  );

  always_ff @(posedge clk_i) begin
    valid_o <= read || valid_o && !pop_i;
    if (push_i) write_addr_q <= write_addr_q + 1'b1;
    if (read) read_addr_q <= read_addr_q + 1'b1;
    if (!rst_ni) {valid_o, write_addr_q, read_addr_q} <= '0;
  end

`ifndef SYNTHESIS
  bit was_reset_q;

  always @(posedge clk_i) begin
    if (!rst_ni) was_reset_q <= 1'b1;
    else if ((push_i || pop_i) && was_reset_q) begin
      if (push_i) assert (!level_o[AddrW]) else $fatal(1, "%m: push while the RAM is full");
      if (pop_i) assert (valid_o) else $fatal(1, "%m: pop before the RAM gives a word");
    end
  end
`endif
endmodule
