// A network of one hop: each ASIP has a queue, and each destination takes the lowest of those whose
// oldest packet is for it. That is the smallest network, and loses no cycle to an interleaver that
// sends the ASIPs to different destinations. With any other, packets wait behind one that lost.
module udec_crossbar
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
  output logic [NumAsips-1:0] empty_o
);
  localparam int LevelW = $clog2(FifoDepth + 1);

  function automatic node_t lowest(input logic [NumAsips-1:0] requests);
    node_t found;
    found = '0;
    for (int node = NumAsips - 1; node >= 0; node--) if (requests[node]) found = node_t'(node);
    return found;
  endfunction

  packet_t head[NumAsips];
  node_t   wanted[NumAsips], winner[NumAsips];

  for (genvar source = 0; source < NumAsips; source++) begin : g_source
    packet_t           packet;
    logic [LevelW-1:0] level;

    udec_fifo #(.Depth(FifoDepth), .Width($bits(packet_t))) u_fifo (
      .clk_i,
      .rst_ni,
      .push_i (send_valid_i[source] && send_ready_o[source]),
      .data_i (send_i[source]),
      .pop_i  (!empty_o[source] && winner[wanted[source]] == node_t'(source)),
      .data_o (packet),
      .level_o(level)
    );

    assign head[source]         = packet;
    assign wanted[source]       = packet.node;
    assign send_ready_o[source] = level != LevelW'(FifoDepth);
    assign empty_o[source]      = level == '0;
  end

  for (genvar node = 0; node < NumAsips; node++) begin : g_node
    logic [NumAsips-1:0] request;
    logic                valid_q;
    packet_t             packet_q;

    for (genvar source = 0; source < NumAsips; source++) begin : g_request
      assign request[source] = !empty_o[source] && wanted[source] == node_t'(node);
    end

    assign winner[node] = lowest(request);

    always_ff @(posedge clk_i) begin
      valid_q <= rst_ni && request != '0;
      if (request != '0) packet_q <= head[winner[node]];
    end

    assign receive_valid_o[node] = valid_q;
    assign receive_o[node]       = packet_q;
  end
endmodule
