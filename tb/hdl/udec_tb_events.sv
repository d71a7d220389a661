// Notes what has happened inside the core, for functional coverage. It only reads.
// Each bit rises at its event and then stays, so Python need not watch every cycle. An index is
// row-major over the axes in its comment; udec_tb/agents/events.py names them.
module udec_tb_events
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_frame_pkg::LoadSymbols;
#(
  localparam int NumPhases  = 6,
  localparam int NumStreams = 4,
  localparam int NumOffers  = NumStreams + 2,   // and a register's write and read
  localparam int NumOutputs = Degree + 1,
  localparam int NumKinds   = NumChannels + 1,  // of a router's queue: each channel, then its own
  localparam int AllRouters = NumPlanes * NumRouters
) (
  input  logic                             aclk,
  output logic [NumPhases-1:0]             phases,      // of this cycle alone
  output logic [NumStreams*NumPhases-1:0]  stalls,      // stream, phase
  output logic [2*NumPhases-1:0]           resets,      // soft, phase
  output logic [2*NumOffers-1:0]           held_back,   // soft, transfer
  output logic [6:0]                       guards,      // against an earlier frame's values
  output logic [4*NumOpcodes-1:0]          opcodes,     // kind of frame, opcode
  output logic [2*NumOperands-1:0]         branches,    // taken, condition
  output logic [2*NumOperands-1:0]         loops,       // skipped, count
  output logic [2:0]                       check_nodes,
  output logic [5:0]                       buffers,     // those that were full
  output logic [NumPlanes*NumKinds-1:0]    queues,      // plane, kind
  output logic [AllRouters*NumOutputs-1:0] contention,  // plane, node, output
  output logic [11:0]                      wraps,       // mode, beta, signed
  output logic [4:0]                       ties,
  output logic [8:0]                       tables,
  output logic [3:0]                       waits,       // of an any-matrix frame
  output logic [4:0]                       parts        // of a frame that streams
);
`define CORE u_top.u_core
`define ASIP u_top.u_core.u_array.g_asip[0].u_asip  // it has a part in every frame

  // ---------------------------------------------------------------- The ports

  logic [NumPhases-2:0]  busy;
  logic [NumStreams-1:0] stalled;

  assign busy = {
    `CORE.frames_decoded != '0 || `CORE.bits_valid_o,
    `CORE.checking,
    `CORE.decoding_o,
    `CORE.u_input_stage.open_q,
    `CORE.u_config_manager.address_q != '0 && !`CORE.u_config_manager.last_q
  };
  assign phases  = {busy == '0, busy};
  assign stalled = {
    `CORE.status_valid_o && !`CORE.status_ready_i,
    `CORE.bits_valid_o && !`CORE.bits_ready_i,
    `CORE.llr_ready_o && !`CORE.llr_valid_i,
    `CORE.control_ready_o && !`CORE.control_valid_i && busy[0]
  };

  // The handshakes that the top level must hold back in a reset.
  logic [NumOffers-1:0] offers;

  assign offers = {
    u_top.u_axil_slave.arready_o,
    u_top.u_axil_slave.awready_o,
    `CORE.status_valid_o,
    `CORE.bits_valid_o,
    `CORE.llr_ready_o && `CORE.llr_valid_i,
    `CORE.control_ready_o && `CORE.control_valid_i
  };

  // ---------------------------------------------------------------- Buffers and routers

  logic [NumAsips-1:0]              sender_full;
  logic [5:0]                       full;
  logic [AllRouters*NumOutputs-1:0] contended;
  logic [NumPlanes*NumKinds-1:0]    queue_full;

  for (genvar i = 0; i < NumAsips; i++) begin : g_asip
    assign sender_full[i] = !`CORE.u_array.g_asip[i].u_asip.can_send;
  end

  assign full = {
    `CORE.u_input_stage.open_q && !`CORE.u_input_stage.has_room,
    |sender_full,
    !`CORE.u_output_stage.has_room,
    `CORE.frames_decoded == 2'd2,
    `CORE.frames_waiting == 2'd2,
    `CORE.u_input_stage.open_q && !`CORE.u_input_stage.u_gearbox.last_seen_q && !`CORE.llr_ready_o
  };

  for (genvar plane = 0; plane < NumPlanes; plane++) begin : g_plane
    for (genvar node = 0; node < NumRouters; node++) begin : g_node
`define ROUTER u_top.u_core.u_array.g_plane[plane].u_noc.g_node[node].u_router
      logic [NumChannels-1:0] rooms[Degree+1];
      logic [NumKinds-1:0]    full_so_far;

      for (genvar out = 0; out < NumOutputs; out++) begin : g_output
        assign contended[(plane*NumRouters+node)*NumOutputs+out] =
            `ROUTER.request[out] != `ROUTER.grant[out];
      end

      assign rooms[0] = '1;
      for (genvar link = 0; link < Degree; link++) begin : g_link
        assign rooms[link+1] = rooms[link] & `ROUTER.in_room_o[link];
      end

      if (node == 0) begin : g_first
        assign full_so_far = ~{`ROUTER.send_ready_o, rooms[Degree]};
      end else begin : g_later
        assign full_so_far = ~{`ROUTER.send_ready_o, rooms[Degree]} | g_node[node-1].full_so_far;
      end
`undef ROUTER
    end

    assign queue_full[plane*NumKinds+:NumKinds] = g_node[NumRouters-1].full_so_far;
  end

  // ---------------------------------------------------------------- Arithmetic

  // Two states lie on either side of where the range ends: read as signed, and as unsigned.
  function automatic logic [1:0] straddles(input metrics_t metrics);
    logic [3:0] quarters;
    quarters = {metrics[MetricW-1-:2], metrics[2*MetricW-1-:2]};
    return {quarters == 4'b0110 || quarters == 4'b1001, quarters == 4'b0011 || quarters == 4'b1100};
  endfunction

  logic ldpc, couples, least_tied;

  assign ldpc    = `ASIP.cfg.ldpc;
  assign couples = `ASIP.shape.double_binary;

  // A tie at the largest magnitude may be only the clipping.
  assign least_tied = `CORE.u_array.u_hub.valid_q && `CORE.u_array.u_hub.last_round_q
      && `CORE.u_array.u_hub.g_lane[0].lead.least == `CORE.u_array.u_hub.g_lane[0].trail.second
      && !(&`CORE.u_array.u_hub.g_lane[0].lead.least);

  // ---------------------------------------------------------------- Tables

  logic [8:0] table_events;
  logic [3:0] waiting;
  logic [2:0] edge_guards;

  if (HasTables) begin : g_tables
`define DIRECTORY u_top.u_core.u_table_manager.g_tables.u_directory
`define LOADER u_top.u_core.u_table_manager.g_tables.u_loader
    logic stores, during_older, overwrites;

    assign stores       = `LOADER.stores;
    assign during_older = stores && `CORE.decoding_o && `DIRECTORY.runs_older;
    assign overwrites   = int'(`LOADER.loaded_o) + int'(`DIRECTORY.older_loaded_q) >= TableRows;
    assign table_events = {
      `DIRECTORY.claim_i && `DIRECTORY.is_newest && `DIRECTORY.claimed_o,
      `DIRECTORY.claim_i && !`DIRECTORY.is_newest,
      `LOADER.opening_o && !`DIRECTORY.claimed_o && `LOADER.loaded_o != '0,
      stores && int'(`DIRECTORY.start_o) + int'(`LOADER.loaded_o) >= TableRows,
      `LOADER.has_row_o && !`DIRECTORY.has_room_o,
      during_older && `DIRECTORY.older_claims_q == 2'd2,
      stores && `CORE.decoding_o && `DIRECTORY.runs_newest,
      during_older && overwrites,
      during_older && !overwrites && `DIRECTORY.older_claims_q == 2'd1
    };
`undef LOADER
`undef DIRECTORY
  end else begin : g_no_tables
    assign table_events = '0;
  end

  if (HasAnyMatrix) begin : g_any_matrix
`define EDGES u_top.u_core.u_array.g_asip[0].u_asip.g_any_matrix.u_edge_unit
    assign waiting = {
      `EDGES.under_way && `EDGES.has_stop && !`EDGES.has_room,
      `EDGES.u_reader.polled_q && `EDGES.u_reader.stop_q.used && `EDGES.clash_i,
      `EDGES.u_reader.polled_q && !`EDGES.u_reader.arrived,
      `EDGES.u_reader.unread_q != '0 && !`EDGES.available_i
    };

    logic [NumAsips-1:0] erasing;

    for (genvar i = 0; i < NumAsips; i++) begin : g_asip
