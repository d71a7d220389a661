// A core with its probes, and some glue on its outputs that can be made to go wrong.
module lane
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_trace_pkg::*;
(
  input logic       aclk,
  input logic       aresetn,
  input logic [1:0] fault
);
  logic [32*TableBuses-1:0]    s_axis_ctrl_tdata;
  logic [8*BeatBytes-1:0]      s_axis_llr_tdata, m_axis_bits_tdata, bits;
  logic [BeatBytes-1:0]        s_axis_llr_tkeep, m_axis_bits_tkeep;
  logic [15:0]                 m_axis_bits_tid;
  logic [31:0]                 m_axis_status_tdata, s_axil_wdata, s_axil_rdata;
  logic [RegisterAddressW-1:0] s_axil_awaddr, s_axil_araddr;
  logic [3:0]                  s_axil_wstrb;
  logic [1:0]                  s_axil_bresp, s_axil_rresp;

  logic s_axis_ctrl_tlast, s_axis_ctrl_tvalid, s_axis_ctrl_tready;
  logic s_axis_llr_tlast, s_axis_llr_tvalid, s_axis_llr_tready;
  logic m_axis_bits_tlast, m_axis_bits_tvalid, m_axis_bits_tready, bits_valid;
  logic m_axis_status_tlast, m_axis_status_tvalid, m_axis_status_tready, status_valid;
  logic s_axil_awvalid, s_axil_awready, s_axil_wvalid, s_axil_wready, s_axil_bvalid, s_axil_bready;
  logic s_axil_arvalid, s_axil_arready, s_axil_rvalid, s_axil_rready, stream_resetn, irq;

  core_trace_t core_trace;
  asip_trace_t asip_traces[NumAsips];

  udec_top u_udec (
    .*,
    .m_axis_bits_tdata   (bits),
    .m_axis_bits_tvalid  (bits_valid),
    .m_axis_status_tvalid(status_valid)
  );

  udec_tb_probes u_probes (.aclk, .core_trace, .asip_traces);

  localparam logic [1:0] WrongDecision = 2'd1, LostFrame = 2'd2, BrokenHandshake = 2'd3;

  logic stalled_q, hidden;

  always @(posedge aclk) stalled_q <= m_axis_status_tvalid && !m_axis_status_tready;

  assign hidden               = fault == LostFrame && m_axis_bits_tid == 16'd2;
  assign m_axis_bits_tdata    = bits ^ $bits(bits)'(fault == WrongDecision);
  assign m_axis_bits_tvalid   = bits_valid && !hidden;
  assign m_axis_status_tvalid = status_valid && !(fault == BrokenHandshake && stalled_q);
endmodule
