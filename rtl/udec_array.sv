// The ASIPs, and all that joins them: the LDPC ring or engine, the alpha/beta ring and the packet
// network.
module udec_array
  import udec_build_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
  import udec_frame_pkg::*;
  import udec_ldpc_pkg::*;
  import udec_engine_pkg::*;
  import udec_decision_pkg::*;
  import udec_table_pkg::*;
  import udec_viterbi_pkg::*;
(
`ifdef UDEC_STALLS
  input  logic [NumAsips-1:0] stalls_i,
`endif
  input  logic                clk_i,
  input  logic                rst_ni,

  input  program_write_t      program_write_i,
  input  config_write_t       config_bus_i,
  input  share_write_t        share_write_i[LoadSymbols],
  input  channel_write_t      channel_write_i[LoadWrites],
  input  tail_write_t         tail_write_i,
  input  run_load_t           run_load_i,
  input  block_write_t        block_write_i,
  input  row_bus_t            row_bus_i,
  input  wipe_t               wipe_i,

  input  table_write_t        table_write_i,
  input  table_view_t         table_view_i,
  output logic                released_o,

  input  program_t            program_i,
  input  command_t            command_i,
  input  logic                blank_i,
  output logic [NumAsips-1:0] parked_o,
  output logic [NumAsips-1:0] halted_o,
  output logic [NumAsips-1:0] fault_o,
  output logic [NumAsips-1:0] starved_o,
  output logic                unsatisfied_o,
  output logic                repeated_o,
  output logic [7:0]          iterations_o,
  output logic                passed_o,
  output logic                check_o,
  output logic                spoil_o,
  output logic                undecided_o,
  output slot_mask_t          decided_slots_o,
  output logic                network_idle_o,

  input  decision_read_t      decision_read_i,
  output run_decisions_t      decisions_o  // two cycles later
);
  logic [NumAsips-1:0]  ring_first, ring_last, spoil, released, unsatisfied, repeated;
  logic [NumAsips-1:0]  undecided;
  logic [NumPlanes-1:0] plane_idle;
  metrics_t             alpha_out[NumAsips], beta_out[NumAsips];
  metrics_t             alpha_in[NumAsips], beta_in[NumAsips];
  link_t                hub_link;

  logic [NumAsips*OrdersW-1:0]  orders;
  logic [NumAsips*AnswersW-1:0] answers;

  lifting_t next_lifting;
  logic     buffer;
  config_t  cfg;
  steps_t   steps[2];

  udec_frame_config u_frame_config (
    .clk_i,
    .bus_i         (config_bus_i),
    .command_i,
    .next_lifting_o(next_lifting),
    .buffer_o      (buffer),
    .config_o      (cfg),
    .steps_o       (steps)
  );

  for (genvar i = 0; i < NumAsips; i++) begin : g_asip
    logic [NumPlanes-1:0] send_valid, send_ready, receive_valid;
    packet_t              send[NumPlanes], receive[NumPlanes];
    decision_write_t      decided[NumPlanes];
    link_t                link_in, link_out;
    hub_request_t         hub_request;
    logic [7:0]           iterations;
    logic                 passed, check;
    slot_mask_t           decided_slots;
    run_decisions_t       own_decisions, decisions;

