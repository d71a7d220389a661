// The probes on a core's trace port. Each writes its records into a buffer, which Python reads
// many cycles at a time: see udec_tb/agents/probe.py.
module udec_tb_probes
  import udec_build_pkg::*;
  import udec_pkg::*;
  import udec_ldpc_pkg::*;
  import udec_trace_pkg::*;
  import udec_tb_pkg::*;
#(
  parameter bit Flush = 1'b1  // not needed if the simulator writes through C stdio
) (
  input  logic        aclk,
  input  core_trace_t core_trace,
  input  asip_trace_t asip_traces[NumAsips]
);
  int configs, traces, updates, edges, survivors, sent, delivered, issues, events;

  // Python reads these.
  int                  core /*verilator public_flat_rd*/;
  logic [1:0]          turn /*verilator public_flat_rd*/;  // a new frame's; the ASIPs start
  logic [NumAsips-1:0] running /*verilator public_flat_rd*/;

  initial begin
    probed_cores += 1;
    core      = probed_cores;
    configs   = open_probe($sformatf("configs.%0d", core));
    traces    = open_probe($sformatf("traces.%0d", core));
    updates   = open_probe($sformatf("updates.%0d", core));
    edges     = open_probe($sformatf("edges.%0d", core));
    survivors = open_probe($sformatf("survivors.%0d", core));
    sent      = open_probe($sformatf("sent.%0d", core));
    delivered = open_probe($sformatf("delivered.%0d", core));
    issues    = open_probe($sformatf("issues.%0d", core));
    events    = open_probe($sformatf("events.%0d", core));
  end

  if (Flush) begin : g_flush
    always @(negedge aclk) $fflush;
  end

  assign turn = {core_trace.takes_frame, core_trace.starts};

  // The trace is unknown until a clock edge has reset the core.
  logic known_q = 1'b0;

  always @(posedge aclk) if (core_trace.hard_reset === 1'b1) known_q <= 1'b1;

  for (genvar i = 0; i < NumAsips; i++) begin : g_asip
    asip_trace_t          asip;
    edge_mask_t           of_layer;
    logic [AsipLanes-1:0] of_lanes;

    assign asip                 = asip_traces[i];
    assign running[i]           = asip.running;
    assign {of_layer, of_lanes} = {asip.layer.valid, asip.lanes.valid};

    always @(posedge aclk) begin
      if (known_q) begin
        `PROBE(configs, i, asip.config_write.valid, config_record(asip.config_write))
        `PROBE(traces, i, asip.step.valid, trace_record(asip.step))
        `PROBE(edges, i, asip.message.valid, edge_record(asip.message))
        `PROBE(survivors, i, asip.beat.valid, beat_record(asip.beat))
        if (of_layer !== '0) begin
          for (int bank = 0; bank < RowRuns; bank++) begin
            `PROBE(updates, 3 * i + bank, |of_layer[bank*LdpcLanes+:LdpcLanes],
                   run_record(asip.layer, bank))
          end
        end
        if (of_lanes !== '0) begin
          for (int run = 0; run < AsipRuns; run++) begin
            `PROBE(updates, i, |of_lanes[run*LdpcLanes+:LdpcLanes],
                   lanes_record(asip.lanes, i, run))
          end
        end
        `PROBE(sent, 2 * i, asip.sends[0], packet_record(asip.sent_0))
        `PROBE(sent, 2 * i + 1, asip.sends[1], packet_record(asip.sent_1))
        `PROBE(delivered, 2 * i, asip.receives[0], packet_record(asip.received_0))
        `PROBE(delivered, 2 * i + 1, asip.receives[1], packet_record(asip.received_1))
      end
    end
  end

  // The control plane, in each cycle with an event or a change.
  logic [$bits(control_trace_t)-1:0] control, control_q;
  logic                              eventful;

  assign control  = core_trace.control;
  localparam int NumControlEvents = 11;  // the low bits of control_trace_t

  assign eventful = control[NumControlEvents-1:0] != '0
                 || control[NumControlEvents+:3] !== control_q[NumControlEvents+:3];

  always @(posedge aclk) begin
    control_q <= control;
    if (known_q) `PROBE(events, 0, eventful, control_record(control))
  end

  // ASIP 0's instructions: each the first time that a frame issues it, or if it has changed.
  asip_trace_t  first;
  logic [71:0]  issued[256];
  logic [255:0] seen_q;
  pc_t          pc;

  assign first = asip_traces[0];
  assign pc    = first.pc;

  always @(posedge aclk) begin
    if (known_q && first.issued) begin
      `PROBE(issues, 0, !seen_q[pc] || issued[pc] != issue_record(first), issue_record(first))
      issued[pc] <= issue_record(first);
      seen_q[pc] <= 1'b1;
    end
    if (core_trace.starts) seen_q <= '0;
  end
endmodule
