// Gathers the trace port. It only reads, and finds the parts of udec_top by name.
`ifdef UDEC_TRACE
module udec_core_tracer
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_frame_pkg::LoadSymbols;
  import udec_trace_pkg::*;
(
  input  logic        clk_i,
  output core_trace_t trace_o,
  output asip_trace_t asip_traces_o[NumAsips]
);
  for (genvar i = 0; i < NumAsips; i++) begin : g_asip
    assign asip_traces_o[i] = u_core.u_array.g_asip[i].trace;
  end

  // ---------------------------------------------------------------- Ports and buffers

  logic [NumPhases-2:0]  busy;
  logic [NumStreams-1:0] stalls;
  logic [NumOffers-1:0]  offers;
  logic [4:0]            full_buffers;
  logic                  engine_checks;

  assign busy = {
    u_core.frames_decoded != '0 || u_core.bits_valid_o,
    u_core.checking || engine_checks,
    u_core.decoding_o,
    u_core.u_input_stage.open_q,
    u_core.u_config_manager.address_q != '0 && !u_core.u_config_manager.last_q
  };
  assign stalls = {
    u_core.status_valid_o && !u_core.status_ready_i,
    u_core.bits_valid_o && !u_core.bits_ready_i,
    u_core.llr_ready_o && !u_core.llr_valid_i,
    u_core.control_ready_o && !u_core.control_valid_i && busy[0]
  };
  assign offers = {
    u_axil_slave.arready_o,
    u_axil_slave.awready_o,
    u_core.status_valid_o,
    u_core.bits_valid_o,
    u_core.llr_ready_o && u_core.llr_valid_i,
    u_core.control_ready_o && u_core.control_valid_i
  };
  assign full_buffers = {
    u_core.u_input_stage.open_q && !u_core.u_input_stage.has_room,
    !u_core.u_output_stage.has_room,
    u_core.frames_decoded == 2'd2,
    u_core.frames_waiting == 2'd2,
    u_core.u_input_stage.open_q && !u_core.u_input_stage.u_gearbox.last_seen_q
        && !u_core.llr_ready_o
  };

  // ---------------------------------------------------------------- The networks

  logic [NumExits-1:0]                contended;
  logic [NumPlanes*NumQueueKinds-1:0] full_queues;

  for (genvar plane = 0; plane < NumPlanes; plane++) begin : g_plane
    for (genvar node = 0; node < NumRouters; node++) begin : g_node
      logic [Degree:0]          wanted_twice;
      logic [NumQueueKinds-1:0] full, full_so_far;

      if (!HasNetwork) begin : g_none
        assign {wanted_twice, full} = '0;
      end else if (Degree == 0) begin : g_crossbar
`define CROSSBAR u_core.u_array.g_plane[plane].u_noc.g_crossbar.u_crossbar
        assign wanted_twice = !$onehot0(`CROSSBAR.g_node[node].request);
        assign full         = !`CROSSBAR.send_ready_o[node];
`undef CROSSBAR
      end else begin : g_routed
`define ROUTER u_core.u_array.g_plane[plane].u_noc.g_routed.u_routers.g_node[node].u_router
        for (genvar out = 0; out <= Degree; out++) begin : g_output
          assign wanted_twice[out] = `ROUTER.request[out] != `ROUTER.grant[out];
        end

        for (genvar link = 0; link < Degree; link++) begin : g_link
          logic [NumChannels-1:0] room;

          if (link == 0) begin : g_first
            assign room = `ROUTER.in_room_o[link];
          end else begin : g_later
            assign room = `ROUTER.in_room_o[link] & g_link[link-1].room;
          end
        end

        assign full = ~{`ROUTER.send_ready_o, g_link[Degree-1].room};
`undef ROUTER
      end

      assign contended[(plane*NumRouters+node)*(Degree+1)+:Degree+1] = wanted_twice;

      if (node == 0) begin : g_first
        assign full_so_far = full;
      end else begin : g_later
        assign full_so_far = full | g_node[node-1].full_so_far;
      end
    end

    assign full_queues[plane*NumQueueKinds+:NumQueueKinds] = g_node[NumRouters-1].full_so_far;
  end

  // A tie at the largest magnitude may be only the clipping.
  logic       least_tie;
  logic [7:0] engine;

  if (HasEngine) begin : g_engine
`define SCHEDULER u_core.u_array.g_engine.u_engine.u_scheduler
`define JUDGE u_core.u_array.g_engine.u_engine.u_judge
    assign {least_tie, engine_checks} = {1'b0, `JUDGE.busy_o && `JUDGE.rule.watched};

    assign engine = {
      u_core.u_input_stage.draining,
      `JUDGE.u_crc.asked_q && `JUDGE.u_crc.working_q,
      `JUDGE.u_crc.is_upper_q,
      `SCHEDULER.walking_q && `SCHEDULER.judged_i && !`SCHEDULER.job_q.updates,
      `SCHEDULER.walks && `SCHEDULER.ends,
      `SCHEDULER.waits_for
    };
`undef JUDGE
`undef SCHEDULER
  end else begin : g_ring
`define HUB u_core.u_array.g_ring.u_hub
    assign least_tie = `HUB.valid_q && `HUB.last_round_q && !(&`HUB.g_lane[0].lead.least)
                    && `HUB.g_lane[0].lead.least == `HUB.g_lane[0].trail.second;

    assign {engine, engine_checks} = '0;
`undef HUB
  end

  // ---------------------------------------------------------------- Tables

  logic [8:0]     tables;
  control_trace_t control;

  if (HasTables) begin : g_tables
`define DIRECTORY u_core.u_table_manager.g_tables.u_directory
`define LOADER u_core.u_table_manager.g_tables.u_loader
    logic stores, during_older, overwrites, opening_q;

    always_ff @(posedge clk_i) opening_q <= `LOADER.opening_o;

    assign stores       = `LOADER.stores;
    assign during_older = stores && u_core.decoding_o && `DIRECTORY.runs_older;
    assign overwrites   = int'(`LOADER.loaded_o) + int'(`DIRECTORY.older_loaded_q) >= TableRows;
    assign tables       = {
      `DIRECTORY.claim_i && `DIRECTORY.is_newest && `DIRECTORY.claimed_o,
      `DIRECTORY.claim_i && !`DIRECTORY.is_newest,
      `LOADER.opening_o && !`DIRECTORY.claimed_o && `LOADER.loaded_o != '0,
      stores && int'(`DIRECTORY.start_o) + int'(`LOADER.loaded_o) >= TableRows,
      `LOADER.has_row_o && !`DIRECTORY.has_room_o,
      during_older && `DIRECTORY.older_claims_q == 2'd2,
      stores && u_core.decoding_o && `DIRECTORY.runs_newest,
      during_older && overwrites,
      during_older && !overwrites && `DIRECTORY.older_claims_q == 2'd1
    };

    assign control.opening  = `LOADER.opening_o && !opening_q;
    assign control.last_row = stores && `LOADER.ends_row
                           && `LOADER.loaded_o + 1'b1 == `LOADER.rows_o;
    assign control.table_id = `DIRECTORY.runs_older  ? `DIRECTORY.older_description_q.id
                            : `DIRECTORY.runs_newest ? `DIRECTORY.description_i.id : '0;
`undef LOADER
`undef DIRECTORY
  end else begin : g_no_tables
    assign {tables, control.opening, control.last_row, control.table_id} = '0;
  end

  // ---------------------------------------------------------------- Parts, and earlier frames

  logic [AddressLanes*LoadSymbols-1:0] repeats_0, repeats_1;
  logic                                between_parts, refused, from_table;
  logic [3:0]                          parts, guards;

  assign between_parts = u_core.mid_frame_o && !u_core.decoding_o;
  assign parts         = {
    u_core.decoded && u_core.current.resumes && u_core.current.error != ERROR_NONE,
    between_parts && u_core.program_pending_i,
    between_parts && u_core.frames_waiting != '0 && u_core.frames_decoded == 2'd2,
    between_parts && u_core.frames_waiting == '0
  };

  if (HasNetwork) begin : g_symbols
    assign {repeats_1, repeats_0} =
        u_core.u_input_stage.g_symbols.u_symbol_dealer.u_permutation_check.repeated;
  end else begin : g_no_symbols
    assign {repeats_1, repeats_0} = '0;
  end

  assign from_table = u_core.u_input_stage.shape.from_table;
  assign refused    = u_core.loaded && u_core.loaded_frame.error == ERROR_INTERLEAVER;
  assign guards     = {
    u_core.check && u_core.u_checker.stale,
    refused && |repeats_0 && from_table,
    refused && |repeats_1,
    refused && |repeats_0 && !from_table
  };

  // ---------------------------------------------------------------- The control plane

  logic [NumPlanes-1:0] lands;

  for (genvar plane = 0; plane < NumPlanes; plane++) begin : g_landing
    if (HasNetwork) begin : g_some
      assign lands[plane] = |u_core.u_array.g_plane[plane].receive_valid;
    end else begin : g_none
      assign lands[plane] = 1'b0;
    end
  end

  assign control.bank       = u_core.command.next_buffer;
  assign control.failed     = u_core.decoded && u_core.result.frame.error != ERROR_NONE;
  assign control.pending    = u_core.program_pending_i;
  assign control.mid_frame  = u_core.mid_frame_o;
  assign control.decoding   = u_core.decoding_o;
  assign control.hard_reset = !u_axil_slave.rst_ni;
  assign control.soft_reset = u_axil_slave.rst_ni && !u_core.rst_ni;
  assign control.commit     = u_registers.commit_write;
  assign control.takeover   = u_core.program_pending_i && !u_core.decoding_o && !u_core.mid_frame_o;
  assign control.configured = u_core.u_config_manager.judged_q && u_core.u_config_manager.did_end_q;
  assign control.loaded     = u_core.loaded;
  assign control.taken      = u_core.taken;
  assign control.decoded    = u_core.decoded;
  assign control.left       = u_core.left;

`define SCHEDULER u_core.u_scheduler
  always_ff @(posedge clk_i) begin
    trace_o <= {
      !u_axil_slave.rst_ni,
      !u_core.rst_ni,
      u_core.rst_ni && `SCHEDULER.taken_q && !u_core.current.resumes,
      u_core.rst_ni && `SCHEDULER.start_q,
      (!`SCHEDULER.busy_q || `SCHEDULER.done_o) && !`SCHEDULER.take_o,
      u_core.mid_frame_o,
      u_core.rst_ni && u_core.config_write.valid,
      u_core.config_write.address == '0,
      {busy == '0, busy},
      stalls, offers, full_buffers, full_queues, contended, least_tie, engine, tables, parts,
      guards,
      u_core.decoding_o && &u_core.parked,
      |lands,
      control
    };
  end
`undef SCHEDULER
endmodule
`endif