`ifdef UDEC_TRACE
    // verilator coverage_off
    udec_trace_pkg::asip_trace_t trace;
    // verilator coverage_on
`endif

    udec_asip u_asip (
`ifdef UDEC_TRACE
      .trace_o        (trace),
`endif
      .clk_i,
      .rst_ni,
      .node_i         (node_t'(i)),
      .program_write_i,
      .config_bus_i,
      .share_write_i,
      .channel_write_i,
      .tail_write_i,
      .run_load_i,
      .block_write_i,
      .row_bus_i,
      .wipe_i,
      .table_write_i,
      .table_view_i,
      .released_o     (released[i]),
      .program_i,
      .next_lifting_i (next_lifting),
      .buffer_i       (buffer),
      .config_i       (cfg),
      .steps_i        (steps),
`ifdef UDEC_STALLS
      .command_i      (command_i & ~command_t'(stalls_i[i])),  // `enable` is its lowest bit
`else
      .command_i,
`endif
      .parked_o       (parked_o[i]),
      .halted_o       (halted_o[i]),
      .fault_o        (fault_o[i]),
      .starved_o      (starved_o[i]),
      .unsatisfied_o  (unsatisfied[i]),
      .repeated_o     (repeated[i]),
      .iterations_o   (iterations),
      .passed_o       (passed),
      .check_o        (check),
      .spoil_o        (spoil[i]),
      .undecided_o    (undecided[i]),
      .decided_slots_o(decided_slots),
      .link_i         (link_in),
      .link_o         (link_out),
      .hub_request_o  (hub_request),
      .orders_i       (orders[i*OrdersW+:OrdersW]),
      .answers_o      (answers[i*AnswersW+:AnswersW]),
      .ring_first_o   (ring_first[i]),
      .ring_last_o    (ring_last[i]),
      .ring_alpha_o   (alpha_out[i]),
      .ring_beta_o    (beta_out[i]),
      .ring_alpha_i   (alpha_in[i]),
      .ring_beta_i    (beta_in[i]),
      .send_valid_o   (send_valid),
      .send_o         (send),
      .send_ready_i   (send_ready),
      .receive_valid_i(receive_valid),
      .receive_i      (receive),
      .decided_i      (decided),
      .decision_read_i,
      .decisions_o    (own_decisions)
    );

    // The first ASIP is always active, and speaks for all.
    if (i == 0) begin : g_first
      assign link_in         = hub_link;
      assign decisions       = own_decisions;
      assign iterations_o    = iterations;
      assign passed_o        = passed;
      assign check_o         = check;
      assign decided_slots_o = decided_slots;
    end else begin : g_later
      assign link_in   = HasEngine ? hub_link : g_asip[i-1].link_out;
      assign decisions = own_decisions | g_asip[i-1].decisions;

      logic unused_copies;
      assign unused_copies = ^{hub_request, iterations, passed, check, decided_slots};
    end
  end

  assign network_idle_o = &plane_idle;
  assign released_o     = &released;
  assign unsatisfied_o  = |unsatisfied;
  assign repeated_o     = |repeated;
  assign undecided_o    = |undecided;

  always_ff @(posedge clk_i) {spoil_o, decisions_o} <= {|spoil, g_asip[NumAsips-1].decisions};

  if (HasEngine) begin : g_engine
    udec_engine u_engine (
      .clk_i,
      .rst_ni,
      .bus_i    (config_bus_i),
      .buffer_i (buffer),
      .config_i (cfg),
      .blank_i,
      .answers_i(answers),
      .orders_o (orders)
    );

    // All the ASIPs start, and give up, in one cycle.
    assign hub_link = {command_i.give_up, command_i.start_ldpc, ($bits(link_t) - 2)'(0)};

    logic unused_ring;
    assign unused_ring = ^{g_asip[0].hub_request, g_asip[NumAsips-1].link_out};
  end else begin : g_ring
    udec_ring_hub u_hub (
      .clk_i,
      .scale_i  (cfg.scale),
      .command_i,
      .blank_i,
      .request_i(g_asip[0].hub_request),
      .link_i   (g_asip[NumAsips-1].link_out),
      .link_o   (hub_link)
    );

    logic unused_engine;
    assign {orders, unused_engine} = {NumAsips'(0), ^answers};
  end

  udec_ring u_ring (
    .first_i   (ring_first),
    .last_i    (ring_last),
    .shuffled_i(cfg.shape.shuffled),
    .alpha_i   (alpha_out),
    .beta_i    (beta_out),
    .alpha_o   (alpha_in),
    .beta_o    (beta_in)
  );

  if (!HasNetwork) begin : g_no_network
    assign plane_idle = '1;

    for (genvar i = 0; i < NumAsips; i++) begin : g_node
      logic unused_packets;

      assign unused_packets = ^{rst_ni, g_asip[i].send_valid, g_asip[i].send[0], g_asip[i].send[1]};
      assign {g_asip[i].send_ready, g_asip[i].receive_valid} = '0;
      assign {g_asip[i].receive[0], g_asip[i].receive[1]}    = '0;
      assign {g_asip[i].decided[0], g_asip[i].decided[1]}    = '0;
    end
  end

  for (genvar plane = 0; plane < NumPlanes * HasNetwork; plane++) begin : g_plane
    logic [NumAsips-1:0] send_valid, send_ready, receive_valid;
    packet_t             send[NumAsips], receive[NumAsips];
    decision_write_t     decided[NumAsips];

    for (genvar i = 0; i < NumAsips; i++) begin : g_node
      assign send_valid[i]                  = g_asip[i].send_valid[plane];
      assign send[i]                        = g_asip[i].send[plane];
      assign g_asip[i].send_ready[plane]    = send_ready[i];
      assign g_asip[i].receive_valid[plane] = receive_valid[i];
      assign g_asip[i].receive[plane]       = receive[i];
      assign g_asip[i].decided[plane]       = decided[i];
    end

    udec_noc u_noc (
      .clk_i,
      .rst_ni,
      .send_valid_i   (send_valid),
      .send_i         (send),
      .send_ready_o   (send_ready),
      .receive_valid_o(receive_valid),
      .receive_o      (receive),
      .idle_o         (plane_idle[plane])
    );

    udec_decision_spill u_spill (.valid_i(receive_valid), .packet_i(receive), .write_o(decided));
  end
endmodule
