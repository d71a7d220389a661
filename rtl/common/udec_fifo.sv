// A shallow FIFO. A word is visible a cycle after its push; no output depends on an input in the
// same cycle. The caller never pushes when level_o is Depth, or pops when it is zero.
module udec_fifo #(
  parameter  int Depth  = 2,
  parameter  int Width  = 8,
  localparam int LevelW = $clog2(Depth + 1)
) (
  input  logic              clk_i,
  input  logic              rst_ni,
  input  logic              push_i,
  input  logic [Width-1:0]  data_i,
  input  logic              pop_i,
  output logic [Width-1:0]  data_o,
  output logic [LevelW-1:0] level_o
);
  localparam int AddrW = $clog2(Depth);
  localparam logic [AddrW-1:0] LastAddr = AddrW'(Depth - 1);

  logic [Width-1:0] words[Depth];
  logic [AddrW-1:0] write_addr_q, read_addr_q;

  assign data_o = words[read_addr_q];

  always @(posedge clk_i) begin
    if (push_i) words[write_addr_q] <= data_i;

    if (!rst_ni) begin
      write_addr_q <= '0;
      read_addr_q  <= '0;
      level_o      <= '0;
    end else if (push_i || pop_i) begin
      if (push_i) write_addr_q <= write_addr_q == LastAddr ? '0 : write_addr_q + 1'b1;
      if (pop_i) read_addr_q <= read_addr_q == LastAddr ? '0 : read_addr_q + 1'b1;
      if (push_i != pop_i) level_o <= push_i ? level_o + 1'b1 : level_o - 1'b1;
    end
  end

`ifndef SYNTHESIS
  bit was_reset_q;

  always @(posedge clk_i) begin
    if (!rst_ni) was_reset_q <= 1'b1;
    else if ((push_i || pop_i) && was_reset_q) begin
      if (push_i) assert (level_o != LevelW'(Depth)) else $fatal(1, "%m: push while full");
      if (pop_i) assert (level_o != '0) else $fatal(1, "%m: pop while empty");
    end
  end
`endif
endmodule
