// Scales a port byte down by a power of two, towards zero, and clips it symmetrically. The results
// follow valid_i by a cycle.
module udec_llr_clip
  import udec_build_pkg::*;
  import udec_pkg::*;
(
  input  logic                clk_i,
  input  logic                valid_i,
  input  logic [7:0]          byte_i,
  input  logic [2:0]          shift_i,
  input  logic [ChannelW-2:0] limit_i,  // the largest magnitude
  output channel_t            llr_o,
  output logic                clipped_o
);
  logic       negative_q;
  logic [7:0] magnitude_q, shifted;  // unsigned, so that -128 fits
  channel_t   limited;

  always_ff @(posedge clk_i) begin
    if (valid_i) {negative_q, magnitude_q} <= {byte_i[7], byte_i[7] ? -byte_i : byte_i};
  end

  assign shifted   = magnitude_q >> shift_i;
  assign clipped_o = shifted > 8'(limit_i);
  assign limited   = clipped_o ? ChannelW'(limit_i) : ChannelW'(shifted);
  assign llr_o     = negative_q ? -limited : limited;
endmodule
