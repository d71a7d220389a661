// The ASIP's data memories, which every mode shares, and the paths that fill them: LLRs and tables
// from the input, and extrinsics and decisions from the network.
module udec_memories
  import udec_pkg::*;
  import udec_config_pkg::*;
  import udec_frame_pkg::*;
  import udec_ldpc_pkg::*;
  import udec_decision_pkg::*;
  import udec_table_pkg::*;
  import udec_viterbi_pkg::*;
  import udec_access_pkg::*;
(
  input  logic                 clk_i,
  input  node_t                node_i,

  input  logic                 load_buffer_i,
  input  channel_write_t       channel_write_i[LoadWrites],
  input  run_load_t            run_load_i,
  input  row_load_t            row_load_i,
  input  wipe_t                wipe_i,
  input  table_write_t         table_write_i,

  input  logic                 new_frame_i,
  input  logic                 buffer_i,      // from the cycle after it, like the next four
  input  logic                 halted_i,
  input  logic                 any_matrix_i,
  input  shape_t               shape_i,
  input  table_view_t          table_view_i,
  output logic                 released_o,    // see udec_location_mem, like the next
  output logic                 fault_o,
  output logic                 repeated_o,

  input  request_t             request_i,
  output reply_t               reply_o,

  input  logic [NumPlanes-1:0] receive_valid_i,
  input  packet_t              receive_i[NumPlanes],
  input  decision_write_t      decided_i[NumPlanes],
  input  decision_read_t       decision_read_i,
  output run_decisions_t       decisions_o
);
  slot_t                packet_slot[NumPlanes];
  extrinsics_t          packet_extrinsics[NumPlanes];
  decision_write_t      decided[NumPlanes];
  logic [NumPlanes-1:0] has_extrinsics, fresh;
  bits_write_t          bits;

  assign bits = request_i.bits;

  for (genvar plane = 0; plane < NumPlanes; plane++) begin : g_plane
    packet_t packet;

    assign packet                   = receive_i[plane];
    assign packet_slot[plane]       = slot_of(shape_i.shuffled || any_matrix_i, packet.decoder,
                                              packet.offset);
    assign packet_extrinsics[plane] = packet.extrinsics;
    assign has_extrinsics[plane]    = receive_valid_i[plane] && (packet.decoder || !any_matrix_i);
    assign fresh[plane]             = receive_valid_i[plane] && packet.fresh;

    assign decided[plane] = bits.valid ? {1'b1, bits.offset, {2 * SoftW{bits.bits[plane]}}}
                                       : decided_i[plane];

    logic unused_rest;
    assign unused_rest = ^{packet, shape_i};
  end

  slot_values_t slot;
  variables_t   variables;

  udec_channel_mem u_channel_mem (
    .clk_i,
    .node_i,
    .load_buffer_i,
    .write_i    (channel_write_i),
    .run_load_i,
    .row_load_i,
    .buffer_i,
    .halted_i,
    .any_matrix_i,
    .read_i     (request_i.slot),
    .slot_o     (slot),
    .held_i     (request_i.held),
    .access_i   (request_i.variables),
    .variables_o(variables)
  );

  extrinsics_t prior;
  token_t      token;
  logic        clash;
  wide_word_t  wide;

  udec_extrinsic_mem u_extrinsic_mem (
    .clk_i,
    .load_buffer_i,
    .wipe_i,
    .buffer_i,
    .double_binary_i(shape_i.double_binary),
    .any_matrix_i,
    .write_i        (has_extrinsics),
    .write_slot_i   (packet_slot),
    .write_data_i   (packet_extrinsics),
    .read_i         (request_i.prior),
    .prior_o        (prior),
    .token_o        (token),
    .clash_o        (clash),
    .access_i       (request_i.wide),
    .wide_o         (wide)
  );

  udec_decision_mem u_decision_mem (
    .clk_i,
    .node_i,
    .buffer_i,
    .double_binary_i(shape_i.double_binary),
    .write_i        (decided),
    .access_i       (request_i.decisions),
    .read_i         (decision_read_i),
    .read_data_o    (decisions_o)
  );

  location_t location;
  logic      available;

  if (HasTables) begin : g_tables
    logic released;

    udec_location_mem u_location_mem (
      .clk_i,
      .node_i,
      .write_i    (table_write_i),
      .new_frame_i,
      .view_i     (table_view_i),
      .access_i   (request_i.locations),
      .location_o (location),
      .available_o(available),
      .released_o (released),
      .fault_o
    );

    assign released_o = released || halted_i;

    udec_repeat_check u_repeat_check (
      .clk_i,
      .load_buffer_i,
      .wipe_i,
      .new_frame_i,
      .buffer_i,
      .fresh_i(fresh),
      .slot_i (packet_slot),
      .repeated_o
    );
  end else begin : g_no_tables
    assign {location, available, released_o, fault_o, repeated_o} = '0;

    logic unused_tables;
    assign unused_tables = ^{table_write_i, table_view_i, request_i.locations, fresh, new_frame_i};
  end

  assign reply_o = {slot, variables, prior, token, clash, wide, location, available};
endmodule
