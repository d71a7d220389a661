// The ASIP's data memories and the paths that fill them: LLRs from the input stage, and extrinsics
// and decisions from the network. A backward step reads one symbol, which follows by three cycles.
// In any other mode, its unit uses the same memories directly.
module udec_symbol_store
  import udec_build_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
  import udec_frame_pkg::*;
  import udec_ldpc_pkg::*;
  import udec_decision_pkg::*;
  import udec_table_pkg::*;
  import udec_viterbi_pkg::*;
(
  input  logic                 clk_i,
  input  node_t                node_i,

  input  logic                 load_buffer_i,
  input  channel_write_t       channel_write_i[LoadWrites],
  input  tail_write_t          tail_write_i,
  input  run_load_t            run_load_i,
  input  row_load_t            row_load_i,
  input  wipe_t                wipe_i,

  input  logic                 new_frame_i,
  input  logic                 buffer_i,
  input  logic                 any_matrix_i,
  input  shape_t               shape_i,
  input  logic [NumPlanes-1:0] receive_valid_i,
  input  packet_t              receive_i[NumPlanes],
  output logic                 repeated_o,

  input  logic                 fetch_i,
  input  logic                 read_i,
  input  logic                 decoder_i,
  input  offset_t              offset_i,
  input  logic                 odd_i,  // the symbol's index in the frame
  input  logic                 tail_i,
  input  logic                 tail_end_i,
  input  logic                 straddle_i,
  output symbol_t              symbol_o,

  input  poll_t                poll_i,
  output token_t               token_o,
  output logic                 clash_o,
  input  held_access_t         held_access_i,
  output held_t                held_o,

  input  slot_read_t           slot_read_i,
  output slot_llrs_t           llrs_o,
  input  survivor_access_t     survivor_access_i,
  output survivors_t           survivors_o,
  input  bits_write_t          bits_write_i,

  input  variable_access_t     variable_access_i,
  output variables_t           variables_o,
  input  message_access_t      message_access_i,
  output run_messages_t        messages_o,
  input  decision_access_t     decision_access_i,

  input  decision_read_t       decision_read_i,
  output run_decisions_t       decisions_o
);
  logic double_binary, shuffled, in_pairs;

  assign {double_binary, shuffled} = {shape_i.double_binary, shape_i.shuffled};
  assign in_pairs                  = shuffled || any_matrix_i;  // a row holds two neighbours

  // ---------------------------------------------------------------- Packets

  slot_t                packet_slot[NumPlanes];
  offset_t              packet_offset[NumPlanes];
  extrinsics_t          packet_extrinsics[NumPlanes];
  decisions_t           packet_decisions[NumPlanes];
  logic [NumPlanes-1:0] has_decisions, has_extrinsics, fresh;

  for (genvar plane = 0; plane < NumPlanes; plane++) begin : g_plane
    packet_t packet;
    assign packet                   = receive_i[plane];
    assign packet_slot[plane]       = slot_of(in_pairs, packet.decoder, packet.offset);
    assign packet_offset[plane]     = bits_write_i.valid ? bits_write_i.offset : packet.offset;
    assign packet_extrinsics[plane] = packet.extrinsics;
    assign packet_decisions[plane]  = bits_write_i.valid ? {2 * SoftW{bits_write_i.bits[plane]}}
                                                         : packet.decisions;
    assign has_decisions[plane]     = receive_valid_i[plane] && !packet.decoder
                                   || bits_write_i.valid;
    assign has_extrinsics[plane]    = receive_valid_i[plane] && (packet.decoder || !any_matrix_i);
    assign fresh[plane]             = receive_valid_i[plane] && packet.fresh;

    logic unused_node;
    assign unused_node = ^packet.node;
  end

  if (HasTables) begin : g_tables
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
    assign repeated_o = 1'b0;

    logic unused_fresh;
    assign unused_fresh = ^{fresh, new_frame_i};
  end

  udec_decision_mem u_decision_mem (
    .clk_i,
    .node_i,
    .buffer_i,
    .double_binary_i(double_binary),
    .write_i        (has_decisions),
    .write_offset_i (packet_offset),
    .write_data_i   (packet_decisions),
    .access_i       (decision_access_i),
    .read_i         (decision_read_i),
    .read_data_o    (decisions_o)
  );

  // ---------------------------------------------------------------- Cycle 0: address

  slot_t       slot, llr_slot, held_slot;
  held_t       held[NumFields];
  logic [1:0]  field_q;
  extrinsics_t prior;

  // An any-matrix frame's LLRs lie like decoder 0's, and its messages in both halves of each row.
  assign slot      = slot_of(shuffled, decoder_i, offset_i);
  assign llr_slot  = !shape_i.many_parities ? slot
                   : slot_of(shuffled, decoder_i, OffsetW'({offset_i, !fetch_i}));
  assign held_slot = slot_of(!held_access_i.read_llr, 1'b0, held_access_i.read_at >> 2);
  assign held_o    = held[field_q];
  assign llrs_o    = {ChannelW'(held[3]), ChannelW'(held[2]),
                      ChannelW'(held[1]), ChannelW'(held[0])};

  always_ff @(posedge clk_i) if (held_access_i.read) field_q <= held_access_i.read_at[1:0];

  udec_channel_mem u_channel_mem (
    .clk_i,
    .node_i,
    .load_buffer_i,
    .write_i  (channel_write_i),
    .run_load_i,
    .row_load_i,
    .buffer_i,
    .read_i   ((read_i || fetch_i) && !tail_i || held_access_i.read || slot_read_i.valid),
    .slot_i   (slot_read_i.valid ? slot_read_i.slot : any_matrix_i ? held_slot : llr_slot),
    .held_o   (held),
    .keep_i   (held_access_i.write),
    .keep_at_i(held_access_i.write_at),
    .message_i(held_access_i.data),
    .access_i (variable_access_i),
    .variables_o
  );

  udec_extrinsic_mem u_extrinsic_mem (
    .clk_i,
    .load_buffer_i,
    .wipe_i,
    .buffer_i,
    .double_binary_i(double_binary),
    .any_matrix_i,
    .write_i        (has_extrinsics),
    .write_slot_i   (packet_slot),
    .write_data_i   (packet_extrinsics),
    .read_i         (read_i && !tail_i || poll_i.valid),
    .read_slot_i    (any_matrix_i ? slot_of(1'b1, 1'b0, poll_i.slot >> 1) : slot),
    .read_bank_i    (any_matrix_i ? poll_i.slot[0] : odd_i ^ decoder_i),
    .read_data_o    (prior),
    .token_o,
    .clash_o,
    .access_i       (message_access_i),
    .messages_o,
    .survivor_access_i,
    .survivors_o
  );

  udec_symbol_builder u_builder (
    .clk_i,
    .load_buffer_i,
    .tail_write_i,
    .buffer_i,
    .shape_i,
    .fetch_i,
    .read_i,
    .decoder_i,
    .tail_i,
    .tail_end_i,
    .straddle_i,
    .llrs_i (llrs_o),
    .prior_i(prior),
    .symbol_o
  );
endmodule
