// One plane of the network: a router for each ASIP, joined as the build's link table says.
// Packets between two nodes stay in order. The receiver cannot refuse one.
module udec_noc
  import udec_build_pkg::*;
  import udec_pkg::*;
(
  input  logic                clk_i,
  input  logic                rst_ni,
  input  logic [NumAsips-1:0] send_valid_i,
  input  packet_t             send_i[NumAsips],
  output logic [NumAsips-1:0] send_ready_o,
  output logic [NumAsips-1:0] receive_valid_o,
  output packet_t             receive_o[NumAsips],
  output logic                idle_o  // no queue held a packet in the cycle before
);
  // A link has the number of the router output that drives it.
  localparam int NumLinks = NumAsips * Degree;

  logic [NumChannels-1:0] link_push[NumLinks], link_room[NumLinks];
  packet_t                link_packet[NumLinks];
  logic [NumAsips-1:0]    empty;

  for (genvar node = 0; node < NumAsips; node++) begin : g_node
    logic [NumChannels-1:0] in_push[Degree], in_room[Degree], out_push[Degree], out_room[Degree];
    packet_t                in_packet[Degree], out_packet[Degree];

    for (genvar port = 0; port < Degree; port++) begin : g_port
      localparam int Out = node * Degree + port;
      localparam int In  = int'(LinkTable[8*Out+:8]);

      assign in_push[port]    = link_push[In];
      assign in_packet[port]  = link_packet[In];
      assign link_room[In]    = in_room[port];
      assign link_push[Out]   = out_push[port];
      assign link_packet[Out] = out_packet[port];
      assign out_room[port]   = link_room[Out];
    end

    udec_router #(.Node(node)) u_router (
      .clk_i,
      .rst_ni,
      .send_valid_i   (send_valid_i[node]),
      .send_i         (send_i[node]),
      .send_ready_o   (send_ready_o[node]),
      .receive_valid_o(receive_valid_o[node]),
      .receive_o      (receive_o[node]),
      .in_push_i      (in_push),
      .in_packet_i    (in_packet),
      .in_room_o      (in_room),
      .out_push_o     (out_push),
      .out_packet_o   (out_packet),
      .out_room_i     (out_room),
      .empty_o        (empty[node])
    );
  end

  always_ff @(posedge clk_i) idle_o <= &empty;
endmodule
