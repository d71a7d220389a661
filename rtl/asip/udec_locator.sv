// Splits an index in the frame into a sub-block and an offset, by long division: one quotient bit a
// cycle, so the results follow by NodeW cycles. The caller keeps the quotient below NumAsips.
module udec_locator
  import udec_pkg::*;
(
  input  logic    clk_i,
  input  offset_t sub_block_i,
  input  index_t  index_i,
  output node_t   block_o,
  output offset_t offset_o
);
  localparam int RestW = OffsetW + NodeW;

  logic [RestW-1:0] rest [NodeW+1];
  node_t            block[NodeW+1];

  assign rest[0]  = RestW'(index_i);
  assign block[0] = '0;

  for (genvar stage = 0; stage < NodeW; stage++) begin : g_stage
    localparam int Bit = NodeW - 1 - stage;

    logic [RestW-1:0] reduced, rest_q;
    logic             borrow;
    node_t            block_q;

    assign {borrow, reduced} = {1'b0, rest[stage]} - ((RestW + 1)'(sub_block_i) << Bit);

    always_ff @(posedge clk_i) begin
      rest_q  <= borrow ? rest[stage] : reduced;
      block_q <= block[stage] | (node_t'(!borrow) << Bit);
    end

    assign rest[stage+1]  = rest_q;
    assign block[stage+1] = block_q;
  end

  assign block_o  = block[NodeW];
  assign offset_o = OffsetW'(rest[NodeW]);
endmodule
