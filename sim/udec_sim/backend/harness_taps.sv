// Tells the C++ harness what the trace port shows.
module udec_harness_taps
  import udec_build_pkg::*;
  import udec_trace_pkg::*;
(
  input logic        aclk,
  input core_trace_t core_trace,
  input asip_trace_t asip_traces[NumAsips]
);
  import "DPI-C" function void tap_cycle(bit takes, reads, writes, waits, word, header);
  import "DPI-C" function void tap_issue(int asip, address);

  // One call from one block, so that nothing hangs on the order in which blocks run.
  always @(posedge aclk) begin
    automatic bit reads = 1'b0, writes = 1'b0;

    foreach (asip_traces[i]) begin
      reads  |= asip_traces[i].reads;
      writes |= asip_traces[i].writes;
    end
    tap_cycle(core_trace.takes_frame, reads, writes, core_trace.awaits_frame, core_trace.bus_word,
              core_trace.bus_header);
    foreach (asip_traces[i]) if (asip_traces[i].issued) tap_issue(i, 32'(asip_traces[i].pc));
  end
endmodule

bind udec_top udec_harness_taps u_taps (.*);
