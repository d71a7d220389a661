// One RAM with two shapes: many narrow words for the turbo mode, or fewer wide ones for LDPC.
// Narrow words lie side by side in a row. Each port serves one shape at a time.
module udec_shared_ram
  import udec_pkg::*;
#(
  parameter  int NarrowDepth = 2,
  parameter  int NarrowWidth = 8,
  parameter  int NarrowLanes = 1,  // equal parts of a narrow word, each with its own write enable
  parameter  int WideDepth   = 2,
  parameter  int WideWidth   = 8,
  parameter  int WideLanes   = 1,  // likewise; a divisor of NarrowLanes
  parameter  int Pages       = 1,  // addresses that differ modulo this never overlap, in any shape
  localparam int NarrowAddrW = $clog2(NarrowDepth),
  localparam int WideAddrW   = $clog2(WideDepth)
) (
  input  logic                   clk_i,

  input  logic [NarrowLanes-1:0] narrow_write_i,
  input  logic [NarrowAddrW-1:0] narrow_write_addr_i,
  input  logic [NarrowWidth-1:0] narrow_write_data_i,
  input  logic                   narrow_read_i,
  input  logic [NarrowAddrW-1:0] narrow_read_addr_i,
  output logic [NarrowWidth-1:0] narrow_read_data_o,

  input  logic [WideLanes-1:0]   wide_write_i,
  input  logic [WideAddrW-1:0]   wide_write_addr_i,
  input  logic [WideWidth-1:0]   wide_write_data_i,
  input  logic                   wide_read_i,
  input  logic [WideAddrW-1:0]   wide_read_addr_i,
  output logic [WideWidth-1:0]   wide_read_data_o
);
  localparam int LaneBits = NarrowWidth / NarrowLanes;
  localparam int PageW    = $clog2(Pages);

  // These run only at elaboration.
  // verilator coverage_off

  // With so many narrow words in a row. Their lanes are padded if a wide word needs more.
  function automatic int depth_of(input int parts);
    return larger(WideDepth, (NarrowDepth / Pages + parts - 1) / parts * Pages);
  endfunction

  function automatic int lane_width_of(input int parts);
    return larger(LaneBits, (WideWidth + parts * NarrowLanes - 1) / (parts * NarrowLanes));
  endfunction

  // The power of two that takes the fewest bits.
  function automatic int best_parts(input int most);
    int best;
    best = 1;
    for (int parts = 2; parts <= most; parts *= 2) begin
      if (parts * depth_of(parts) * lane_width_of(parts)
          < best * depth_of(best) * lane_width_of(best)) best = parts;
    end
    return best;
  endfunction

  // verilator coverage_on

  localparam int Parts = best_parts(2 * WideWidth / NarrowWidth);
  localparam int Depth = depth_of(Parts);
  localparam int Lanes = Parts * NarrowLanes;
  localparam int LaneW = lane_width_of(Parts);
  localparam int Width = Lanes * LaneW;
  localparam int PartW = $clog2(Parts);
  localparam int AddrW = $clog2(Depth);

  typedef logic [larger(PartW, 1)-1:0] part_t;

  logic [AddrW-1:0]             write_row, read_row;
  part_t                        write_part, read_part_q;
  logic                         is_wide;
  logic [Lanes-1:0]             wide_write, write;
  logic [Width-1:0]             wide_data, write_data, read_data;
  logic [Parts*NarrowWidth-1:0] narrow_words;

  assign write_part = part_t'(narrow_write_addr_i >> PageW) & part_t'(Parts - 1);
  assign write_row  = AddrW'(narrow_write_addr_i >> (PageW + PartW)) << PageW
                    | AddrW'(narrow_write_addr_i) & AddrW'(Pages - 1);
  assign read_row   = AddrW'(narrow_read_addr_i >> (PageW + PartW)) << PageW
                    | AddrW'(narrow_read_addr_i) & AddrW'(Pages - 1);

  for (genvar i = 0; i < WideLanes; i++) begin : g_wide_lane
    localparam int Bits = WideWidth / WideLanes, Room = Width / WideLanes;

    assign wide_write[i*Lanes/WideLanes+:Lanes/WideLanes] = {(Lanes / WideLanes) {wide_write_i[i]}};

    assign wide_data[i*Room+:Room]        = Room'(wide_write_data_i[i*Bits+:Bits]);
    assign wide_read_data_o[i*Bits+:Bits] = read_data[i*Room+:Bits];
  end

  assign is_wide = |wide_write_i;
  assign write   = Lanes'(narrow_write_i) << NarrowLanes * write_part;

  for (genvar lane = 0; lane < Lanes; lane++) begin : g_lane
    localparam logic [LaneW-1:0] Shared = LaneW'({LaneBits{1'b1}});

    assign write_data[lane*LaneW+:LaneW] = is_wide ? wide_data[lane*LaneW+:LaneW]
        : wide_data[lane*LaneW+:LaneW] & ~Shared
          | LaneW'(narrow_write_data_i[lane%NarrowLanes*LaneBits+:LaneBits]);
    assign narrow_words[lane*LaneBits+:LaneBits] = read_data[lane*LaneW+:LaneBits];
  end

  udec_ram #(.Depth(Depth), .Width(Width), .Lanes(Lanes)) u_ram (
    .clk_i,
    .write_i     (is_wide ? wide_write : |narrow_write_i ? write : '0),
    .write_addr_i(is_wide ? AddrW'(wide_write_addr_i) : write_row),
    .write_data_i(write_data),
    .read_i      (wide_read_i || narrow_read_i),
    .read_addr_i (wide_read_i ? AddrW'(wide_read_addr_i) : read_row),
    .read_data_o (read_data)
  );

  always_ff @(posedge clk_i) begin
    if (narrow_read_i) read_part_q <= part_t'(narrow_read_addr_i >> PageW) & part_t'(Parts - 1);
  end

  assign narrow_read_data_o = narrow_words[read_part_q*NarrowWidth+:NarrowWidth];

  logic unused_padding;
  assign unused_padding = ^read_data;

`ifndef SYNTHESIS
  initial begin
    if (2 ** PageW != Pages) $fatal(1, "%m: Pages is %0d, need a power of two", Pages);
    if (NarrowWidth % NarrowLanes != 0) begin
      $fatal(1, "%m: NarrowLanes is %0d, need a divisor of NarrowWidth", NarrowLanes);
    end
  end
`endif
endmodule
