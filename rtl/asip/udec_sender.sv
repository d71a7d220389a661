// Addresses each forward step's results and queues them for the network: one packet for a couple,
// two for a binary symbol. Room in the queue is reserved at issue, so the pipeline never stalls.
module udec_sender
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_pkg::*;
(
  input  logic                 clk_i,
  input  logic                 rst_ni,
  input  shape_t               shape_i,
  input  logic [1:0]           swap_i,
  input  seed_t                seed_i [2],  // for each component decoder
  input  steps_t               steps_i[2],

  input  logic                 reserve_i,   // a forward step is in stage 1
  output logic                 can_send_o,
  output logic                 sent_all_o,

  input  logic                 rewind_i,    // in step with the kernels, like the next two
  input  logic                 forward_i,
  input  logic                 decoder_i,

  input  logic                 result_valid_i,  // ExtrinsicLatency cycles after forward_i
  input  logic                 result_decoder_i,
  input  logic                 result_odd_i,
  input  extrinsics_t          extrinsics_i,
  input  decisions_t           decisions_i,

  output logic [NumPlanes-1:0] send_valid_o,
  output packet_t              send_o[NumPlanes],
  input  logic [NumPlanes-1:0] send_ready_i
);
  localparam int QueueDepth = 16;  // covers the pipeline, so that a step can issue every cycle
  localparam int LevelW     = $clog2(QueueDepth + 1);

  typedef struct packed {
    node_t   node;
    offset_t offset;
  } place_t;

  typedef struct packed {
    logic        decoder;  // the one that receives
    logic        plane;    // of the first packet; the second takes the other
    place_t      second;
    place_t      first;
    extrinsics_t extrinsics;
    decisions_t  decisions;
  } entry_t;

  // ---------------------------------------------------------------- Addresses

  logic   moves, rewinds, decoder;
  seed_t  position;
  place_t place[AddressLanes];
  logic   odd  [AddressLanes];

  udec_delay #(.Cycles(ExtrinsicLatency - NodeW), .Width(2)) u_delay (
    .clk_i,
    .rst_ni,
    .valid_i(rewind_i || forward_i),
    .data_i ({rewind_i, decoder_i}),
    .valid_o(moves),
    .data_o ({rewinds, decoder})
  );

  udec_addr_gen u_addr_gen (
    .clk_i,
    .modulus_i(shape_i.symbols),
    .steps_i  (steps_i[decoder]),
    .load_i   (moves && rewinds),
    .seed_i   (seed_i[decoder]),
    .advance_i(moves),
    .state_o  (position)
  );

  for (genvar lane = 0; lane < AddressLanes; lane++) begin : g_lane
    node_t   block;
    offset_t offset;

    udec_locator u_locator (
      .clk_i,
      .sub_block_i(shape_i.sub_block),
      .index_i    (position.address[lane*IndexW+:IndexW]),
      .block_o    (block),
      .offset_o   (offset)
    );

    assign place[lane] = {node_of(shape_i.shuffled, !result_decoder_i, block), offset};
    assign odd[lane]   = index_is_odd(block[0], shape_i.sub_block[0], offset[0]);
  end

  logic unused_position;
  assign unused_position = ^{position.difference, position.phase};

  // ---------------------------------------------------------------- Queue

  logic              interleaved_odd, pop;
  extrinsic_t        of_01, of_10, of_11;
  entry_t            entry, head;
  logic [LevelW-1:0] level, reserved_q;

  assign {of_11, of_10, of_01} = extrinsics_i;
  assign interleaved_odd       = result_decoder_i ? result_odd_i : odd[0];

  assign entry.decoder    = !result_decoder_i;
  assign entry.plane      = shape_i.double_binary && (odd[0] ^ !result_decoder_i);
  assign entry.first      = place[0];
  assign entry.second     = place[1];
  assign entry.extrinsics = swap_i[interleaved_odd] ? {of_11, of_01, of_10} : extrinsics_i;
  assign entry.decisions  = decisions_i;

  udec_fifo #(.Depth(QueueDepth), .Width($bits(entry_t))) u_queue (
    .clk_i,
    .rst_ni,
    .push_i (result_valid_i),
    .data_i (entry),
    .pop_i  (pop),
    .data_o (head),
    .level_o(level)
  );

  always_ff @(posedge clk_i) begin
    if (!rst_ni) reserved_q <= '0;
    else if (reserve_i != pop) reserved_q <= reserve_i ? reserved_q + 1'b1 : reserved_q - 1'b1;

    // One place stays free for a step that issues now, and has not been counted yet.
    can_send_o <= reserved_q + LevelW'(reserve_i) < LevelW'(QueueDepth - 1);
  end

  assign sent_all_o = reserved_q == '0 && !reserve_i;

  // ---------------------------------------------------------------- Packets

  logic [NumPlanes-1:0] wanted, sent_q;

  assign wanted       = shape_i.double_binary ? NumPlanes'(1) << head.plane : '1;
  assign send_valid_o = level != '0 ? wanted & ~sent_q : '0;
  assign pop          = level != '0 && (send_valid_o & ~send_ready_i) == '0;

  always_ff @(posedge clk_i) begin
    sent_q <= rst_ni && !pop ? sent_q | (send_valid_o & send_ready_i) : '0;
  end

  for (genvar plane = 0; plane < NumPlanes; plane++) begin : g_plane
    place_t     to;
    extrinsic_t bit_extrinsic;

    assign to            = head.plane == 1'(plane) ? head.first : head.second;
    assign bit_extrinsic = head.extrinsics[plane*ExtrinsicW+:ExtrinsicW];
    assign send_o[plane] = {
      to.node,
      head.decoder,
      to.offset,
      shape_i.double_binary ? head.extrinsics : extrinsics_t'(bit_extrinsic),
      shape_i.double_binary ? head.decisions : decisions_t'(head.decisions[plane*SoftW+:SoftW])
    };
  end
endmodule
