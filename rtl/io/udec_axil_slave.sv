// Turns AXI4-Lite transfers into one-cycle requests, one at a time, which the register block
// answers in the same cycle. A ready follows its valid by a cycle, and the response by another.
// A write that is not allowed makes no request; it gets SLVERR, as does a request with an error.
// But one with no strobe gets OKAY: a wider bus makes those beside the word that it writes.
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
  input  logic [RegisterAddressW-1:0] araddr_i,
  input  logic                        arvalid_i,
  output logic                        arready_o,
  output logic [31:0]                 rdata_o,
  output logic [1:0]                  rresp_o,
  output logic                        rvalid_o,
  input  logic                        rready_i,

  input  logic                        write_allowed_i,  // of what the write channels now offer
  output logic                        request_o,
  output logic                        write_o,
  output logic [RegisterAddressW-1:0] address_o,
  output logic [31:0]                 write_data_o,
  input  logic [31:0]                 read_data_i,
  input  logic                        error_i
);
  localparam logic [1:0] Okay = 2'b00, SlaveError = 2'b10;

  logic take_write, take_read, empty_q;

  // Writes cannot starve a read, which goes ahead while a write is being finished.
  assign take_write = awvalid_i && wvalid_i && !write_o && !bvalid_o;
  assign take_read  = arvalid_i && !arready_o && !rvalid_o && !take_write;
  assign awready_o  = write_o;
  assign wready_o   = write_o;

  always_ff @(posedge clk_i) begin
    if (take_write || take_read) address_o <= take_write ? awaddr_i : araddr_i;
    if (take_write) {write_data_o, empty_q} <= {wdata_i, wstrb_i == '0};
    if (write_o) bresp_o <= request_o && !error_i || empty_q ? Okay : SlaveError;
    if (arready_o) begin
      rdata_o <= read_data_i;
      rresp_o <= error_i ? SlaveError : Okay;
    end

    request_o <= rst_ni && (take_write && write_allowed_i || take_read);
    write_o   <= rst_ni && take_write;
    arready_o <= rst_ni && take_read;
    bvalid_o  <= rst_ni && (write_o || bvalid_o && !bready_i);
    rvalid_o  <= rst_ni && (arready_o || rvalid_o && !rready_i);
  end

`ifndef SYNTHESIS
  bit was_reset_q, live_q;  // a reset has come; it is over by more than a cycle

  logic        write_stalled_q, read_stalled_q;
  logic [1:0]  bresp_q;
  logic [33:0] read_q;

  always @(posedge clk_i) begin
    {was_reset_q, live_q} <= {was_reset_q || !rst_ni, was_reset_q && rst_ni};
    {write_stalled_q, bresp_q} <= {bvalid_o && !bready_i, bresp_o};
    {read_stalled_q, read_q}   <= {rvalid_o && !rready_i, rresp_o, rdata_o};

    if (rst_ni && was_reset_q && !live_q)
      assert ({request_o, awready_o, bvalid_o, arready_o, rvalid_o} == '0)
        else $fatal(1, "%m: a register access outlives a reset");

    if (rst_ni && live_q) begin
      if (write_stalled_q) assert (bvalid_o && bresp_o === bresp_q)
        else $fatal(1, "%m: a write's response changes or goes before it is taken");
      if (read_stalled_q) assert (rvalid_o && {rresp_o, rdata_o} === read_q)
        else $fatal(1, "%m: a read's response changes or goes before it is taken");
      if (awready_o) assert (awvalid_i && wvalid_i && !bvalid_o)
        else $fatal(1, "%m: a write is taken that is not offered, or before the last is answered");
      if (arready_o) assert (arvalid_i && !rvalid_o && !write_o)
        else $fatal(1, "%m: a read is taken that is not offered, or during another access");
    end
  end
`endif
endmodule
