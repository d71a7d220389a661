// A RAM with one write port and one read port; every large memory of the core is made of it.
// Data follow a read by one cycle and stay until the next read. The core never uses a lane that it
// reads while writing it, so a replacement may return anything there. The word's other lanes must
// read correctly.
module udec_ram #(
  parameter  int Depth = 2,
  parameter  int Width = 8,
  parameter  int Lanes = 1,  // equal parts of a word, each with its own write enable
  localparam int AddrW = $clog2(Depth)
) (
  input  logic             clk_i,
  input  logic [Lanes-1:0] write_i,
  input  logic [AddrW-1:0] write_addr_i,
  input  logic [Width-1:0] write_data_i,
  input  logic             read_i,
  input  logic [AddrW-1:0] read_addr_i,
  output logic [Width-1:0] read_data_o
);
  localparam int LaneW = Width / Lanes;

  // In LUTs, a deep RAM with narrow lanes costs far more than Yosys reckons.
  (* no_rw_check, ram_style = Depth > 64 ? "block" : "auto" *)
  logic [Width-1:0] words[Depth];

  always_ff @(posedge clk_i) begin
    if (|write_i) begin
      for (int lane = 0; lane < Lanes; lane++) begin
        if (write_i[lane]) begin
          words[write_addr_i][lane*LaneW+:LaneW] <= write_data_i[lane*LaneW+:LaneW];
        end
      end
    end
    if (read_i) read_data_o <= words[read_addr_i];
`ifndef SYNTHESIS
    // The worst that the header allows. With two states, a lane's lowest bit is not the old one
    // and its others are not the new ones.
    if (read_i && |write_i && read_addr_i == write_addr_i) begin
      for (int lane = 0; lane < Lanes; lane++) begin
        if (write_i[lane]) begin
`ifdef VERILATOR
          read_data_o[lane*LaneW+:LaneW] <= ~write_data_i[lane*LaneW+:LaneW];
          read_data_o[lane*LaneW]        <= !words[read_addr_i][lane*LaneW];
`else
          read_data_o[lane*LaneW+:LaneW] <= 'x;
`endif
        end
      end
    end
`endif
  end

`ifndef SYNTHESIS
  initial begin
    if (Depth < 2) $fatal(1, "%m: Depth is %0d, need at least 2", Depth);
    if (Width % Lanes != 0) $fatal(1, "%m: Lanes is %0d, need a divisor of Width", Lanes);
  end
`endif
endmodule
