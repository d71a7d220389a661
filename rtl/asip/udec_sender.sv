// Queues each forward step's results for the network: one packet for a couple, two for a binary
// symbol. Room in the queue is reserved at issue, so the pipeline never stalls.
// In any-matrix mode it queues the check node's packets instead.
module udec_sender
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
  import udec_table_pkg::*;
(
  input  logic                    clk_i,
  input  logic                    rst_ni,
  input  logic                    new_frame_i,
  input  shape_t                  shape_i,
  input  share_t                  share_i,
  input  logic [1:0]              swap_i,

  input  logic                    reserve_i,  // a forward step is in stage 1
  output logic                    can_send_o,
  output logic                    sent_all_o,

  input  trace_t                  result_i,
  input  node_t                   block_i [AddressLanes],  // with result_i, like the next two
  input  offset_t                 offset_i[AddressLanes],
  input  logic [AddressLanes-1:0] bit_i,
  input  direct_t                 direct_i,

  output logic [NumPlanes-1:0]    send_valid_o,
  output packet_t                 send_o[NumPlanes],
  input  logic [NumPlanes-1:0]    send_ready_i
);
  localparam int QueueDepth = 16;  // covers the pipeline, so that a step can issue every cycle
  localparam int LevelW     = $clog2(QueueDepth + 1);

  typedef struct packed {
    logic    plane;
    node_t   node;
    offset_t offset;
  } place_t;

  typedef struct packed {
    logic        fresh;
    logic        decoder;  // the one that receives
    logic        whole;    // is one packet, with every lane
    logic        has_second;
    place_t      second;
    place_t      first;
    extrinsics_t extrinsics;
    decisions_t  decisions;
  } entry_t;

  // ---------------------------------------------------------------- A forward step's entry

  logic       receiver, odd, interleaved_odd, is_last;
  extrinsic_t of_01, of_10, of_11;
  offset_t    unsent_q[2];  // each decoder's first symbol that this frame has yet to send
  entry_t     step;

  assign {of_11, of_10, of_01} = result_i.extrinsics;

  assign receiver        = !result_i.decoder;
  assign odd             = index_is_odd(block_i[0][0], shape_i.sub_block[0], offset_i[0][0]);
  assign interleaved_odd = result_i.decoder ? share_i.odd ^ result_i.offset[0] : odd;
  assign is_last         = share_i.last && result_i.offset + 1'b1 == share_i.length;

  assign step.fresh      = HasTables && result_i.offset == unsent_q[result_i.decoder];
  assign step.decoder    = receiver;
  assign step.whole      = shape_i.double_binary;
  assign step.has_second = !shape_i.double_binary && !(shape_i.odd_length && is_last);
  assign step.second     = {bit_i[1], node_of(shape_i.shuffled, receiver, block_i[1]), offset_i[1]};
  assign step.first      = {shape_i.double_binary ? odd ^ receiver : bit_i[0],
                            node_of(shape_i.shuffled, receiver, block_i[0]), offset_i[0]};
  assign step.extrinsics = swap_i[interleaved_odd] ? {of_11, of_01, of_10} : result_i.extrinsics;
  assign step.decisions  = result_i.decisions;

  always_ff @(posedge clk_i) begin
    if (result_i.valid && step.fresh) unsent_q[result_i.decoder] <= result_i.offset + 1'b1;
    if (new_frame_i) {unsent_q[1], unsent_q[0]} <= '0;
  end

  logic unused_fields;
  assign unused_fields = ^{result_i.pc, shape_i, share_i};

  // ---------------------------------------------------------------- Queue

  packet_t           given;
  entry_t            direct, head;
  logic              reserve, has_head, pop;
  logic [LevelW-1:0] level, reserved_q;

  assign given   = direct_i.packet;
  assign direct  = {given.fresh, given.decoder, 2'b10,
                    {2{direct_i.plane, given.node, given.offset}}, given.extrinsics, given.decisions};
  assign reserve = reserve_i || direct_i.valid;

  udec_ram_fifo #(.AddrW($clog2(QueueDepth)), .Width($bits(entry_t))) u_queue (
    .clk_i,
    .rst_ni,
    .push_i (result_i.valid || direct_i.valid),
    .data_i (direct_i.valid ? direct : step),
    .pop_i  (pop),
    .valid_o(has_head),
    .data_o (head),
    .level_o(level)
  );

  logic unused_level;
  assign unused_level = ^level;

  always_ff @(posedge clk_i) begin
    if (!rst_ni) reserved_q <= '0;
    else if (reserve != pop) reserved_q <= reserve ? reserved_q + 1'b1 : reserved_q - 1'b1;

    // One place stays free for a step that issues now, and has not been counted yet.
    can_send_o <= reserved_q + LevelW'(reserve) < LevelW'(QueueDepth - 1);
  end

  assign sent_all_o = reserved_q == '0 && !reserve;

  // ---------------------------------------------------------------- Packets

  // A table may send both bits to one plane. The second then waits for the first.
  place_t               first, second;
  logic                 whole, first_plane, second_plane;
  logic [1:0]           pending, leaving, sent_q;
  logic [NumPlanes-1:0] takes_first, takes_second;

  assign {second, first} = {head.second, head.first};

  assign whole        = (HasDoubleBinary || HasAnyMatrix) && head.whole;
  assign first_plane  = (HasTables || HasDoubleBinary) && first.plane;
  assign second_plane = !HasTables || second.plane;
  assign pending      = has_head ? {head.has_second, 1'b1} & ~sent_q : '0;
  assign takes_first  = pending[0] ? NumPlanes'(1) << first_plane : '0;
  assign takes_second = pending[1] ? NumPlanes'(1) << second_plane & ~takes_first : '0;
  assign send_valid_o = takes_first | takes_second;
  assign leaving      = {|(takes_second & send_ready_i), |(takes_first & send_ready_i)};
  assign pop          = has_head && pending == leaving;

  always_ff @(posedge clk_i) sent_q <= rst_ni && !pop ? sent_q | leaving : '0;

  for (genvar plane = 0; plane < NumPlanes; plane++) begin : g_plane
    logic       lane;
    place_t     to;
    extrinsic_t bit_extrinsic;
    soft_t      bit_decision;

    assign lane          = HasTables ? takes_second[plane] : plane == 1 && !whole;
    assign to            = lane ? second : first;
    assign bit_extrinsic = lane ? head.extrinsics[ExtrinsicW+:ExtrinsicW]
                                : head.extrinsics[0+:ExtrinsicW];
    assign bit_decision  = lane ? head.decisions[SoftW+:SoftW] : head.decisions[0+:SoftW];
    assign send_o[plane] = {
      HasTables && head.fresh,
      to.node,
      head.decoder,
      to.offset,
      whole ? head.extrinsics : extrinsics_t'(bit_extrinsic),
      whole ? head.decisions : decisions_t'(bit_decision)
    };

    logic unused_plane;
    assign unused_plane = to.plane;
  end

`ifndef SYNTHESIS
  bit                   was_reset_q;
  logic                 queues;
  logic [NumPlanes-1:0] stalled_q;
  packet_t              offered_q[NumPlanes];
  int                   under_way_q;  // reserved, and not yet queued

  assign queues = result_i.valid | direct_i.valid;

  always @(posedge clk_i) begin
    under_way_q <= under_way_q + int'(reserve) - int'(queues);
    stalled_q   <= send_valid_o & ~send_ready_i;
    if (!rst_ni) {was_reset_q, under_way_q, stalled_q} <= {1'b1, 32'd0, NumPlanes'(0)};

    if (rst_ni && was_reset_q) begin
      assert (int'(reserved_q) == int'(level) + under_way_q)
        else $fatal(1, "%m: a place in the sender's queue is lost or doubled");
      if (queues) assert (under_way_q + int'(reserve) > 0 && int'(reserved_q) <= QueueDepth)
        else $fatal(1, "%m: a result comes with no place reserved for it");
      for (int lane = 0; lane < AddressLanes; lane++) begin
        if (result_i.valid) begin
          assert (offset_i[lane] < shape_i.sub_block
                  && int'(block_i[lane]) * int'(shape_i.sub_block) + int'(offset_i[lane])
                     < int'(shape_i.symbols))
            else $fatal(1, "%m: an interleaved address lies outside the frame");
        end
      end
      for (int plane = 0; plane < NumPlanes; plane++) begin
        if (!send_ready_i[plane]) offered_q[plane] <= send_o[plane];
        if (stalled_q[plane]) assert (send_valid_o[plane] && send_o[plane] === offered_q[plane])
          else $fatal(1, "%m: a packet changes or goes before the network takes it");
      end
    end
  end
`endif
endmodule