`define OWN u_top.u_core.u_array.g_asip[i].u_asip.g_any_matrix.u_edge_unit
      assign erasing[i] = `OWN.beat && `OWN.stop.used && `OWN.injects && !`OWN.reads;
`undef OWN
    end

    assign edge_guards = {
      |erasing,
      `EDGES.has_stop && `EDGES.too_early,
      `EDGES.u_reader.polled_q && `EDGES.u_reader.stop_q.used && `EDGES.u_reader.unreported
    };
`undef EDGES
  end else begin : g_no_any_matrix
    assign {waiting, edge_guards} = '0;
  end

  logic [AddressLanes*LoadSymbols-1:0] repeats_0, repeats_1;
  logic                                from_table;

  assign {repeats_1, repeats_0} = `CORE.u_input_stage.u_symbol_dealer.u_permutation_check.repeated;
  assign from_table             = `CORE.u_input_stage.shape.from_table;

  // ---------------------------------------------------------------- Convolutional frames

  logic       selecting, between_parts;
  logic [3:0] part_events;

  if (HasViterbi) begin : g_viterbi
    // In a block's first symbol every metric is zero.
    assign selecting = `ASIP.g_viterbi.u_viterbi_unit.op5_q.valid
                    && !`ASIP.g_viterbi.u_viterbi_unit.op5_q.opens;
  end else begin : g_no_viterbi
    assign selecting = 1'b0;
  end

  assign between_parts = `CORE.mid_frame_o && !`CORE.decoding_o;
  assign part_events   = {
    `CORE.decoded && `CORE.current.resumes && `CORE.current.error != ERROR_NONE,
    between_parts && `CORE.program_pending_i,
    between_parts && `CORE.frames_waiting != '0 && `CORE.frames_decoded == 2'd2,
    between_parts && `CORE.frames_waiting == '0
  };

  // ---------------------------------------------------------------- The notes

  // Nothing is known before the first reset, and a reset that has begun tells nothing new.
  logic was_reset_q, running_q;

  initial begin
    {was_reset_q, running_q, stalls, resets, opcodes, branches, loops} = '0;
    {buffers, queues, contention, wraps, ties, tables, waits}          = '0;
    {check_nodes, parts, held_back, guards}                            = '0;
  end

  always @(posedge aclk) begin
    if (!u_top.aresetn) was_reset_q <= 1'b1;
    running_q <= was_reset_q && `CORE.rst_ni;

    if (running_q && !`CORE.rst_ni) begin
      resets    <= resets | (2 * NumPhases)'(phases) << NumPhases * u_top.aresetn;
      held_back <= held_back | (2 * NumOffers)'(offers) << NumOffers * u_top.aresetn;
      if (`CORE.mid_frame_o) parts[4] <= 1'b1;
    end else if (running_q) begin
      if (stalled != '0) begin
        stalls <= stalls | {4{phases}} & {{NumPhases{stalled[3]}}, {NumPhases{stalled[2]}},
                                          {NumPhases{stalled[1]}}, {NumPhases{stalled[0]}}};
      end
      buffers    <= buffers | full;
      queues     <= queues | queue_full;
      contention <= contention | contended;
      tables     <= tables | table_events;
      parts[3:0] <= parts[3:0] | part_events;
      if (`CORE.decoding_o && `ASIP.cfg.any_matrix) begin
        {waits, guards[6:4]} <= {waits, guards[6:4]} | {waiting, edge_guards};
      end
      if (`CORE.loaded && `CORE.loaded_frame.error == ERROR_INTERLEAVER) begin
        if (|repeats_0 && !from_table) guards[0] <= 1'b1;
        if (|repeats_1) guards[1] <= 1'b1;
        if (|repeats_0 && from_table) guards[2] <= 1'b1;
      end
      if (`CORE.check && `CORE.u_checker.stale) guards[3] <= 1'b1;

      if (`ASIP.issue != '0 && !`ASIP.u_sequencer.illegal) begin
        opcodes <= opcodes | (4 * NumOpcodes)'(`ASIP.issue)
                             << NumOpcodes * ({`ASIP.cfg.any_matrix, ldpc} | {2{`ASIP.cfg.viterbi}});
        if (`ASIP.issue[OPCODE_SWEEP]) check_nodes <= check_nodes | `ASIP.u_sequencer.operand[2:0];
        if (`ASIP.u_sequencer.is_branch) begin
          branches <= branches | (2 * NumOperands)'(`ASIP.u_sequencer.operand)
                                 << NumOperands * `ASIP.u_sequencer.taken;
        end
        if (`ASIP.issue[OPCODE_LOOP]) begin
          loops <= loops | (2 * NumOperands)'(`ASIP.u_sequencer.operand)
                           << NumOperands * `ASIP.u_sequencer.skips;
        end
      end

      if (`ASIP.u_datapath.op5_q.forward) begin
        wraps[4*couples+:2] <= wraps[4*couples+:2] | straddles(`ASIP.u_datapath.alpha);
        if (`ASIP.u_datapath.u_alpha.u_kernel.g_unit[0].u_dacs.lead == '0) ties[0] <= 1'b1;
      end
      if (`ASIP.u_datapath.op5_q.backward) begin
        wraps[4*couples+2+:2] <= wraps[4*couples+2+:2] | straddles(`ASIP.u_datapath.beta);
        if (`ASIP.u_datapath.u_beta.u_kernel.g_unit[0].u_dacs.lead == '0) ties[1] <= 1'b1;
      end
      if (`ASIP.u_datapath.u_extrinsic_unit.scaling_q && `ASIP.u_datapath.u_extrinsic_unit.hard_q[1]
          && `ASIP.u_datapath.u_extrinsic_unit.b_q == '0) ties[2] <= 1'b1;
      if (least_tied) ties[3] <= 1'b1;
      if (selecting) begin
        wraps[8+:2] <= wraps[8+:2] | straddles(`ASIP.u_datapath.alpha);
        if (`ASIP.u_datapath.u_alpha.u_kernel.g_unit[0].u_dacs.lead == '0) ties[4] <= 1'b1;
      end
    end
  end
`undef ASIP
`undef CORE
endmodule
