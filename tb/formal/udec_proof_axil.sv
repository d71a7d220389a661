// udec_axil_slave: each transfer makes at most one request, with its own address and data, and gets
// one response, which stays steady until it is taken.
module udec_proof_axil
  import udec_format_pkg::*;
(
  input logic                        clk_i,
  input logic                        rst_ni,
  input logic [RegisterAddressW-1:0] awaddr_i,
  input logic                        awvalid_i,
  input logic [31:0]                 wdata_i,
  input logic [3:0]                  wstrb_i,
  input logic                        wvalid_i,
  input logic                        bready_i,
  input logic [RegisterAddressW-1:0] araddr_i,
  input logic                        arvalid_i,
  input logic                        rready_i,
  input logic                        write_allowed_i,
  input logic [31:0]                 read_data_i,
  input logic                        error_i
);
  localparam logic [1:0] Okay = 2'b00, SlaveError = 2'b10;

  logic                        awready_o, wready_o, bvalid_o, arready_o, rvalid_o;
  logic                        request_o, write_o;
  logic [1:0]                  bresp_o, rresp_o;
  logic [31:0]                 rdata_o, write_data_o;
  logic [RegisterAddressW-1:0] address_o;

  udec_formal_reset u_reset (.clk_i, .rst_ni);

  udec_axil_slave u_slave (.*);

  // What the master offered in the cycle before, and which of that it must offer again.
  logic [RegisterAddressW-1:0] awaddr_q, araddr_q;
  logic [31:0]                 wdata_q;
  logic                        aw_waits_q, w_waits_q, ar_waits_q, allowed_q;
  logic [3:0]                  wstrb_q;

  always_ff @(posedge clk_i) begin
    {awaddr_q, wdata_q, araddr_q, allowed_q} <= {awaddr_i, wdata_i, araddr_i, write_allowed_i};
    wstrb_q    <= wstrb_i;
    aw_waits_q <= rst_ni && awvalid_i && !awready_o;
    w_waits_q  <= rst_ni && wvalid_i && !wready_o;
    ar_waits_q <= rst_ni && arvalid_i && !arready_o;
  end

  // The responses that the slave owes.
  logic        writes, reads, write_owed_q, read_owed_q;
  logic [1:0]  bresp_q, rresp_q;
  logic [31:0] rdata_q;

  assign writes = awvalid_i && awready_o;
  assign reads  = arvalid_i && arready_o;

  always_ff @(posedge clk_i) begin
    write_owed_q <= rst_ni && (writes || write_owed_q && !bready_i);
    read_owed_q  <= rst_ni && (reads || read_owed_q && !rready_i);
    if (writes) bresp_q <= allowed_q && !error_i || wstrb_i == '0 ? Okay : SlaveError;
    if (reads) {rresp_q, rdata_q} <= {error_i ? SlaveError : Okay, read_data_i};
  end

  always_comb begin
    if (rst_ni) begin
      if (aw_waits_q) aw_is_held: assume (awvalid_i && awaddr_i == awaddr_q);
      if (w_waits_q) w_is_held: assume (wvalid_i && {wdata_i, wstrb_i} == {wdata_q, wstrb_q});
      if (ar_waits_q) ar_is_held: assume (arvalid_i && araddr_i == araddr_q);

      takes_address_with_data: assert (writes == (wvalid_i && wready_o));
      one_at_a_time: assert (!(writes && write_owed_q || reads && read_owed_q || writes && reads));
      one_request_a_transfer: assert (request_o == (reads || writes && allowed_q));
      if (writes) asks_to_write: assert (write_o && address_o == awaddr_i);
      if (writes) passes_the_data_on: assert (write_data_o == wdata_i);
      if (reads) asks_to_read: assert (!write_o && address_o == araddr_i);
      one_write_response: assert (bvalid_o == write_owed_q);
      one_read_response: assert (rvalid_o == read_owed_q);
      if (bvalid_o) write_response_is_steady: assert (bresp_o == bresp_q);
      if (rvalid_o) read_response_is_steady: assert ({rresp_o, rdata_o} == {rresp_q, rdata_q});

      both_responses_stall: cover (bvalid_o && !bready_i && rvalid_o && !rready_i);
      write_is_refused: cover (writes && !request_o);
      read_passes_a_stalled_write: cover (reads && bvalid_o && aw_waits_q && w_waits_q);
    end
  end
endmodule
