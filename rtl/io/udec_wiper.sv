// Wipes the marks of every row that the frame will use, in all ASIPs at once, while its LLRs load.
module udec_wiper
  import udec_pkg::*;
  import udec_config_pkg::*;
  import udec_frame_pkg::*;
(
  input  logic    clk_i,
  input  config_t config_i,
  input  logic    wanted_i,  // the frame is good, and uses the network
  input  logic    restart_i,
  output wipe_t   wipe_o
);
  shape_t  shape;
  offset_t last_symbol, last_token, last_row;

  assign shape       = config_i.shape;
  assign last_symbol = shape.shuffled ? (shape.sub_block - 1'b1) >> 1 : shape.sub_block - 1'b1;
  assign last_token  = config_i.any_matrix ? (config_i.edges - 1'b1) >> 2 : '0;
  assign last_row    = last_token > last_symbol ? last_token : last_symbol;

  logic valid_q;
  row_t row_q;

  always_ff @(posedge clk_i) begin
    if (restart_i) {valid_q, row_q} <= {wanted_i, RowW'(last_row)};
    else if (valid_q) {valid_q, row_q} <= {row_q != '0, row_q - 1'b1};
  end

  assign wipe_o = {valid_q && !restart_i, row_q};

  logic unused_rest;
  assign unused_rest = ^{config_i, shape, last_row};
endmodule
