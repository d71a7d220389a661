// Generated from the build 'default'. Do not edit.
package udec_build_pkg;
  localparam int NumAsips      = 8;
  localparam int BeatBytes     = 8;
  localparam int ChannelW      = 6;
  localparam int ExtrinsicW    = 8;
  localparam int SymbolRows    = 384;
  localparam int MaxWindow     = 64;
  localparam int MaxWindows    = 32;
  localparam int MaxStates     = 16;
  localparam int MaxParities   = 3;
  localparam int FullNetwork   = 0;
  localparam int KernelMode    = 1;
  localparam int LdpcLanes     = 8;
  localparam int MaxLifting    = 96;
  localparam int ColumnSlots   = 1;
  localparam int MaxRounds     = 12;
  localparam int PosteriorW    = 8;
  localparam int MessageW      = 6;
  localparam int MaxEdges      = 1152;
  localparam int MaxConstraint = 9;
  localparam int MaxOutputs    = 4;
  localparam int SurvivorRows  = 192;
  localparam int TableRows     = 1792;
  localparam int TableBuses    = 1;
  localparam int NumRouters    = 8;
  localparam int Degree        = 2;
  localparam int NumChannels   = 2;
  localparam int FifoDepth     = 4;
  localparam int RoundRobin    = 0;
  localparam int CoreCycles    = 1;
  localparam int NocCycles     = 1;
  localparam int LinkW         = 12;

  // A bit for each mode that is built in.
  localparam logic [15:0] Modes = 16'h003e;

  // And for each check node.
  localparam logic [15:0] CheckNodes = 16'h0007;

  // For each router and input, the link that drives it: its source * Degree + its port.
  localparam logic [191:0] LinkTable = {
    24'h00f007,  // router 7
    24'h00e006,  // router 6
    24'h00d005,  // router 5
    24'h00c004,  // router 4
    24'h00b003,  // router 3
    24'h00a002,  // router 2
    24'h009001,  // router 1
    24'h008000   // router 0
  };

  // For each router and destination, one bit at port * NumChannels + channel.
  localparam logic [255:0] RouteTable = {
    32'h01222222,  // router 7
    32'h80418822,  // router 6
    32'h88024122,  // router 5
    32'h88808841,  // router 4
    32'h41220222,  // router 3
    32'h88418022,  // router 2
    32'h88224102,  // router 1
    32'h88888840   // router 0
  };
endpackage
