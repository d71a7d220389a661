// The records of the probes. Their layout is the testbench's own, the same for every build and in
// whole bytes, so that numpy reads them in place: see udec_tb/agents/probe.py.
package udec_tb_pkg;
  import udec_build_pkg::*;
  import udec_pkg::*;

  localparam int FieldW = 16;  // of a number that crosses between Python and a bench

  typedef logic [NumExtrinsics*FieldW-1:0] wide_extrinsics_t;

  typedef struct packed {
    wide_extrinsics_t  extrinsics;
    logic [7:0]        decisions;
    logic [7:0]        tag;  // a trace's program counter, or a packet's node
    logic [FieldW-1:0] offset;
    logic [7:0]        decoder;
    logic [7:0]        valid;
  } record_t;

  localparam int RecordW  = $bits(record_t);
  localparam int NumPorts = NumAsips * NumPlanes;

  function automatic wide_extrinsics_t widen(input extrinsics_t extrinsics);
    wide_extrinsics_t wide;
    for (int lane = 0; lane < NumExtrinsics; lane++) begin
      wide[lane*FieldW+:FieldW] = FieldW'($signed(extrinsics[lane*ExtrinsicW+:ExtrinsicW]));
    end
    return wide;
  endfunction

  function automatic record_t trace_record(input trace_t trace);
    // Only decoder 1 decides.
    return {widen(trace.extrinsics), trace.decoder ? 8'(trace.decisions) : 8'd0, trace.pc,
            FieldW'(trace.offset), 8'(trace.decoder), 8'd1};
  endfunction

  function automatic record_t packet_record(input packet_t packet);
    return {widen(packet.extrinsics), 8'(packet.decisions), 8'(packet.node),
            FieldW'(packet.offset), 8'(packet.decoder), 8'd1};
  endfunction
endpackage
