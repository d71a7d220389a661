// The ASIP's data memories and the paths that fill them: LLRs from the input stage, and extrinsics
// and decisions from the network. A backward step reads one symbol, which follows by three cycles.
// In LDPC mode the layer unit uses the same memories directly.
module udec_symbol_store
  import udec_build_pkg::*;
  import udec_pkg::*;
  import udec_ldpc_pkg::*;
  import udec_decision_pkg::*;
(
  input  logic                 clk_i,
  input  node_t                node_i,

  input  logic                 load_buffer_i,
  input  channel_write_t       channel_write_i[2*NumFields],
  input  tail_write_t          tail_write_i,
  input  run_load_t            run_load_i,
  input  logic                 clear_i,
  input  row_t                 clear_row_i,

  input  logic                 buffer_i,
  input  logic                 double_binary_i,
  input  logic                 shuffled_i,
  input  logic [NumPlanes-1:0] receive_valid_i,
  input  packet_t              receive_i[NumPlanes],

  input  logic                 read_i,
  input  logic                 decoder_i,
  input  offset_t              offset_i,
  input  logic                 odd_i,  // the symbol's index in the frame
  input  logic                 tail_i,
  input  logic                 tail_end_i,
  output symbol_t              symbol_o,

  input  variable_access_t     variable_access_i,
  output variables_t           variables_o,
  input  message_access_t      message_access_i,
  output run_messages_t        messages_o,
  input  decision_access_t     decision_access_i,

  input  decision_read_t       decision_read_i,
  output run_decisions_t       decisions_o
);
  // ---------------------------------------------------------------- Packets

  slot_t                packet_slot[NumPlanes];
  offset_t              packet_offset[NumPlanes];
  extrinsics_t          packet_extrinsics[NumPlanes];
  decisions_t           packet_decisions[NumPlanes];
  logic [NumPlanes-1:0] has_decisions;

  for (genvar plane = 0; plane < NumPlanes; plane++) begin : g_plane
    packet_t packet;
    assign packet                   = receive_i[plane];
    assign packet_slot[plane]       = slot_of(shuffled_i, packet.decoder, packet.offset);
    assign packet_offset[plane]     = packet.offset;
    assign packet_extrinsics[plane] = packet.extrinsics;
    assign packet_decisions[plane]  = packet.decisions;
    assign has_decisions[plane]     = receive_valid_i[plane] && !packet.decoder;

    logic unused_node;
    assign unused_node = ^packet.node;
  end

  udec_decision_mem u_decision_mem (
    .clk_i,
    .node_i,
    .buffer_i,
    .double_binary_i,
    .write_i       (has_decisions),
    .write_offset_i(packet_offset),
    .write_data_i  (packet_decisions),
    .access_i      (decision_access_i),
    .read_i        (decision_read_i),
    .read_data_o   (decisions_o)
  );

  // ---------------------------------------------------------------- Cycle 0: address

  slot_t                         slot;
  channel_t                      llr[NumFields];
  extrinsics_t                   prior;
  logic [GroupLlrs*ChannelW-1:0] tail_llrs;

  assign slot = slot_of(shuffled_i, decoder_i, offset_i);

  udec_channel_mem u_channel_mem (
    .clk_i,
    .node_i,
    .load_buffer_i,
    .write_i (channel_write_i),
    .run_load_i,
    .buffer_i,
    .read_i  (read_i && !tail_i),
    .slot_i  (slot),
    .llr_o   (llr),
    .access_i(variable_access_i),
    .variables_o
  );

  udec_extrinsic_mem u_extrinsic_mem (
    .clk_i,
    .load_buffer_i,
    .clear_i,
    .clear_row_i,
    .buffer_i,
    .double_binary_i,
    .write_i     (receive_valid_i),
    .write_slot_i(packet_slot),
    .write_data_i(packet_extrinsics),
    .read_i      (read_i && !tail_i),
    .read_slot_i (slot),
    .read_bank_i (odd_i ^ decoder_i),
    .read_data_o (prior),
    .access_i    (message_access_i),
    .messages_o
  );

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
  localparam channel_t SureZero = ChannelW'(ChannelMax);

  logic [2:1]  valid_q;
  logic        tail_q, tail_end_q, made_up_q;
  channel_t    tail[GroupLlrs], first_q, second_q, first_parity_q, second_parity_q;
  extrinsics_t prior_q;

  for (genvar i = 0; i < GroupLlrs; i++) begin : g_tail
    assign tail[i] = tail_llrs[i*ChannelW+:ChannelW];
  end

  always_ff @(posedge clk_i) begin
    valid_q <= {valid_q[1], read_i};
    if (read_i) {tail_q, tail_end_q} <= {tail_i, tail_i && tail_end_i};
    if (valid_q[1]) begin
      first_q         <= tail_end_q ? tail[4] : tail_q ? tail[0] : llr[0];
      first_parity_q  <= tail_end_q ? tail[5] : tail_q ? tail[1] : llr[2];
      second_q        <= tail_end_q ? SureZero : tail_q ? tail[2] : llr[1];
      second_parity_q <= tail_end_q ? SureZero : tail_q ? tail[3] : llr[3];
      prior_q         <= tail_q ? '0 : prior;
      made_up_q       <= tail_end_q;
    end
  end

  // ---------------------------------------------------------------- Cycle 2: add

  // What 01, 10 and 11 gain over 00. A couple's priors say so; a bit's LLR is what a one loses.
  info_t first, second, lane[NumExtrinsics], gain[1:NumExtrinsics];

  for (genvar i = 0; i < NumExtrinsics; i++) begin : g_lane
    assign lane[i] = i == 1 && made_up_q ? InfoW'(2 * ExtrinsicMax)
                                         : InfoW'($signed(prior_q[i*ExtrinsicW+:ExtrinsicW]));
  end

  assign first   = InfoW'($signed(first_q));
  assign second  = InfoW'($signed(second_q));
  assign gain[1] = double_binary_i ? lane[0] : -lane[1];
  assign gain[2] = double_binary_i ? lane[1] : -lane[0];
  assign gain[3] = double_binary_i ? lane[2] : -lane[0] - lane[1];

  always_ff @(posedge clk_i) begin
    if (valid_q[2]) begin
      symbol_o.info   <= {gain[3] - first - second, gain[2] - first, gain[1] - second};
      symbol_o.parity <= {second_parity_q, first_parity_q};
    end
  end
endmodule
