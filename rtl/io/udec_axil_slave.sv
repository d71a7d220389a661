// Turns AXI4-Lite transfers into one-cycle reads and writes, one of each at a time. The register
// block answers in the same cycle; an access that it does not allow, or a write to part of a word,
// gets SLVERR.
module udec_axil_slave
  import udec_format_pkg::*;
(
  input  logic                        clk_i,
  input  logic                        rst_ni,

  input  logic [RegisterAddressW-1:0] awaddr_i,
  input  logic                        awvalid_i,
  output logic                        awready_o,
  input  logic [31:0]                 wdata_i,
  input  logic [3:0]                  wstrb_i,
  input  logic                        wvalid_i,
  output logic                        wready_o,
  output logic [1:0]                  bresp_o,
  output logic                        bvalid_o,
  input  logic                        bready_i,
  input  logic                        arvalid_i,
  output logic                        arready_o,
  output logic [31:0]                 rdata_o,
  output logic [1:0]                  rresp_o,
  output logic                        rvalid_o,
  input  logic                        rready_i,

  output logic                        write_o,
  output logic [RegisterAddressW-1:0] write_address_o,
  output logic [31:0]                 write_data_o,
  input  logic                        write_allowed_i,
  input  logic [31:0]                 read_data_i,  // of the address on the read channel
  input  logic                        read_allowed_i
);
  localparam logic [1:0] Okay = 2'b00, SlaveError = 2'b10;

  // A ready may not follow a valid within the cycle, so the write is taken one cycle later.
  logic accept_q;

  assign awready_o = accept_q;
  assign wready_o  = accept_q;
  assign arready_o = !rvalid_o;
  assign write_o   = accept_q && &wstrb_i && write_allowed_i;

  always_ff @(posedge clk_i) begin
    if (awvalid_i && wvalid_i) {write_address_o, write_data_o} <= {awaddr_i, wdata_i};
    if (accept_q) bresp_o <= write_o ? Okay : SlaveError;
    if (arvalid_i && arready_o) begin
      rdata_o <= read_data_i;
      rresp_o <= read_allowed_i ? Okay : SlaveError;
    end

    accept_q <= rst_ni && awvalid_i && wvalid_i && !accept_q && !bvalid_o;
    bvalid_o <= rst_ni && (accept_q || bvalid_o && !bready_i);
    rvalid_o <= rst_ni && (rvalid_o ? !rready_i : arvalid_i);
  end
endmodule
