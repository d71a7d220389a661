// udec_crossbar: a packet arrives once, unchanged, at its own node and in the order of its queue.
//
// The ports do not tell whose packet arrives, so the queues' pops are read for that. Each pop is
// then held to what the ports show.
module udec_proof_crossbar
  import udec_build_pkg::*;
  import udec_pkg::*;
(
  input logic                   clk_i,
  input logic                   rst_ni,
  input logic [NumAsips-1:0]    send_valid_i,
  input packet_t [NumAsips-1:0] send_i,
  input logic [NumAsips-1:0]    skip_i
);
  logic [NumAsips-1:0] send_ready, receive_valid, empty;
  logic [NumAsips-1:0] wants[NumAsips], leaves_for[NumAsips];  // by destination, and then source
  packet_t             send[NumAsips], received[NumAsips];

  udec_formal_reset u_reset (.clk_i, .rst_ni);

  udec_crossbar u_crossbar (
    .clk_i,
    .rst_ni,
    .send_valid_i,
    .send_i         (send),
    .send_ready_o   (send_ready),
    .receive_valid_o(receive_valid),
    .receive_o      (received),
    .empty_o        (empty)
  );

  for (genvar i = 0; i < NumAsips; i++) begin : g_node
    logic [$clog2(FifoDepth+1):0] held;
    logic                         leaves, first, due, due_q, served_q;
    packet_t                      followed, followed_q;

    assign send[i] = send_i[i];
    assign leaves  = u_crossbar.g_source[i].u_fifo.pop_i;

    udec_formal_queue #(.Depth(FifoDepth), .Width($bits(packet_t))) u_queue (
      .clk_i,
      .rst_ni,
      .enters_i    (send_valid_i[i] && send_ready[i]),
      .word_i      (send_i[i]),
      .skip_i      (skip_i[i]),
      .leaves_i    (leaves),
      .held_o      (held),
      .first_o     (first),
      .due_o       (due),
      .word_o      (followed),
      .words_i     (u_crossbar.g_source[i].u_fifo.words),
      .read_addr_i (u_crossbar.g_source[i].u_fifo.read_addr_q),
      .write_addr_i(u_crossbar.g_source[i].u_fifo.write_addr_q),
      .level_i     (u_crossbar.g_source[i].level)
    );

    for (genvar node = 0; node < NumAsips; node++) begin : g_destination
      assign wants[node][i]      = held != '0 && int'(u_crossbar.wanted[i]) == node;
      assign leaves_for[node][i] = wants[node][i] && leaves;
    end

    always_ff @(posedge clk_i) begin
      {due_q, served_q} <= rst_ni ? {due, leaves_for[i] != '0} : '0;
      followed_q        <= followed;
    end

    always_comb begin
      if (rst_ni) begin
        room_is_exact: assert (send_ready[i] == (int'(held) != FifoDepth));
        empty_is_exact: assert (empty[i] == (held == '0));
        takes_one_if_any_waits: assert ($countones(leaves_for[i]) == int'(wants[i] != '0));
        gets_each_that_leaves: assert (receive_valid[i] == served_q);
        if (due_q) begin
          arrives_unchanged: assert (receive_valid[followed_q.node]
                                     && received[followed_q.node] == followed_q);
        end

        // The lowest ASIP never loses, so its queue never fills.
        leaves_a_full_queue: cover (due && (i == 0 || int'(held) == FifoDepth));
        queues_contend: cover ($countones(wants[i]) > 1);
      end
    end
  end
endmodule
