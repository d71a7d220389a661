// udec_router, with the build's own routes: a packet leaves once, unchanged, where the table sends
// it and in the order of its queue, and never for a channel without room.
//
// The ports do not tell which queue a packet came from, so the router's grants are read for that.
// Each grant is then held to what the ports show.
module udec_proof_router
  import udec_build_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
  import udec_proof_pkg::Node;
#(
  localparam int Lanes     = Degree * NumChannels,
  localparam int NumQueues = Lanes + 1
) (
  input logic                               clk_i,
  input logic                               rst_ni,
  input logic                               send_valid_i,
  input packet_t                            send_i,
  input logic [Degree-1:0][NumChannels-1:0] in_push_i,
  input packet_t [Degree-1:0]               in_packet_i,
  input logic [Degree-1:0][NumChannels-1:0] out_room_i,
  input logic [NumQueues-1:0]               skip_i
);
  localparam int Local   = Lanes;   // the ASIP's queue
  localparam int Asip    = Degree;  // and its output
  localparam int PacketW = $bits(packet_t);

  typedef logic [Degree-1:0][NumChannels-1:0] lanes_t;

  localparam lanes_t [NumAsips-1:0] Routes = RouteTable[Node*NumAsips*Lanes+:NumAsips*Lanes];

  // Channel 0 of a link carries the packets for the node at its end, and no others.
  function automatic logic belongs(input packet_t packet, input int node, input logic channel_0);
    return int'(packet.node) < NumAsips && (int'(packet.node) == node) == channel_0;
  endfunction

  function automatic int neighbour(input int link);
    for (int port = 0; port < NumAsips * Degree; port++) begin
      if (int'(LinkTable[LinkW*port+:LinkW]) == Node * Degree + link) return port / Degree;
    end
    return -1;
  endfunction

  function automatic lanes_t routed_lanes();
    routed_lanes = '0;
    for (int node = 0; node < NumAsips; node++) routed_lanes |= Routes[node];
  endfunction

  logic [NumChannels-1:0] in_push[Degree], in_room[Degree], out_push[Degree], out_room[Degree];
  packet_t                in_packet[Degree], out_packet[Degree], received;
  logic                   send_ready, receive_valid, empty;

  udec_formal_reset u_reset (.clk_i, .rst_ni);

  udec_router #(.Node(Node)) u_router (
    .clk_i,
    .rst_ni,
    .send_valid_i,
    .send_i,
    .send_ready_o   (send_ready),
    .receive_valid_o(receive_valid),
    .receive_o      (received),
    .in_push_i      (in_push),
    .in_packet_i    (in_packet),
    .in_room_o      (in_room),
    .out_push_o     (out_push),
    .out_packet_o   (out_packet),
    .out_room_i     (out_room),
    .empty_o        (empty)
  );

  // ---------------------------------------------------------------- Links

  // What is assumed of a link in is asserted of each link out.
  lanes_t pushed;

  for (genvar link = 0; link < Degree; link++) begin : g_link
    localparam int Neighbour = neighbour(link);

    assign in_push[link]   = in_push_i[link];
    assign in_packet[link] = in_packet_i[link];
    assign out_room[link]  = out_room_i[link];
    assign pushed[link]    = out_push[link];

    always_comb begin
      if (rst_ni && in_push[link] != '0) begin
        comes_on_one_channel: assume ($countones(in_push[link]) == 1);
        comes_into_room: assume ((in_push[link] & ~in_room[link]) == '0);
        comes_on_its_channel: assume (belongs(in_packet[link], Node, in_push[link][0]));
      end

      if (rst_ni && out_push[link] != '0) begin
        goes_on_one_channel: assert ($countones(out_push[link]) == 1);
        goes_into_room: assert ((out_push[link] & ~out_room[link]) == '0);
        goes_on_its_channel: assert (belongs(out_packet[link], Neighbour, out_push[link][0]));
      end

      if (rst_ni) begin
        one_push_a_grant: assert ($countones(u_router.grant[link]) == int'(out_push[link] != '0));
      end
    end
  end

  // ---------------------------------------------------------------- Queues

  logic [NumQueues-1:0] waiting, full, followed_leaves;

  for (genvar q = 0; q < NumQueues; q++) begin : g_queue
    localparam int Link    = q / NumChannels;
    localparam int Channel = q % NumChannels;
    localparam int Depth   = q == Local ? larger(FifoDepth, 3) : FifoDepth;

    logic [$clog2(Depth+1):0]     held;
    logic [Asip:0]                granted, exit;
    logic                         enters, has_room, first, delivered_q;
    packet_t                      entering, followed;
    lanes_t                       route;

    if (q == Local) begin : g_local
      assign {enters, entering, has_room} = {send_valid_i && send_ready, send_i, send_ready};
    end else begin : g_link
      assign enters   = in_push[Link][Channel];
      assign entering = in_packet[Link];
      assign has_room = in_room[Link][Channel];
    end

    udec_formal_queue #(.Depth(Depth), .Width(PacketW)) u_queue (
      .clk_i,
      .rst_ni,
      .enters_i    (enters),
      .word_i      (entering),
      .skip_i      (skip_i[q]),
      .leaves_i    (granted != '0),
      .held_o      (held),
      .first_o     (first),
      .due_o       (followed_leaves[q]),
      .word_o      (followed),
      .words_i     (u_router.g_queue[q].u_fifo.words),
      .read_addr_i (u_router.g_queue[q].u_fifo.read_addr_q),
      .write_addr_i(u_router.g_queue[q].u_fifo.write_addr_q),
      .level_i     (u_router.g_queue[q].level)
    );

    assign waiting[q]    = held != '0;
    assign full[q]       = int'(held) == Depth;
    assign route         = Routes[followed.node];
    assign granted[Asip] = u_router.grant[Asip][q];
    assign exit[Asip]    = int'(followed.node) == Node;

    for (genvar link = 0; link < Degree; link++) begin : g_exit
      assign granted[link] = u_router.grant[link][q];
      assign exit[link]    = route[link] != '0;

      always_comb begin
        if (rst_ni && first && granted[link]) begin
          leaves_unchanged: assert (out_packet[link] == followed);
          takes_its_channel: assert (out_push[link] == route[link]);
        end
        if (rst_ni && first && (route[link] & out_room[link]) != '0) begin
          link_never_idles: assert (out_push[link] != '0);
        end
      end
    end

    // The ASIP gets a packet in the cycle after its grant.
    packet_t followed_q;

    always_ff @(posedge clk_i) begin
      delivered_q <= rst_ni && first && granted[Asip];
      followed_q  <= followed;
    end

    always_comb begin
      if (rst_ni) begin
        room_is_exact: assert (has_room == !full[q]);
        if (followed_leaves[q]) takes_its_exit_only: assert (granted == exit);
        if (first && exit[Asip]) asip_never_idles: assert (u_router.grant[Asip] != '0);
        if (delivered_q) arrives_unchanged: assert (received == followed_q);

        leaves_a_full_queue: cover (full[q] && followed_leaves[q]);
      end
    end

    for (genvar addr = 0; addr < Depth; addr++) begin : g_stored
      logic [$clog2(Depth):0] read_addr, ahead;
      packet_t                    packet;

      assign read_addr = {1'b0, u_router.g_queue[q].u_fifo.read_addr_q};
      assign ahead     = addr - read_addr + (addr < read_addr ? Depth : 0);
      assign packet    = u_router.g_queue[q].u_fifo.words[addr];

      always_comb begin
        if (rst_ni && ahead < held) begin
          lemma_destination: assert (
              belongs(packet, Node, q == Local ? int'(packet.node) == Node : Channel == 0));
        end
      end
    end
  end

  // ---------------------------------------------------------------- The whole router

  localparam lanes_t RoutedLanes = routed_lanes();

  logic   granted_to_asip_q, was_full_q;
  lanes_t used_q;

  always_ff @(posedge clk_i) begin
    granted_to_asip_q <= rst_ni && u_router.grant[Asip] != '0;
    was_full_q        <= rst_ni && (was_full_q || full[Local] && full[1]);
    used_q            <= rst_ni ? used_q | pushed : '0;
  end

  always_comb begin
    if (rst_ni) begin
      if (send_valid_i) sent_to_a_node: assume (int'(send_i.node) < NumAsips);

      asip_gets_one_at_a_time: assert ($countones(u_router.grant[Asip]) <= 1);
      asip_gets_each_grant: assert (receive_valid == granted_to_asip_q);
      empty_is_exact: assert (empty == (waiting == '0));

      every_route_is_taken: cover (used_q == RoutedLanes && receive_valid);
      // With one channel no packet is passed on, so queues contend only for the ASIP.
      queues_contend: cover (NumChannels == 1 ? $countones(u_router.request[Asip]) > 1 :
          $countones(u_router.request[0]) > 1 || $countones(u_router.request[Degree-1]) > 1);
      full_then_empty: cover (was_full_q && empty);
    end
  end
endmodule
