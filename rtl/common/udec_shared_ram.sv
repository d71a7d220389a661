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

  input  logic                   wide_write_i,
  input  logic [WideAddrW-1:0]   wide_write_addr_i,
  input  logic [WideWidth-1:0]   wide_write_data_i,
  input  logic                   wide_read_i,
  input  logic [WideAddrW-1:0]   wide_read_addr_i,
  output logic [WideWidth-1:0]   wide_read_data_o
);
  localparam int LaneBits = NarrowWidth / NarrowLanes;
  localparam int PageW    = $clog2(Pages);

  // A row holds a power of two of narrow words: those that fit a wide one, or twice as many if that
  // wastes less.
  localparam int Fewest  = larger(NarrowLanes, (WideWidth + LaneBits - 1) / LaneBits);
  localparam int Fitting = 2 ** ($clog2(Fewest / NarrowLanes + 1) - 1);
  localparam int Rows    = (NarrowDepth / Pages + Fitting - 1) / Fitting;  // of a page
  localparam int Deep    = larger(WideDepth, Rows * Pages);
  localparam int Shallow = larger(WideDepth, (Rows + 1) / 2 * Pages);
  localparam bit Doubles = Shallow * 2 * Fitting * NarrowLanes < Deep * Fewest;

  localparam int Parts = Doubles ? 2 * Fitting : Fitting;
  localparam int Depth = Doubles ? Shallow : Deep;
  localparam int Lanes = larger(Fewest, Parts * NarrowLanes);
  localparam int Width = Lanes * LaneBits;
  localparam int PartW = $clog2(Parts);
  localparam int AddrW = $clog2(Depth);

  typedef logic [larger(PartW, 1)-1:0] part_t;

  logic [AddrW-1:0] write_row, read_row;
  part_t            write_part, read_part_q;
  logic [Lanes-1:0] write;
  logic [Width-1:0] write_data, read_data;

  assign write_part = part_t'(narrow_write_addr_i >> PageW) & part_t'(Parts - 1);
  assign write_row  = AddrW'(narrow_write_addr_i >> (PageW + PartW)) << PageW
                    | AddrW'(narrow_write_addr_i) & AddrW'(Pages - 1);
  assign read_row   = AddrW'(narrow_read_addr_i >> (PageW + PartW)) << PageW
                    | AddrW'(narrow_read_addr_i) & AddrW'(Pages - 1);

  assign write      = wide_write_i ? '1 : Lanes'(narrow_write_i) << NarrowLanes * write_part;
  assign write_data = wide_write_i ? Width'(wide_write_data_i)
                                   : Width'({Parts{narrow_write_data_i}});

  udec_ram #(.Depth(Depth), .Width(Width), .Lanes(Lanes)) u_ram (
    .clk_i,
    .write_i     (wide_write_i || |narrow_write_i ? write : '0),
    .write_addr_i(wide_write_i ? AddrW'(wide_write_addr_i) : write_row),
    .write_data_i(write_data),
    .read_i      (wide_read_i || narrow_read_i),
    .read_addr_i (wide_read_i ? AddrW'(wide_read_addr_i) : read_row),
    .read_data_o (read_data)
  );

  always_ff @(posedge clk_i) begin
    if (narrow_read_i) read_part_q <= part_t'(narrow_read_addr_i >> PageW) & part_t'(Parts - 1);
  end

  assign narrow_read_data_o = read_data[read_part_q*NarrowWidth+:NarrowWidth];
  assign wide_read_data_o   = read_data[WideWidth-1:0];

`ifndef SYNTHESIS
  initial begin
    if (2 ** PageW != Pages) $fatal(1, "%m: Pages is %0d, need a power of two", Pages);
    if (NarrowWidth % NarrowLanes != 0) begin
      $fatal(1, "%m: NarrowLanes is %0d, need a divisor of NarrowWidth", NarrowLanes);
    end
  end
`endif
endmodule
