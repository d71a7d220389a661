// One processor: it runs the program on its share of the frame, reads a-priori values from its own
// memory, and sends extrinsics over the network. An ASIP with no share does not start.
//
//   sequencer -> walker -> symbol store -> datapath -> sender
module udec_asip
  import udec_format_pkg::*;
  import udec_pkg::*;
(
  input  logic                 clk_i,
  input  logic                 rst_ni,
  input  node_t                node_i,

  // Loading, into the buffer that config_write_i names.
  input  program_write_t       program_write_i,
  input  config_write_t        config_write_i,
  input  share_write_t         share_write_i,
  input  channel_write_t       channel_write_i[2*NumFields],
  input  tail_write_t          tail_write_i,

  // Decoding; buffer_i and program_i are steady from start_i until every ASIP has halted.
  input  logic                 buffer_i,
  input  program_t             program_i,
  input  logic                 start_i,
  input  logic                 abort_i,
  input  logic                 release_i,
  output logic                 parked_o,
  output logic                 halted_o,
  output logic                 fault_o,
  output logic [7:0]           iterations_o,

  // The ring. An ASIP drives zeros, except in the one cycle of an exchange.
  output logic                 ring_first_o,
  output logic                 ring_last_o,
  output logic                 ring_upper_o,
  output metrics_t             ring_alpha_o,
  output metrics_t             ring_beta_o,
  input  metrics_t             ring_alpha_i,
  input  metrics_t             ring_beta_i,

  // The network.
  output logic [NumPlanes-1:0] send_valid_o,
  output packet_t              send_o[NumPlanes],
  input  logic [NumPlanes-1:0] send_ready_i,
  input  logic [NumPlanes-1:0] receive_valid_i,
  input  packet_t              receive_i[NumPlanes],

  // Unloading.
  input  decision_read_t       decision_read_i,
  output decisions_t           decisions_o,

  output trace_t               trace_o
);
  // ---------------------------------------------------------------- Configuration

  config_t cfg;
  shape_t  shape;
  share_t  share;
  steps_t  steps[2];
  seed_t   seed[2], unused_frame_seed[2];
  logic    loading;

  udec_config_mem u_config_mem (
    .clk_i,
    .write_i (config_write_i),
    .buffer_i,
    .config_o(cfg),
    .seed_o  (unused_frame_seed),
    .steps_o (steps)
  );

  udec_share_mem u_share_mem (
    .clk_i,
    .node_i,
    .load_buffer_i(config_write_i.buffer),
    .forget_i     (config_write_i.valid),
    .write_i      (share_write_i),
    .hit_o        (loading),
    .buffer_i,
    .share_o      (share),
    .seed_o       (seed)
  );

  logic unused_input_shift;
  assign unused_input_shift = ^cfg.input_shift;

  assign shape        = cfg.shape;
  assign ring_first_o = share.first;
  assign ring_last_o  = share.last;
  assign ring_upper_o = share.upper;

  // ---------------------------------------------------------------- Stage 0: issue

  logic       start, issue, out_of_turn, fault, can_send, sent_all;
  logic [4:0] opcode;
  pc_t        pc;
  offset_t    backward_steps, forward_steps;
  op_t        op;

  assign start   = start_i && share.active;
  assign fault_o = fault && share.active;

  udec_sequencer u_sequencer (
    .clk_i,
    .rst_ni,
    .program_write_i,
    .program_i,
    .start_i         (start),
    .abort_i,
    .release_i,
    .parked_o,
    .halted_o,
    .fault_o         (fault),
    .iterations_o,
    .shuffled_i      (shape.shuffled),
    .iterations_i    (cfg.iterations),
    .windows_i       (share.windows),
    .backward_steps_i(backward_steps),
    .forward_steps_i (forward_steps),
    .can_send_i      (can_send),
    .sent_all_i      (sent_all),
    .opcode_o        (opcode),
    .out_of_turn_i   (out_of_turn),
    .issue_o         (issue),
    .pc_o            (pc)
  );

  udec_walker u_walker (
    .clk_i,
    .rst_ni,
    .start_i         (start),
    .shuffled_i      (shape.shuffled),
    .terminated_i    (!shape.double_binary),
    .window_i        (cfg.window),
    .length_i        (share.length),
    .upper_i         (share.upper),
    .last_i          (share.last),
    .opcode_i        (opcode),
    .issue_i         (issue),
    .pc_i            (pc),
    .out_of_turn_o   (out_of_turn),
    .backward_steps_o(backward_steps),
    .forward_steps_o (forward_steps),
    .op_o            (op)
  );

  // ---------------------------------------------------------------- Stages 1 to 3: read

  symbol_t symbol;
  slot_t   load_slot;

  assign load_slot = slot_of(share_write_i.shuffled, 1'b0, share_write_i.offset);

  udec_symbol_store u_symbol_store (
    .clk_i,
    .node_i,
    .load_buffer_i  (config_write_i.buffer),
    .channel_write_i,
    .tail_write_i,
    .clear_i        (loading && !load_slot.half),
    .clear_row_i    (load_slot.row),
    .buffer_i,
    .double_binary_i(shape.double_binary),
    .shuffled_i     (shape.shuffled),
    .receive_valid_i,
    .receive_i,
    .read_i         (op.backward),
    .decoder_i      (op.decoder),
    .offset_i       (op.backward_offset),
    .odd_i          (share.odd ^ op.backward_offset[0]),
    .tail_i         (op.tail),
    .tail_step_i    (op.tail_step),
    .symbol_o       (symbol),
    .decision_read_i,
    .decisions_o
  );

  // ---------------------------------------------------------------- Stages 4 to 10: compute

  logic rewinding, stepping, step_decoder;

  udec_datapath u_datapath (
    .clk_i,
    .rst_ni,
    .double_binary_i(shape.double_binary),
    .scale_i        (cfg.scale),
    .swap_i         (share.odd ? {cfg.swap[0], cfg.swap[1]} : cfg.swap),
    .known_start_i  (share.first && !shape.double_binary),
    .known_end_i    (share.last && !shape.double_binary),
    .op_i           (op),
    .symbol_i       (symbol),
    .rewind_o       (rewinding),
    .forward_o      (stepping),
    .decoder_o      (step_decoder),
    .ring_alpha_i,
    .ring_beta_i,
    .ring_alpha_o,
    .ring_beta_o,
    .result_o       (trace_o)
  );

  // ---------------------------------------------------------------- Stage 11: send

  udec_sender u_sender (
    .clk_i,
    .rst_ni,
    .shape_i         (shape),
    .swap_i          (cfg.swap),
    .seed_i          (seed),
    .steps_i         (steps),
    .reserve_i       (op.forward),
    .can_send_o      (can_send),
    .sent_all_o      (sent_all),
    .rewind_i        (rewinding),
    .forward_i       (stepping),
    .decoder_i       (step_decoder),
    .result_valid_i  (trace_o.valid),
    .result_decoder_i(trace_o.decoder),
    .result_odd_i    (share.odd ^ trace_o.offset[0]),
    .extrinsics_i    (trace_o.extrinsics),
    .decisions_i     (trace_o.decisions),
    .send_valid_o,
    .send_o,
    .send_ready_i
  );
endmodule
