// Scales a port byte down by a power of two, towards zero, and clips it symmetrically.
module udec_llr_clip
  import udec_build_pkg::*;
  import udec_pkg::*;
(
  input  logic [7:0] byte_i,
  input  logic [2:0] shift_i,
  output channel_t   llr_o,
  output logic       clipped_o
);
  logic [7:0] magnitude;  // unsigned, so that -128 fits
  channel_t   limited;

  assign magnitude = (byte_i[7] ? -byte_i : byte_i) >> shift_i;
  assign clipped_o = magnitude > 8'(ChannelMax);
  assign limited   = clipped_o ? ChannelW'(ChannelMax) : ChannelW'(magnitude);
  assign llr_o     = byte_i[7] ? -limited : limited;
endmodule
