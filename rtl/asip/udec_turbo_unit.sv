// Turbo mode's addresses: it walks the sub-block, makes each backward step's symbol, and finds
// where each forward step's extrinsics go. The arithmetic is udec_datapath's.
module udec_turbo_unit
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
  import udec_frame_pkg::*;
  import udec_table_pkg::*;
(
  input  logic                          clk_i,
  input  logic                          rst_ni,
  input  logic                          load_buffer_i,
  input  tail_write_t                   tail_write_i,

  input  logic                          start_i,
  input  share_t                        next_share_i,  // with start_i, a cycle ahead of the rest
  input  logic                          buffer_i,
  input  share_t                        share_i,
  input  shape_t                        shape_i,
  input  offset_t                       window_i,
  input  seed_t                         seed_i [2],
  input  steps_t                        steps_i[2],
  input  logic                          last_iteration_i,

  input  opcodes_t                      is_i,
  input  opcodes_t                      issue_i,
  input  pc_t                           pc_i,
  input  logic                          enable_i,      // the ASIPs' clock enable
  input  logic                          can_send_i,
  output report_t                       report_o,

  output slot_read_t                    slot_read_o,   // channel memory
  input  logic [NumFields*ChannelW-1:0] llrs_i,
  output prior_read_t                   prior_read_o,  // extrinsic memory
  input  extrinsics_t                   prior_i,
  output table_access_t                 table_access_o,
  input  location_t                     location_i,

  output op_t                           op_o,          // stage 1
  output symbol_t                       symbol_o,      // stage 4
  output node_t                         block_o [AddressLanes],  // with the step's extrinsics
  output offset_t                       offset_o[AddressLanes],
  output logic [AddressLanes-1:0]       bit_o
);
  udec_walker u_walker (
    .clk_i,
    .rst_ni,
    .start_i,
    .next_share_i,
    .share_i,
    .shape_i,
    .window_i,
    .last_iteration_i,
    .is_i,
    .issue_i,
    .pc_i,
    .enable_i,
    .can_send_i,
    .report_o,
    .op_o
  );

  logic    reads;
  offset_t offset;

  // With several parities, each of a symbol's steps has a slot of its own.
  assign reads  = op_o.backward || op_o.lead_backward;
  assign offset = shape_i.many_parities ? OffsetW'({op_o.backward_offset, !op_o.fetch})
                                        : op_o.backward_offset;

  assign slot_read_o.valid  = (reads || op_o.fetch) && !op_o.tail;
  assign slot_read_o.slot   = slot_of(shape_i.shuffled, op_o.decoder, offset);
  assign prior_read_o.valid = reads && !op_o.tail;
  assign prior_read_o.slot  = slot_of(shape_i.shuffled, op_o.decoder, op_o.backward_offset);
  assign prior_read_o.bank  = share_i.odd ^ op_o.backward_offset[0] ^ op_o.decoder;

  udec_symbol_builder u_builder (
    .clk_i,
    .load_buffer_i,
    .tail_write_i,
    .buffer_i,
    .shape_i,
    .fetch_i   (op_o.fetch),
    .read_i    (reads),
    .decoder_i (op_o.decoder),
    .tail_i    (op_o.tail),
    .tail_end_i(op_o.tail_end),
    .straddle_i(op_o.straddle),
    .llrs_i,
    .prior_i,
    .symbol_o
  );

  udec_addresser u_addresser (
    .clk_i,
    .rst_ni,
    .shape_i,
    .seed_i,
    .steps_i,
    .op_i(op_o),
    .table_access_o,
    .location_i,
    .block_o,
    .offset_o,
    .bit_o
  );
endmodule
