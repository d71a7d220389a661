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
  localparam int BlockParallel = 0;
  localparam int MaxCirculants = 16;
  localparam int MaxDegree     = 2;
  localparam int PackedChannel = 1;
  localparam int TableRows     = 1792;
  localparam int TableBuses    = 1;
  localparam int NumRouters    = 8;
  localparam int Degree        = 3;
  localparam int NumChannels   = 2;
  localparam int FifoDepth     = 2;
  localparam int RoundRobin    = 0;
  localparam int CoreCycles    = 1;
  localparam int NocCycles     = 1;
  localparam int LinkW         = 12;

  // A bit for each mode that is built in.
  localparam logic [15:0] Modes = 16'h003e;

  // And for each check node.
  localparam logic [15:0] CheckNodes = 16'h0003;

  // For each router and input, the link that drives it: its source * Degree + its port.
  localparam logic [287:0] LinkTable = {
    36'h010008000,  // router 7
    36'h011009001,  // router 6
    36'h01200a002,  // router 5
    36'h01300b003,  // router 4
    36'h01400c004,  // router 3
    36'h01500d005,  // router 2
    36'h01600e006,  // router 1
    36'h01700f007   // router 0
  };

  // For each router and destination, one bit at port * NumChannels + channel.
  localparam logic [383:0] RouteTable = {
    48'h020808201110,  // router 7
    48'h080044408202,  // router 6
    48'h110020808201,  // router 5
    48'h202080044408,  // router 4
    48'h201110020808,  // router 3
    48'h408202080044,  // router 2
    48'h808201110020,  // router 1
    48'h044408202080   // router 0
  };
endpackage
