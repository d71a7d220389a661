// A RAM with one write port and one read port; every large memory of the core is made of it.
// Data follow a read by one cycle and stay until the next read. The core never uses a lane that it
// reads while writing it, so a replacement may return anything there. The word's other lanes must
// read correctly. Each lane is a memory of its own, since not every tool infers lane enables.
module udec_ram #(
  parameter Depth = 2,
  parameter Width = 8,
  parameter Lanes = 1  // equal parts of a word, each with its own write enable
) (
  input  wire                     clk_i,
  input  wire [Lanes-1:0]         write_i,
  input  wire [$clog2(Depth)-1:0] write_addr_i,
  input  wire [Width-1:0]         write_data_i,
  input  wire                     read_i,
  input  wire [$clog2(Depth)-1:0] read_addr_i,
  output wire [Width-1:0]         read_data_o
);
  localparam LaneW = Width / Lanes;

  genvar lane;
  generate
    for (lane = 0; lane < Lanes; lane = lane + 1) begin : g_lane
      (* no_rw_check *) reg [LaneW-1:0] words[0:Depth-1];
      reg [LaneW-1:0] read_data_q;

      always @(posedge clk_i) begin
        if (write_i[lane]) words[write_addr_i] <= write_data_i[lane*LaneW+:LaneW];
        if (read_i) read_data_q <= words[read_addr_i];
      end

      assign read_data_o[lane*LaneW+:LaneW] = read_data_q;
    end
  endgenerate
endmodule
