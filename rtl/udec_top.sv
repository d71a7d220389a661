// UDec, a multi-ASIP channel decoder. docs/integration.md and docs/registers.md describe the ports.
// The build's parameters are in udec_build_pkg. aresetn holds every ready and valid, and
// stream_resetn, low in the same cycle. No other input reaches an output before a clock edge.
module udec_top
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_config_pkg::*;
(
  input  logic                        aclk,
  input  logic                        aresetn,  // synchronous

  // A control packet for each frame, and those of tables. Only entries use more than 32 bits.
  input  logic [32*TableBuses-1:0]    s_axis_ctrl_tdata,
  input  logic                        s_axis_ctrl_tlast,
  input  logic                        s_axis_ctrl_tvalid,
  output logic                        s_axis_ctrl_tready,

  // Its mother codeword: a signed byte for each LLR, with two fractional bits; positive means 0.
  input  logic [8*BeatBytes-1:0]      s_axis_llr_tdata,
  input  logic [BeatBytes-1:0]        s_axis_llr_tkeep,
  input  logic                        s_axis_llr_tlast,
  input  logic                        s_axis_llr_tvalid,
  output logic                        s_axis_llr_tready,

  // Its decisions, the first in bit 0.
  output logic [8*BeatBytes-1:0]      m_axis_bits_tdata,
  output logic [BeatBytes-1:0]        m_axis_bits_tkeep,
  output logic [15:0]                 m_axis_bits_tid,
  output logic                        m_axis_bits_tlast,
  output logic                        m_axis_bits_tvalid,
  input  logic                        m_axis_bits_tready,

  // Its status.
  output logic [31:0]                 m_axis_status_tdata,
  output logic                        m_axis_status_tlast,
  output logic                        m_axis_status_tvalid,
  input  logic                        m_axis_status_tready,

  // Registers.
  input  logic [RegisterAddressW-1:0] s_axil_awaddr,
  input  logic                        s_axil_awvalid,
  output logic                        s_axil_awready,
  input  logic [31:0]                 s_axil_wdata,
  input  logic [3:0]                  s_axil_wstrb,
  input  logic                        s_axil_wvalid,
  output logic                        s_axil_wready,
  output logic [1:0]                  s_axil_bresp,
  output logic                        s_axil_bvalid,
  input  logic                        s_axil_bready,
  input  logic [RegisterAddressW-1:0] s_axil_araddr,
  input  logic                        s_axil_arvalid,
  output logic                        s_axil_arready,
  output logic [31:0]                 s_axil_rdata,
  output logic [1:0]                  s_axil_rresp,
  output logic                        s_axil_rvalid,
  input  logic                        s_axil_rready,

`ifdef UDEC_TRACE
  // For verification: see udec_trace_pkg.
  // verilator coverage_off
  output udec_trace_pkg::core_trace_t core_trace,
  output udec_trace_pkg::asip_trace_t asip_traces[NumAsips],
  // verilator coverage_on
`endif

`ifdef UDEC_STALLS
  // For verification: holds up single ASIPs, which must change no result.
  input  logic [NumAsips-1:0]         asip_stalls,
`endif

  // High while an enabled bit of INTERRUPT_STATUS is set. It may be left open.
  output logic                        irq,

  // For the four streams' other ends: low in a hard or a soft reset. It may be left open.
  output logic                        stream_resetn
);
  logic                        write_allowed, request, write, error;
  logic [RegisterAddressW-1:0] address;
  logic [31:0]                 write_data, read_data, cycle_limit;
  logic                        soft_reset, program_pending, decoding, frame_done, frame_failed;
  logic                        mid_frame, padded_llrs;
  program_write_t              program_write;
  program_t                    running_program;

  // A reset takes effect at its clock edge, and would lose a transfer that was made there.
  logic awready, wready, bvalid, arready, rvalid;
  logic ctrl_ready, llr_ready, bits_valid, status_valid;

  assign stream_resetn = aresetn && !soft_reset;

  assign {s_axil_awready, s_axil_wready, s_axil_bvalid, s_axil_arready, s_axil_rvalid} =
      {awready, wready, bvalid, arready, rvalid} & {5{aresetn}};
  assign {s_axis_ctrl_tready, s_axis_llr_tready, m_axis_bits_tvalid, m_axis_status_tvalid} =
      {ctrl_ready, llr_ready, bits_valid, status_valid} & {4{stream_resetn}};

  udec_axil_slave u_axil_slave (
    .clk_i          (aclk),
    .rst_ni         (aresetn),
    .awaddr_i       (s_axil_awaddr),
    .awvalid_i      (s_axil_awvalid),
    .awready_o      (awready),
    .wdata_i        (s_axil_wdata),
    .wstrb_i        (s_axil_wstrb),
    .wvalid_i       (s_axil_wvalid),
    .wready_o       (wready),
    .bresp_o        (s_axil_bresp),
    .bvalid_o       (bvalid),
    .bready_i       (s_axil_bready),
    .araddr_i       (s_axil_araddr),
    .arvalid_i      (s_axil_arvalid),
    .arready_o      (arready),
    .rdata_o        (s_axil_rdata),
    .rresp_o        (s_axil_rresp),
    .rvalid_o       (rvalid),
    .rready_i       (s_axil_rready),
    .write_allowed_i(write_allowed),
    .request_o      (request),
    .write_o        (write),
    .address_o      (address),
    .write_data_o   (write_data),
    .read_data_i    (read_data),
    .error_i        (error)
  );

  udec_write_guard u_write_guard (
    .address_i        (s_axil_awaddr),
    .data_i           (s_axil_wdata),
    .strobes_i        (s_axil_wstrb),
    .program_pending_i(program_pending),
    .allowed_o        (write_allowed)
  );

  udec_registers u_registers (
    .clk_i            (aclk),
    .rst_ni           (aresetn),
    .request_i        (request),
    .write_i          (write),
    .address_i        (address),
    .write_data_i     (write_data),
    .read_data_o      (read_data),
    .error_o          (error),
    .irq_o            (irq),
    .soft_reset_o     (soft_reset),
    .cycle_limit_o    (cycle_limit),
    .padded_llrs_o    (padded_llrs),
    .program_write_o  (program_write),
    .program_o        (running_program),
    .program_pending_o(program_pending),
    .decoding_i       (decoding),
    .mid_frame_i      (mid_frame),
    .frame_done_i     (frame_done),
    .frame_failed_i   (frame_failed)
  );

  udec_core u_core (
`ifdef UDEC_STALLS
    .stalls_i         (asip_stalls),
`endif
    .clk_i            (aclk),
    .rst_ni           (stream_resetn),
    .cycle_limit_i    (cycle_limit),
    .padded_llrs_i    (padded_llrs),
    .program_write_i  (program_write),
    .program_i        (running_program),
    .program_pending_i(program_pending),
    .decoding_o       (decoding),
    .mid_frame_o      (mid_frame),
    .frame_done_o     (frame_done),
    .frame_failed_o   (frame_failed),
    .control_valid_i  (s_axis_ctrl_tvalid),
    .control_beat_i   (s_axis_ctrl_tdata),
    .control_last_i   (s_axis_ctrl_tlast),
    .control_ready_o  (ctrl_ready),
    .llr_valid_i      (s_axis_llr_tvalid),
    .llr_data_i       (s_axis_llr_tdata),
    .llr_keep_i       (s_axis_llr_tkeep),
    .llr_last_i       (s_axis_llr_tlast),
    .llr_ready_o      (llr_ready),
    .bits_valid_o     (bits_valid),
    .bits_data_o      (m_axis_bits_tdata),
    .bits_keep_o      (m_axis_bits_tkeep),
    .bits_id_o        (m_axis_bits_tid),
    .bits_last_o      (m_axis_bits_tlast),
    .bits_ready_i     (m_axis_bits_tready),
    .status_valid_o   (status_valid),
    .status_data_o    (m_axis_status_tdata),
    .status_last_o    (m_axis_status_tlast),
    .status_ready_i   (m_axis_status_tready)
  );

`ifdef UDEC_TRACE
  udec_core_tracer u_tracer (.clk_i(aclk), .trace_o(core_trace), .asip_traces_o(asip_traces));
`endif
endmodule

// An instance that leaves out these optional ports would otherwise stop Verilator.
`ifdef VERILATOR
`verilator_config
lint_off -rule PINMISSING -file "*" -match "*'irq'*udec_top*"
lint_off -rule PINMISSING -file "*" -match "*'stream_resetn'*"
`verilog
`endif
