// PicoRV32, its RAM, a DMA and UDec. firmware/soc.h has the memory map.
//
//   radio --> DMA <--> RAM <--> CPU --AXI4-Lite--> UDec --irq--> CPU
//     mac <-- DMA <------ control, LLRs, decisions, status ----> UDec
module soc
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_trace_pkg::*;
(
  input  logic        aclk,
  input  logic        aresetn,
  input  logic [1:0]  fault,
  output logic        halted,

  // A packet for each burst that the demapper has heard.
  input  logic [31:0] radio_tdata,
  input  logic        radio_tlast,
  input  logic        radio_tvalid,
  output logic        radio_tready,

  // And one that reports on it.
  output logic [31:0] mac_tdata,
  output logic        mac_tlast,
  output logic        mac_tvalid,
  input  logic        mac_tready
);
  localparam int RamWords = 1 << 14, UdecIrq = 3;
  localparam logic [3:0] Ram = 4'd0, Udec = 4'd1, Dma = 4'd2, Console = 4'd3;
  localparam logic [1:0] WrongDecision = 2'd1, WrongInMemory = 2'd2;

  initial if (BeatBytes != 4 || TableBuses != 1) $fatal(1, "%m: the DMA has 32-bit streams");

  // ---------------------------------------------------------------- The CPU and its bus

  logic        valid, answered_q, udec_ready, irq, stream_resetn;
  logic [31:0] address, write_data, udec_data, dma_data, ram_data_q;
  logic [3:0]  strobes, device;

  assign device = address[31:28];

  picorv32 #(
    .BARREL_SHIFTER (1),
    .ENABLE_FAST_MUL(1),
    .ENABLE_DIV     (1),
    .ENABLE_IRQ     (1),
    .LATCHED_IRQ    (~(32'd1 << UdecIrq)),  // it is a level
    .STACKADDR      (4 * RamWords)
  ) u_cpu (
    .clk      (aclk),
    .resetn   (aresetn),
    .trap     (halted),
    .irq      (32'(irq) << UdecIrq),
    .mem_valid(valid),
    .mem_addr (address),
    .mem_wdata(write_data),
    .mem_wstrb(strobes),
    .mem_ready(device == Udec ? udec_ready : answered_q),
    .mem_rdata(device == Udec ? udec_data : device == Dma ? dma_data : ram_data_q)
  );

  logic writes;

  assign writes = valid && !answered_q && strobes != '0;

  always @(posedge aclk) begin
    answered_q <= aresetn && valid && !answered_q && device != Udec;
    if (writes && device == Console) begin
      $write("%c", write_data[7:0]);
      $fflush;
    end
  end

  // ---------------------------------------------------------------- A RAM with two ports

  logic [31:0] ram[RamWords], dma_address, from_dma, to_dma_q;
  logic        dma_writes;
  string       firmware;

  initial begin
    if (!$value$plusargs("firmware=%s", firmware)) $fatal(1, "%m: give +firmware=FILE");
    $readmemh(firmware, ram);
  end

  always @(posedge aclk) begin
    ram_data_q <= ram[address[2+:$clog2(RamWords)]];
    to_dma_q   <= ram[dma_address[2+:$clog2(RamWords)]];
    for (int i = 0; i < 4; i++) begin
      if (writes && device == Ram && strobes[i])
        ram[address[2+:$clog2(RamWords)]][8*i+:8] <= write_data[8*i+:8];
    end
    if (dma_writes) ram[dma_address[2+:$clog2(RamWords)]] <= from_dma;
  end

  // ---------------------------------------------------------------- UDec

  // The VIP finds these by their names.
  logic [31:0] s_axis_ctrl_tdata, s_axis_llr_tdata, m_axis_bits_tdata, m_axis_status_tdata, bits;
  logic [31:0] s_axil_wdata, s_axil_rdata, write_address, read_address;
  logic [15:0] m_axis_bits_tid;
  logic [3:0]  s_axis_llr_tkeep, m_axis_bits_tkeep, s_axil_wstrb;
  logic [1:0]  s_axil_bresp, s_axil_rresp;

  logic [RegisterAddressW-1:0] s_axil_awaddr, s_axil_araddr;

  logic s_axis_ctrl_tlast, s_axis_ctrl_tvalid, s_axis_ctrl_tready;
  logic s_axis_llr_tlast, s_axis_llr_tvalid, s_axis_llr_tready;
  logic m_axis_bits_tlast, m_axis_bits_tvalid, m_axis_bits_tready;
  logic m_axis_status_tlast, m_axis_status_tvalid, m_axis_status_tready;
  logic s_axil_awvalid, s_axil_awready, s_axil_wvalid, s_axil_wready, s_axil_bvalid, s_axil_bready;
  logic s_axil_arvalid, s_axil_arready, s_axil_rvalid, s_axil_rready;

  core_trace_t core_trace;
  asip_trace_t asip_traces[NumAsips];

  udec_top u_udec (.*, .m_axis_bits_tdata(bits));

  udec_tb_probes u_probes (.aclk, .core_trace, .asip_traces);

  assign m_axis_bits_tdata = bits ^ 32'(fault == WrongDecision);
  assign s_axis_llr_tkeep  = '1;  // The firmware sets CONTROL.padded_llrs.
  assign s_axil_awaddr     = write_address[RegisterAddressW-1:0];
  assign s_axil_araddr     = read_address[RegisterAddressW-1:0];

  picorv32_axi_adapter u_bridge (
    .clk            (aclk),
    .resetn         (aresetn),
    .mem_valid      (valid && device == Udec),
    .mem_ready      (udec_ready),
    .mem_addr       (address),
    .mem_wdata      (write_data),
    .mem_wstrb      (strobes),
    .mem_rdata      (udec_data),
    .mem_axi_awaddr (write_address),
    .mem_axi_awvalid(s_axil_awvalid),
    .mem_axi_awready(s_axil_awready),
    .mem_axi_wdata  (s_axil_wdata),
    .mem_axi_wstrb  (s_axil_wstrb),
    .mem_axi_wvalid (s_axil_wvalid),
    .mem_axi_wready (s_axil_wready),
    .mem_axi_bvalid (s_axil_bvalid),
    .mem_axi_bready (s_axil_bready),
    .mem_axi_araddr (read_address),
    .mem_axi_arvalid(s_axil_arvalid),
    .mem_axi_arready(s_axil_arready),
    .mem_axi_rdata  (s_axil_rdata),
    .mem_axi_rvalid (s_axil_rvalid),
    .mem_axi_rready (s_axil_rready)
  );

  // This CPU has no bus fault.
  always @(posedge aclk) begin
    assert (!(s_axil_bvalid && s_axil_bresp != '0 || s_axil_rvalid && s_axil_rresp != '0))
      else $fatal(1, "%m: UDec refused the access at %h", address);
  end

  // ---------------------------------------------------------------- The DMA

  logic [31:0] stored_bits;

  assign stored_bits = m_axis_bits_tdata ^ {fault == WrongInMemory, 31'd0};

  dma u_dma (
    .clk_i          (aclk),
    .rst_ni         ({aresetn, {2{stream_resetn}}, aresetn, {2{stream_resetn}}}),
    .write_i        (writes && device == Dma),
    .register_i     (address[5:2]),
    .write_data_i   (write_data),
    .read_data_o    (dma_data),
    .ram_address_o  (dma_address),
    .ram_write_o    (dma_writes),
    .ram_data_o     (from_dma),
    .ram_data_i     (to_dma_q),
    .send_data_o    ({mac_tdata, s_axis_llr_tdata, s_axis_ctrl_tdata}),
    .send_last_o    ({mac_tlast, s_axis_llr_tlast, s_axis_ctrl_tlast}),
    .send_valid_o   ({mac_tvalid, s_axis_llr_tvalid, s_axis_ctrl_tvalid}),
    .send_ready_i   ({mac_tready, s_axis_llr_tready, s_axis_ctrl_tready}),
    .receive_data_i ({radio_tdata, m_axis_status_tdata, stored_bits}),
    .receive_last_i ({radio_tlast, m_axis_status_tlast, m_axis_bits_tlast}),
    .receive_valid_i({radio_tvalid, m_axis_status_tvalid, m_axis_bits_tvalid}),
    .receive_ready_o({radio_tready, m_axis_status_tready, m_axis_bits_tready})
  );
endmodule

// The test and the VIP reach this module's signals. The CPU's optional interfaces stay open.
`ifdef VERILATOR
`verilator_config
public_flat_rw -module "soc" -var "*"
lint_off -rule PINMISSING -file "*" -match "*picorv32.v*"
`verilog
`endif
