// A udec_delay of two cycles or more, whose words wait in a RAM: that is far smaller than a long
// row of registers.
module udec_ram_delay #(
  parameter int Cycles = 2,
  parameter int Width  = 8
) (
  input  logic             clk_i,
  input  logic             rst_ni,
  input  logic             valid_i,
  input  logic [Width-1:0] data_i,
  output logic             valid_o,
  output logic [Width-1:0] data_o
);
  localparam int AddrW = Cycles > 16 ? $clog2(Cycles) : 4;

  logic [Cycles-1:0] valid_q;
  logic [AddrW-1:0]  write_addr_q, read_addr_q;

  udec_ram #(.Depth(2 ** AddrW), .Width(Width)) u_ram (
    .clk_i,
    .write_i     (valid_i),
    .write_addr_i(write_addr_q),
    .write_data_i(data_i),
    .read_i      (valid_q[Cycles-2]),
    .read_addr_i (read_addr_q),
    .read_data_o (data_o)
  );

  assign valid_o = valid_q[Cycles-1];

  always_ff @(posedge clk_i) begin
    valid_q <= Cycles'({valid_q, valid_i});
    if (valid_i) write_addr_q <= write_addr_q + 1'b1;
    if (valid_q[Cycles-2]) read_addr_q <= read_addr_q + 1'b1;
    if (!rst_ni) {valid_q, write_addr_q, read_addr_q} <= '0;
  end
endmodule
