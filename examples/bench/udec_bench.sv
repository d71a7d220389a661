// Decodes a noisy LTE frame and then a noisy Wi-Fi frame, and checks every decision and the status.
// Each of the four streams has a process of its own, as it would have a DMA channel in a system.
// The files, which stimulus.sh makes, are in the formats that the `udec` command reads and writes.
module udec_bench;
  import udec_build_pkg::BeatBytes;

  localparam int NumFrames  = 2;
  localparam int CycleLimit = 5000;

  logic aclk = 1'b0, aresetn = 1'b0;

  logic [31:0]            ctrl_tdata, status_tdata;
  logic [8*BeatBytes-1:0] llr_tdata, bits_tdata;
  logic [BeatBytes-1:0]   llr_tkeep, bits_tkeep;
  logic [15:0]            bits_tid;
  logic                   ctrl_tlast, ctrl_tready, ctrl_tvalid = 1'b0;
  logic                   llr_tlast, llr_tready, llr_tvalid = 1'b0;
  logic                   bits_tlast, bits_tvalid, status_tlast, status_tvalid;

  // Decoding needs no register access, so the AXI4-Lite port is tied off.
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
    .s_axil_awaddr('0), .s_axil_awvalid(1'b0), .s_axil_awready(),
    .s_axil_wdata('0), .s_axil_wstrb('0), .s_axil_wvalid(1'b0), .s_axil_wready(),
    .s_axil_bresp(), .s_axil_bvalid(), .s_axil_bready(1'b1),
    .s_axil_araddr('0), .s_axil_arvalid(1'b0), .s_axil_arready(),
    .s_axil_rdata(), .s_axil_rresp(), .s_axil_rvalid(), .s_axil_rready(1'b1)
  );
  /* verilator lint_on PINCONNECTEMPTY */

  // What to send, and what must come back. Each item has its stream's TLAST as its top bit.
  logic [32:0] control[$], status[$];
  logic [8:0]  llrs[$];
  logic [24:0] decisions[$];  // TLAST, TID and a byte

  function automatic int open(string name);
    int file = $fopen({"stimulus/", name}, "r");
    if (file == 0) $fatal(1, "cannot read stimulus/%s", name);
    return file;
  endfunction

  task automatic load(string name);
    logic [8*256-1:0] unused_comment;
    logic [31:0]      word;
    logic [15:0]      id;
    logic [7:0]       value;
    real              llr;
    string            bits, verdict;
    int               file, iterations, clipped;
    logic             checked, passed;

    file = open({name, "-control.hex"});
    if ($fgets(unused_comment, file) == 0 || $fscanf(file, "%h ", word) != 1) begin
      $fatal(1, "%s: no control words", name);
    end
    id = word[15:0];
    do control.push_back({$feof(file) != 0, word}); while ($fscanf(file, "%h ", word) == 1);
    $fclose(file);

    // At the port an LLR is a signed byte with two fractional bits.
    file = open({name, "-llrs.txt"});
    while ($fscanf(file, "%f ", llr) == 1) begin
      value = 8'(int'(4.0 * (llr > 31.75 ? 31.75 : llr < -31.75 ? -31.75 : llr)));
      llrs.push_back({$feof(file) != 0, value});
    end
    $fclose(file);

    file = open({name, "-expected.txt"});
    if ($fscanf(file, "%s %d %s %d", bits, iterations, verdict, clipped) != 4) begin
      $fatal(1, "%s: expected a line of `udec decode`", name);
    end
    $fclose(file);
    for (int first = 0; first < bits.len(); first += 8) begin
      for (int i = 0; i < 8; i++) value[i] = first + i < bits.len() && bits[first+i] == "1";
      decisions.push_back({first + 8 >= bits.len(), id, value});
    end
    checked = verdict != "null";
    passed  = verdict == "true";
    status.push_back({1'b0, 8'd1, 8'd0, id});  // version 1, no error
    status.push_back({1'b0, 18'd0, passed, checked, passed ? 4'd2 : 4'd1, 8'(iterations)});
    status.push_back({1'b0, 32'(clipped)});
    status.push_back({1'b1, 32'd0});  // the cycles, which are not predicted
  endtask

  initial begin
    load("lte");
    load("wifi");
    forever #5 aclk = !aclk;
  end

  always @(posedge aclk) begin : send_control
    logic [32:0] item;
    if (aresetn && (!ctrl_tvalid || ctrl_tready)) begin
      ctrl_tvalid <= control.size() != 0;
      if (control.size() != 0) item = control.pop_front();
      {ctrl_tlast, ctrl_tdata} <= item;
    end
  end

  // The first LLR goes in the low byte, and only a frame's last beat may be short.
  always @(posedge aclk) begin : send_llrs
    logic [8:0] item;
    if (aresetn && (!llr_tvalid || llr_tready)) begin
      llr_tvalid <= llrs.size() != 0;
      llr_tdata  <= '0;
      llr_tkeep  <= '0;
      item = '0;
      for (int i = 0; i < BeatBytes && !item[8] && llrs.size() != 0; i++) begin
        item = llrs.pop_front();
        llr_tdata[8*i+:8] <= item[7:0];
        llr_tkeep[i]      <= 1'b1;
      end
      llr_tlast <= item[8];
    end
  end

  always @(posedge aclk) begin : check_decisions
    logic [24:0] seen, expected;
    if (aresetn && bits_tvalid !== 1'b0) begin
      for (int i = 0; i < BeatBytes; i++) begin
        if (bits_tkeep[i] !== 1'b0) begin
          if (decisions.size() == 0) $fatal(1, "surplus decisions");
          expected = decisions.pop_front();
          seen     = {bits_tlast && (bits_tkeep >> i) == 1, bits_tid, bits_tdata[8*i+:8]};
          if (seen !== expected) begin
            $fatal(1, "decisions: {tlast, tid, byte} is %h, expected %h", seen, expected);
          end
        end
      end
    end
  end

  int frames_done = 0;
  always @(posedge aclk) begin : check_status
    logic [32:0] seen, expected;
    if (aresetn && status_tvalid !== 1'b0) begin
      if (status.size() == 0) $fatal(1, "a surplus status word");
      expected = status.pop_front();
      seen     = {status_tlast, expected[32] ? 32'd0 : status_tdata};
      if (seen !== expected) $fatal(1, "status: {tlast, word} is %h, expected %h", seen, expected);
      if (status_tlast) begin
        $display("frame %0d took %0d cycles", frames_done + 1, status_tdata);
        frames_done <= frames_done + 1;
      end
    end
  end

  int cycle = 0;
  always @(posedge aclk) begin : supervise
    cycle   <= cycle + 1;
    aresetn <= cycle >= 2;
    if (cycle == CycleLimit) $fatal(1, "time-out, with %0d frames done", frames_done);
    if (frames_done == NumFrames && decisions.size() == 0) begin
      $display("PASS");
      $finish;
    end
  end
endmodule
