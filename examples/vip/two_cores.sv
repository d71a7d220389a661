// A chip with two decoders, each on a clock of its own. The test plays the rest of the chip.
module two_cores (
  input logic       clk_a,
  input logic       clk_b,
  input logic       rst_n,
  input logic [1:0] fault  // in what lane A puts round its core
);
  lane u_a (.aclk(clk_a), .aresetn(rst_n), .fault);
  lane u_b (.aclk(clk_b), .aresetn(rst_n), .fault(2'd0));
endmodule
