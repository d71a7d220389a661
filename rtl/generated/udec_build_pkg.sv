// Generated from the build 'default'. Do not edit.
package udec_build_pkg;
  localparam int NumAsips    = 8;
  localparam int BeatBytes   = 8;
  localparam int ChannelW    = 6;
  localparam int ExtrinsicW  = 8;
  localparam int SymbolRows  = 384;
  localparam int MaxWindow   = 64;
  localparam int MaxWindows  = 32;
  localparam int LdpcLanes   = 8;
  localparam int MaxLifting  = 96;
  localparam int ColumnSlots = 1;
  localparam int MaxRounds   = 12;
  localparam int PosteriorW  = 8;
  localparam int MessageW    = 6;
  localparam int FifoDepth   = 4;
  localparam int Degree      = 2;
  localparam int NumChannels = 2;

  // A bit for each mode that is built in.
  localparam logic [15:0] Modes = 16'h000e;

  // For each node and input, the link that drives it: its source * Degree + its port.
  localparam logic [127:0] LinkTable = {
    16'h0f07,  // node 7
    16'h0e06,  // node 6
    16'h0d05,  // node 5
    16'h0c04,  // node 4
    16'h0b03,  // node 3
    16'h0a02,  // node 2
    16'h0901,  // node 1
    16'h0800   // node 0
  };

  // For each node and destination, one bit at port * NumChannels + channel.
  localparam logic [255:0] RouteTable = {
    32'h01222222,  // node 7
    32'h80418822,  // node 6
    32'h88024122,  // node 5
    32'h88808841,  // node 4
    32'h41220222,  // node 3
    32'h88418022,  // node 2
    32'h88224102,  // node 1
    32'h88888840   // node 0
  };
endpackage
