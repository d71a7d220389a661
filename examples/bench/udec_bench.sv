// Sends the frames that `udec vectors` wrote, and checks every decision and the status.
// Each of the four streams has a process of its own, as it would have a DMA channel in a system.
// +vectors=FOLDER names the files, whose format is in docs/programs.md. +patience=N allows that
// many cycles from one status to the next.
module udec_bench #(
  parameter int MostWords = 1 << 16  // in one file
);
  import udec_build_pkg::BeatBytes;
  import udec_build_pkg::TableBuses;

  logic aclk = 1'b0, aresetn = 1'b0;

  logic [32*TableBuses-1:0] ctrl_tdata;
  logic [8*BeatBytes-1:0]   llr_tdata, bits_tdata;
  logic [BeatBytes-1:0]     llr_tkeep, bits_tkeep;
  logic [31:0]              status_tdata, wdata;
  logic [15:0]              bits_tid;
  logic [11:0]              awaddr;
  logic [1:0]               bresp;
  logic                     ctrl_tlast, ctrl_tready, ctrl_tvalid = 1'b0;
  logic                     llr_tlast, llr_tready, llr_tvalid = 1'b0;
  logic                     bits_tlast, bits_tvalid, status_tlast, status_tvalid;
  logic                     awready, wready, bvalid, awvalid = 1'b0, wvalid = 1'b0;

  // Only a program of one's own needs the AXI4-Lite port, and then only to write. With no soft
  // reset, stream_resetn would only repeat aresetn, so it is left out, as is irq.
  /* verilator lint_off PINCONNECTEMPTY */
  udec_top u_udec (
    .aclk, .aresetn,
    .s_axis_ctrl_tdata(ctrl_tdata), .s_axis_ctrl_tlast(ctrl_tlast),
    .s_axis_ctrl_tvalid(ctrl_tvalid), .s_axis_ctrl_tready(ctrl_tready),
    .s_axis_llr_tdata(llr_tdata), .s_axis_llr_tkeep(llr_tkeep), .s_axis_llr_tlast(llr_tlast),
    .s_axis_llr_tvalid(llr_tvalid), .s_axis_llr_tready(llr_tready),
    .m_axis_bits_tdata(bits_tdata), .m_axis_bits_tkeep(bits_tkeep), .m_axis_bits_tid(bits_tid),
    .m_axis_bits_tlast(bits_tlast), .m_axis_bits_tvalid(bits_tvalid), .m_axis_bits_tready(1'b1),
    .m_axis_status_tdata(status_tdata), .m_axis_status_tlast(status_tlast),
    .m_axis_status_tvalid(status_tvalid), .m_axis_status_tready(1'b1),
    .s_axil_awaddr(awaddr), .s_axil_awvalid(awvalid), .s_axil_awready(awready),
    .s_axil_wdata(wdata), .s_axil_wstrb(4'hf), .s_axil_wvalid(wvalid), .s_axil_wready(wready),
    .s_axil_bresp(bresp), .s_axil_bvalid(bvalid), .s_axil_bready(1'b1),
    .s_axil_araddr('0), .s_axil_arvalid(1'b0), .s_axil_arready(),
    .s_axil_rdata(), .s_axil_rresp(), .s_axil_rvalid(), .s_axil_rready(1'b1)
  );
  /* verilator lint_on PINCONNECTEMPTY */

  // ---------------------------------------------------------------- The files

  // The words of index.hex. The last five count those of the other files.
  localparam int Version = 0, Bytes = 1, Buses = 2, Frames = 3;
  localparam int Writes = 4, Control = 5, Llrs = 6, Bits = 7, Status = 8;

  logic [31:0]             index  [0:Status];
  logic [43:0]             writes [0:255];
  logic [32*TableBuses:0]  control[0:MostWords-1];
  logic [9*BeatBytes:0]    llrs   [0:MostWords-1];
  logic [9*BeatBytes+16:0] bits   [0:MostWords-1];
  logic [32:0]             status [0:MostWords-1];
  string                   folder;
  int                      patience;

  initial begin
    if (!$value$plusargs("vectors=%s", folder)) folder = "vectors";
    if (!$value$plusargs("patience=%d", patience)) patience = 100_000;
    $readmemh({folder, "/index.hex"}, index);
    if (index[Version] !== 1) $fatal(1, "%s has no vectors of version 1", folder);
    if (index[Bytes] != BeatBytes || index[Buses] != TableBuses) begin
      $fatal(1, "the vectors in %s are for another build", folder);
    end
    for (int file = Control; file <= Status; file++) begin
      if (index[file] > MostWords) $fatal(1, "raise MostWords to %0d", index[file]);
    end
    if (index[Writes] != 0) $readmemh({folder, "/writes.hex"}, writes, 0, index[Writes] - 1);
    $readmemh({folder, "/control.hex"}, control, 0, index[Control] - 1);
    $readmemh({folder, "/llrs.hex"}, llrs, 0, index[Llrs] - 1);
    $readmemh({folder, "/bits.hex"}, bits, 0, index[Bits] - 1);
    $readmemh({folder, "/status.hex"}, status, 0, index[Status] - 1);
    forever #5 aclk = !aclk;
  end

  // ---------------------------------------------------------------- In

  int   writes_begun = 0, writes_done = 0, control_sent = 0, llrs_sent = 0;
  logic has_program;

  assign has_program = aresetn && writes_done == index[Writes];

  always @(posedge aclk) begin : load_program
    if (awready) awvalid <= 1'b0;
    if (wready) wvalid <= 1'b0;
    if (aresetn && !has_program && writes_begun == writes_done) begin
      {awvalid, wvalid, awaddr, wdata} <= {2'b11, writes[writes_begun]};
      writes_begun <= writes_begun + 1;
    end
    if (aresetn && bvalid) begin
      if (bresp !== 2'b00) $fatal(1, "the core refuses %h at register %h", wdata, awaddr);
      writes_done <= writes_done + 1;
    end
  end

  always @(posedge aclk) begin : send_control
    if (has_program && (!ctrl_tvalid || ctrl_tready)) begin
      ctrl_tvalid              <= control_sent < index[Control];
      {ctrl_tlast, ctrl_tdata} <= control[control_sent];
      control_sent             <= control_sent + 1;
    end
  end

  always @(posedge aclk) begin : send_llrs
    if (has_program && (!llr_tvalid || llr_tready)) begin
      llr_tvalid                        <= llrs_sent < index[Llrs];
      {llr_tlast, llr_tkeep, llr_tdata} <= llrs[llrs_sent];
      llrs_sent                         <= llrs_sent + 1;
    end
  end

  // ---------------------------------------------------------------- Out

  int bits_seen = 0, status_seen = 0, frames_done = 0, waited = 0;

  always @(posedge aclk) begin : check_decisions
    logic [9*BeatBytes+16:0] seen;
    if (aresetn && bits_tvalid !== 1'b0) begin
      seen = {bits_tlast, bits_tid, bits_tkeep, bits_tdata};
      for (int i = 0; i < BeatBytes; i++) if (!bits_tkeep[i]) seen[8*i+:8] = '0;
      if (bits_seen == index[Bits]) $fatal(1, "surplus decisions");
      if (seen !== bits[bits_seen]) begin
        $fatal(1, "decisions: beat %0d is %h, expected %h", bits_seen, seen, bits[bits_seen]);
      end
      bits_seen <= bits_seen + 1;
    end
  end

  always @(posedge aclk) begin : check_status
    logic [32:0] seen;
    if (aresetn && status_tvalid !== 1'b0) begin
      seen = {status_tlast, status_tlast ? 32'd0 : status_tdata};  // the cycles are not predicted
      if (status_seen == index[Status]) $fatal(1, "a surplus status word");
      if (seen !== status[status_seen]) begin
        $fatal(1, "status: word %0d is %h, expected %h", status_seen, seen, status[status_seen]);
      end
      status_seen <= status_seen + 1;
      if (status_tlast) begin
        $display("frame %0d took %0d cycles", frames_done + 1, status_tdata);
        frames_done <= frames_done + 1;
      end
    end
  end

  always @(posedge aclk) begin : supervise
    aresetn <= 1'b1;
    waited  <= aresetn && status_tvalid ? 0 : waited + 1;
    if (waited == patience) $fatal(1, "time-out, with %0d frames done", frames_done);
    if (frames_done == index[Frames] && bits_seen == index[Bits]) begin
      $display("PASS");
      $finish;
    end
  end
endmodule
