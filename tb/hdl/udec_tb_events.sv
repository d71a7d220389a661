// Notes what the trace port has shown, for functional coverage.
// Each bit rises at its event and then stays, so Python need not watch every cycle. An index is
// row-major over the axes in its comment; udec_tb/checking/events.py names them.
module udec_tb_events
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_trace_pkg::*;
(
  input  logic                               aclk,
  output logic [NumPhases-1:0]               phases,      // of the cycle before alone
  output logic [NumStreams*NumPhases-1:0]    stalls,      // stream, phase
  output logic [2*NumPhases-1:0]             resets,      // soft, phase
  output logic [2*NumOffers-1:0]             held_back,   // soft, transfer
  output logic [6:0]                         guards,      // against an earlier frame's values
  output logic [4*NumOpcodes-1:0]            opcodes,     // kind of frame, opcode
  output logic [2*NumOperands-1:0]           branches,    // taken, condition
  output logic [2*NumOperands-1:0]           loops,       // skipped, count
  output logic [2:0]                         check_nodes,
  output logic [5:0]                         buffers,     // those that were full
  output logic [NumPlanes*NumQueueKinds-1:0] queues,      // plane, kind
  output logic [NumExits-1:0]                contention,  // plane, node, output
  output logic [11:0]                        wraps,       // mode, beta, signed
  output logic [4:0]                         ties,
  output logic [7:0]                         engine,
  output logic [8:0]                         tables,
  output logic [3:0]                         waits,       // of an any-matrix frame
  output logic [4:0]                         parts,       // of a frame that streams
  output logic [2:0]                         barriers,    // a packet lands before, with, after

  input  core_trace_t                        core_i,
  input  asip_trace_t                        first_i,     // it has a part in every frame
  input  logic                               sender_full_i,  // on any ASIP, like the next
  input  logic                               erasing_i
);
  localparam int         Decoding  = 2;
  localparam logic [1:0] AnyMatrix = 2'd2;

  // Two states lie on either side of where the range ends: read as signed, and as unsigned.
  function automatic logic [1:0] straddles(input logic [3:0] quarters);
    return {quarters == 4'b0110 || quarters == 4'b1001, quarters == 4'b0011 || quarters == 4'b1100};
  endfunction

  assign phases = core_i.phases;

  // Nothing is known before the first reset, and a reset that has begun tells nothing new.
  logic was_reset_q, running_q, parked_q, parks, parks_q, lands_q;

  assign parks = core_i.parked && !parked_q;

  initial begin
    {was_reset_q, running_q, stalls, resets, opcodes, branches, loops} = '0;
    {buffers, queues, contention, wraps, ties, tables, waits}          = '0;
    {check_nodes, parts, held_back, guards, barriers, engine}          = '0;
  end

  always @(posedge aclk) begin
    if (core_i.hard_reset) was_reset_q <= 1'b1;
    running_q <= was_reset_q && !core_i.reset;
    {parked_q, parks_q, lands_q} <= {core_i.parked, parks, core_i.lands};

    if (running_q && core_i.reset) begin
      resets    <= resets | (2 * NumPhases)'(phases) << NumPhases * !core_i.hard_reset;
      held_back <= held_back | (2 * NumOffers)'(core_i.offers) << NumOffers * !core_i.hard_reset;
      if (core_i.mid_frame) parts[4] <= 1'b1;
    end else if (running_q) begin
      if (core_i.stalls != '0) begin
        stalls <= stalls | {4{phases}} & {
          {NumPhases{core_i.stalls[3]}}, {NumPhases{core_i.stalls[2]}},
          {NumPhases{core_i.stalls[1]}}, {NumPhases{core_i.stalls[0]}}
        };
      end
      buffers     <= buffers | {sender_full_i, core_i.full_buffers};
      queues      <= queues | core_i.full_queues;
      contention  <= contention | core_i.contended;
      barriers    <= barriers | {parks_q && core_i.lands, parks && core_i.lands, parks && lands_q};
      engine      <= engine | core_i.engine;
      tables      <= tables | core_i.tables;
      parts[3:0]  <= parts[3:0] | core_i.parts;
      guards[3:0] <= guards[3:0] | core_i.guards;
      if (phases[Decoding] && first_i.kind == AnyMatrix) begin
        waits       <= waits | first_i.waits;
        guards[6:4] <= guards[6:4] | {erasing_i, first_i.guards[1:0]};
      end

      if (first_i.opcode != '0) begin
        opcodes <= opcodes | (4 * NumOpcodes)'(first_i.opcode) << NumOpcodes * first_i.kind;
        if (first_i.opcode[OPCODE_SWEEP]) check_nodes <= check_nodes | first_i.operand[2:0];
        if (first_i.is_branch) begin
          branches <= branches | (2 * NumOperands)'(first_i.operand) << NumOperands * first_i.taken;
        end
        if (first_i.opcode[OPCODE_LOOP]) begin
          loops <= loops | (2 * NumOperands)'(first_i.operand) << NumOperands * first_i.skips;
        end
      end

      if (first_i.stepping[0]) begin
        wraps[4*first_i.couples+:2] <=
            wraps[4*first_i.couples+:2] | straddles(first_i.quarters[3:0]);
        if (first_i.paths_tie[0]) ties[0] <= 1'b1;
      end
      if (first_i.stepping[1]) begin
        wraps[4*first_i.couples+2+:2] <=
            wraps[4*first_i.couples+2+:2] | straddles(first_i.quarters[7:4]);
        if (first_i.paths_tie[1]) ties[1] <= 1'b1;
      end
      if (first_i.couples_tie) ties[2] <= 1'b1;
      if (core_i.least_tie) ties[3] <= 1'b1;
      if (first_i.selecting) begin
        wraps[8+:2] <= wraps[8+:2] | straddles(first_i.quarters[3:0]);
        if (first_i.paths_tie[0]) ties[4] <= 1'b1;
      end
    end
  end
endmodule
