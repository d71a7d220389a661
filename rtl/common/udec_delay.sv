// Delays a word and its valid bit by a fixed number of cycles. Only the valid bits are reset.
module udec_delay #(
  parameter int Cycles = 1,
  parameter int Width  = 8
) (
  input  logic             clk_i,
  input  logic             rst_ni,
  input  logic             valid_i,
  input  logic [Width-1:0] data_i,
  output logic             valid_o,
  output logic [Width-1:0] data_o
);
  logic [Cycles-1:0]       valid_q;
  logic [Cycles*Width-1:0] data_q;

  always_ff @(posedge clk_i) begin
    valid_q <= rst_ni ? Cycles'({valid_q, valid_i}) : '0;
    if (valid_i || |valid_q) data_q <= (Cycles * Width)'({data_q, data_i});
  end

  assign valid_o = valid_q[Cycles-1];
  assign data_o  = data_q[(Cycles-1)*Width+:Width];
endmodule
