// Routers, joined as the build's link table says. The first ones each have an ASIP; a butterfly has
// more, which only pass packets on.
module udec_routers
  import udec_build_pkg::*;
  import udec_pkg::*;
(
  input  logic                  clk_i,
  input  logic                  rst_ni,
  input  logic [NumAsips-1:0]   send_valid_i,
  input  packet_t               send_i[NumAsips],
  output logic [NumAsips-1:0]   send_ready_o,
  output logic [NumAsips-1:0]   receive_valid_o,
  output packet_t               receive_o[NumAsips],
  output logic [NumRouters-1:0] empty_o
);
  // A link has the number of the router output that drives it.
  localparam int NumLinks = NumRouters * Degree;

  logic [NumChannels-1:0] link_push[NumLinks], link_room[NumLinks];
  packet_t                link_packet[NumLinks];

  for (genvar node = 0; node < NumRouters; node++) begin : g_node
    logic [NumChannels-1:0] in_push[Degree], in_room[Degree], out_push[Degree], out_room[Degree];
    packet_t                in_packet[Degree], out_packet[Degree];

    for (genvar port = 0; port < Degree; port++) begin : g_port
      localparam int Out = node * Degree + port;
      localparam int In  = int'(LinkTable[LinkW*Out+:LinkW]);

      assign in_push[port]    = link_push[In];
      assign in_packet[port]  = link_packet[In];
      assign link_room[In]    = in_room[port];
      assign link_push[Out]   = out_push[port];
      assign link_packet[Out] = out_packet[port];
      assign out_room[port]   = link_room[Out];
    end

    logic    send_valid, send_ready, receive_valid;
    packet_t send, receive;

    if (node < NumAsips) begin : g_asip
      assign {send_valid, send}    = {send_valid_i[node], send_i[node]};
      assign send_ready_o[node]    = send_ready;
      assign receive_valid_o[node] = receive_valid;
      assign receive_o[node]       = receive;
    end else begin : g_switch
      assign {send_valid, send} = '0;

      logic unused_port;
      assign unused_port = ^{send_ready, receive_valid, receive};
    end

    udec_router #(.Node(node)) u_router (
      .clk_i,
      .rst_ni,
      .send_valid_i   (send_valid),
      .send_i         (send),
      .send_ready_o   (send_ready),
      .receive_valid_o(receive_valid),
      .receive_o      (receive),
      .in_push_i      (in_push),
      .in_packet_i    (in_packet),
      .in_room_o      (in_room),
      .out_push_o     (out_push),
      .out_packet_o   (out_packet),
      .out_room_i     (out_room),
      .empty_o        (empty_o[node])
    );
  end
endmodule
