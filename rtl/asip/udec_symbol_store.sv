// The ASIP's data memories and the paths that fill them: LLRs from the input stage, and extrinsics
// and decisions from the network. A backward step reads one symbol, which follows by three cycles.
// In either LDPC mode, its unit uses the same memories directly.
module udec_symbol_store
  import udec_build_pkg::*;
  import udec_pkg::*;
  import udec_ldpc_pkg::*;
  import udec_decision_pkg::*;
  import udec_table_pkg::*;
(
  input  logic                 clk_i,
  input  node_t                node_i,

  input  logic                 load_buffer_i,
  input  channel_write_t       channel_write_i[2*NumFields],
  input  tail_write_t          tail_write_i,
  input  run_load_t            run_load_i,
  input  wipe_t                wipe_i,

  input  logic                 new_frame_i,
  input  logic                 buffer_i,
  input  logic                 any_matrix_i,
  input  shape_t               shape_i,
  input  logic [NumPlanes-1:0] receive_valid_i,
  input  packet_t              receive_i[NumPlanes],
  output logic                 repeated_o,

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

  logic unused_shape;
  assign unused_shape = ^shape_i;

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
    assign packet_offset[plane]     = packet.offset;
    assign packet_extrinsics[plane] = packet.extrinsics;
    assign packet_decisions[plane]  = packet.decisions;
    assign has_decisions[plane]     = receive_valid_i[plane] && !packet.decoder;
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

  slot_t                         slot, held_slot;
  held_t                         held[NumFields];
  channel_t                      llr[NumFields];
  logic [1:0]                    field_q;
  extrinsics_t                   prior;
  logic [GroupLlrs*ChannelW-1:0] tail_llrs;

  // An any-matrix frame's LLRs lie like decoder 0's, and its messages in both halves of each row.
  assign slot      = slot_of(shuffled, decoder_i, offset_i);
  assign held_slot = slot_of(!held_access_i.read_llr, 1'b0, held_access_i.read_at >> 2);
  assign held_o    = held[field_q];

  always_ff @(posedge clk_i) if (held_access_i.read) field_q <= held_access_i.read_at[1:0];

  for (genvar field = 0; field < NumFields; field++) begin : g_field
    assign llr[field] = ChannelW'(held[field]);
  end

  udec_channel_mem u_channel_mem (
    .clk_i,
    .node_i,
    .load_buffer_i,
    .write_i  (channel_write_i),
    .run_load_i,
    .buffer_i,
    .read_i   (read_i && !tail_i || held_access_i.read),
    .slot_i   (any_matrix_i ? held_slot : slot),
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
    .messages_o
  );

  // The straddling step comes straight after the tail's, whose word is still there.
  udec_ram #(.Depth(4), .Width(GroupLlrs * ChannelW)) u_tail_ram (
    .clk_i,
    .write_i     (tail_write_i.valid),
    .write_addr_i({load_buffer_i, tail_write_i.decoder}),
    .write_data_i(tail_write_i.llrs),
    .read_i      (tail_i),
    .read_addr_i ({buffer_i, decoder_i}),
    .read_data_o (tail_llrs)
  );

  // ---------------------------------------------------------------- Cycle 1: select

  // The tail's fourth step is made up. Two states lead to state 0, and the wrong one needs a 1 for
  // both bit and parity, so sure zeros shut it out: see docs/arithmetic.md.
  // An odd frame needs none, as its last symbol takes the tail's first step. That has no mark.
  localparam channel_t SureZero = ChannelW'(ChannelMax);

  logic [2:1]  valid_q;
  logic        tail_q, tail_end_q, odd_tail_q, straddle_q, made_up_q;
  channel_t    tail[GroupLlrs], first_q, second_q, first_parity_q, second_parity_q;
  extrinsics_t prior_q;

  for (genvar i = 0; i < GroupLlrs; i++) begin : g_tail
    assign tail[i] = tail_llrs[i*ChannelW+:ChannelW];
  end

  always_ff @(posedge clk_i) begin
    valid_q <= {valid_q[1], read_i};
    if (read_i) begin
      {tail_q, tail_end_q}     <= {tail_i, tail_i && tail_end_i};
      {odd_tail_q, straddle_q} <= {tail_i && shape_i.odd_length, straddle_i};
    end
    if (valid_q[1]) begin
      {first_q, first_parity_q}   <= tail_end_q ? {tail[4], tail[5]}
                                   : odd_tail_q ? {tail[2], tail[3]}
                                   : tail_q     ? {tail[0], tail[1]}
                                   :              {llr[0], llr[2]};
      {second_q, second_parity_q} <= tail_end_q ? {SureZero, SureZero}
                                   : odd_tail_q ? {tail[4], tail[5]}
                                   : tail_q     ? {tail[2], tail[3]}
                                   : straddle_q ? {tail[0], tail[1]}
                                   :              {llr[1], llr[3]};
      prior_q   <= tail_q ? '0 : prior;
      made_up_q <= tail_end_q;
    end
  end

  // ---------------------------------------------------------------- Cycle 2: add

  // What 01, 10 and 11 gain over 00. A couple's priors say so; a bit's LLR is what a one loses.
  info_t first, second, lane[NumExtrinsics], gain[1:NumExtrinsics];
  logic  of_couple;

  assign of_couple = double_binary && !shape_i.bit_level;

  for (genvar i = 0; i < NumExtrinsics; i++) begin : g_lane
    assign lane[i] = i == 1 && made_up_q ? InfoW'(2 * ExtrinsicMax)
                                         : InfoW'($signed(prior_q[i*ExtrinsicW+:ExtrinsicW]));
  end

  assign first   = InfoW'($signed(first_q));
  assign second  = InfoW'($signed(second_q));
  assign gain[1] = of_couple ? lane[0] : -lane[1];
  assign gain[2] = of_couple ? lane[1] : -lane[0];
  assign gain[3] = of_couple ? lane[2] : -lane[0] - lane[1];

  always_ff @(posedge clk_i) begin
    if (valid_q[2]) begin
      symbol_o.info   <= {gain[3] - first - second, gain[2] - first, gain[1] - second};
      symbol_o.parity <= {second_parity_q, first_parity_q};
    end
  end
endmodule
