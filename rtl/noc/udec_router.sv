// An input-queued router: a packet takes one cycle a hop. The longest queue goes first, or with
// RoundRobin the next after the one that was served last.
//
// Each incoming link has a queue for each virtual channel. Channel 0 holds only packets that have
// arrived, and the ASIP always takes those; the route table gives the others channels in such a way
// that no chain of waiting queues can close into a cycle.
module udec_router
  import udec_build_pkg::*;
  import udec_pkg::*;
#(
  parameter int Node = 0
) (
  input  logic                   clk_i,
  input  logic                   rst_ni,

  input  logic                   send_valid_i,
  input  packet_t                send_i,
  output logic                   send_ready_o,
  output logic                   receive_valid_o,
  output packet_t                receive_o,

  // A push names one virtual channel, and only one that has room.
  input  logic [NumChannels-1:0] in_push_i   [Degree],
  input  packet_t                in_packet_i [Degree],
  output logic [NumChannels-1:0] in_room_o   [Degree],
  output logic [NumChannels-1:0] out_push_o  [Degree],
  output packet_t                out_packet_o[Degree],
  input  logic [NumChannels-1:0] out_room_i  [Degree],

  output logic                   empty_o
);
  localparam int Local      = Degree * NumChannels;  // the ASIP's queue; also loses every tie
  localparam int NumQueues  = Local + 1;
  localparam int NumOutputs = Degree + 1;            // the links, then the ASIP
  localparam int LocalDepth = larger(FifoDepth, 3);  // with only two, the sender would often wait
  localparam int LevelW     = $clog2(LocalDepth + 1);
  localparam int LaneW      = Degree * NumChannels;

  // For each destination, one bit among {link, channel}; none for this node itself.
  localparam logic [NumAsips*LaneW-1:0] Routes = RouteTable[Node*NumAsips*LaneW+:NumAsips*LaneW];

  logic [NumQueues*LevelW-1:0] levels;
  logic [NumQueues-1:0]        request[NumOutputs], grant[NumOutputs], pop;
  logic [LaneW-1:0]            room, route[NumQueues];
  packet_t                     head[NumQueues];

  assign empty_o = levels == '0;

  // ---------------------------------------------------------------- Queues

  for (genvar q = 0; q < NumQueues; q++) begin : g_queue
    localparam bit Arrived = q != Local && q % NumChannels == 0;
    localparam int Depth   = q == Local ? LocalDepth : FifoDepth;

    logic              push, has_room, waiting;
    packet_t           incoming, packet;
    logic [LevelW-1:0] level;

    if (q == Local) begin : g_local
      assign push         = send_valid_i && has_room;
      assign incoming     = send_i;
      assign send_ready_o = has_room;
    end else begin : g_link
      assign push     = in_push_i[q/NumChannels][q%NumChannels];
      assign incoming = in_packet_i[q/NumChannels];
      assign in_room_o[q/NumChannels][q%NumChannels] = has_room;
    end

    udec_fifo #(.Depth(Depth), .Width($bits(packet_t))) u_fifo (
      .clk_i,
      .rst_ni,
      .push_i (push),
      .data_i (incoming),
      .pop_i  (pop[q]),
      .data_o (packet),
      .level_o(level)
    );

    assign head[q]                  = packet;
    assign levels[q*LevelW+:LevelW] = level;
    assign has_room                 = level != LevelW'(Depth);
    assign waiting                  = level != '0;

    assign route[q]           = waiting && !Arrived ? Routes[packet.node*LaneW+:LaneW] & room : '0;
    assign request[Degree][q] = waiting && (Arrived || q == Local && packet.node == node_t'(Node));

    for (genvar link = 0; link < Degree; link++) begin : g_request
      assign request[link][q] = route[q][link*NumChannels+:NumChannels] != '0;
    end
  end

  // ---------------------------------------------------------------- Crossbar

  for (genvar out = 0; out < NumOutputs; out++) begin : g_output
    logic [NumQueues-1:0]        granted_so_far;
    logic [NumQueues*LevelW-1:0] ranks;

    if (RoundRobin != 0) begin : g_in_turn
      // An empty router forgets, so that a frame's cycles do not depend on the frame before.
      logic [NumQueues-1:0] later_q;

      always_ff @(posedge clk_i) begin
        if (!rst_ni || empty_o) later_q <= '0;
        else if (request[out] != '0) later_q <= -(grant[out] << 1);
      end

      for (genvar q = 0; q < NumQueues; q++) begin : g_rank
        assign ranks[q*LevelW+:LevelW] = LevelW'(later_q[q]);
      end
    end else begin : g_by_length
      assign ranks = levels;
    end

    udec_arbiter #(.Inputs(NumQueues), .LevelW(LevelW)) u_arbiter (
      .request_i(request[out]),
      .level_i  (ranks),
      .grant_o  (grant[out])
    );

    // Packets that have arrived go only to the ASIP, and those on their way only to links.
    for (genvar q = 0; q < NumQueues; q++) begin : g_select
      logic [LaneW+$bits(packet_t)-1:0] chosen;

      if (q == 0) begin : g_local
        assign chosen = grant[out][Local] ? {route[Local], head[Local]} : '0;
      end else if (((q - 1) % NumChannels == 0) == (out == Degree)) begin : g_link
        assign chosen = g_select[q-1].chosen | (grant[out][q-1] ? {route[q-1], head[q-1]} : '0);
      end else begin : g_never
        assign chosen = g_select[q-1].chosen;
      end
    end

    logic [LaneW-1:0] lane;
    packet_t          packet;

    assign {lane, packet} = g_select[NumQueues-1].chosen;

    logic unused_lanes;
    assign unused_lanes = ^lane;

    if (out == 0) begin : g_first
      assign granted_so_far = grant[out];
    end else begin : g_later
      assign granted_so_far = grant[out] | g_output[out-1].granted_so_far;
    end

    if (out < Degree) begin : g_link
      assign room[out*NumChannels+:NumChannels] = out_room_i[out];
      assign out_push_o[out]                    = lane[out*NumChannels+:NumChannels];
      assign out_packet_o[out]                  = packet;
    end else begin : g_receive
      assign pop = granted_so_far;

      always_ff @(posedge clk_i) begin
        receive_valid_o <= rst_ni && request[out] != '0;
        if (request[out] != '0) receive_o <= packet;
      end
    end
  end

`ifndef SYNTHESIS
  bit was_reset_q;

  always @(posedge clk_i) begin
    if (!rst_ni) was_reset_q <= 1'b1;
    else if ((!empty_o || receive_valid_o) && was_reset_q) begin
      if (receive_valid_o) assert (receive_o.node == node_t'(Node))
        else $fatal(1, "%m: a packet is delivered to the wrong ASIP");
      for (int link = 0; link < Degree; link++) begin
        if (out_push_o[link] != '0) begin
          assert ($onehot(out_push_o[link]) && (out_push_o[link] & out_room_i[link]) != '0)
            else $fatal(1, "%m: a push names several channels, or one with no room");
        end
      end
    end
  end
`endif
endmodule
