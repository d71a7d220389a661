// One plane of the network. Packets between two nodes stay in order. The receiver cannot refuse one.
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
  logic [NumRouters-1:0] empty;

  if (Degree == 0) begin : g_crossbar
    udec_crossbar u_crossbar (
      .clk_i,
      .rst_ni,
      .send_valid_i,
      .send_i,
      .send_ready_o,
      .receive_valid_o,
      .receive_o,
      .empty_o(empty)
    );
  end else begin : g_routed
    udec_routers u_routers (
      .clk_i,
      .rst_ni,
      .send_valid_i,
      .send_i,
      .send_ready_o,
      .receive_valid_o,
      .receive_o,
      .empty_o(empty)
    );
  end

  always_ff @(posedge clk_i) idle_o <= &empty;

`ifndef SYNTHESIS
  bit was_reset_q, live_q;  // a reset has come; it is over by more than a cycle

  logic [NumAsips-1:0] sent_q;
  int                  in_flight_q;  // packets that were in some queue in the cycle before

  always @(posedge clk_i) begin
    {was_reset_q, live_q} <= {was_reset_q || !rst_ni, was_reset_q && rst_ni};
    sent_q      <= send_valid_i & send_ready_o;
    in_flight_q <= in_flight_q + $countones(sent_q) - $countones(receive_valid_o);
    if (!rst_ni) {sent_q, in_flight_q} <= '0;

    if (rst_ni && was_reset_q && !live_q)
      assert (&empty && receive_valid_o == '0)
        else $fatal(1, "%m: a packet outlives a reset");
    if (rst_ni && live_q) assert (idle_o == (in_flight_q == 0))
      else $fatal(1, "%m: the network loses or doubles a packet, or misreports being idle");
  end
`endif
endmodule
