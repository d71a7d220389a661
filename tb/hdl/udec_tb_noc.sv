// One plane of the network. Packets go in and come out as the records of udec_tb_pkg.
module udec_tb_noc
  import udec_build_pkg::*;
  import udec_pkg::*;
  import udec_tb_pkg::*;
(
  input  logic                        aclk,
  input  logic                        aresetn,
  input  logic [NumAsips*RecordW-1:0] offered,
  output logic [NumAsips-1:0]         taken,
  output logic                        idle
);
  logic [NumAsips-1:0] send_valid, send_ready, receive_valid;
  packet_t             send[NumAsips], receive[NumAsips];

  udec_noc u_noc (
    .clk_i          (aclk),
    .rst_ni         (aresetn),
    .send_valid_i   (send_valid),
    .send_i         (send),
    .send_ready_o   (send_ready),
    .receive_valid_o(receive_valid),
    .receive_o      (receive),
    .idle_o         (idle)
  );

  assign taken = send_valid & send_ready;

  int delivered;

  initial delivered = open_probe("delivered");

  for (genvar node = 0; node < NumAsips; node++) begin : g_node
    record_t          record;
    wide_extrinsics_t wide;

    assign record           = offered[node*RecordW+:RecordW];
    assign wide             = record.extrinsics;
    assign send_valid[node] = record.valid != '0;
    assign send[node]       = {
      1'b0, node_t'(record.tag), record.decoder != '0, offset_t'(record.offset),
      wide[2*FieldW+:ExtrinsicW], wide[FieldW+:ExtrinsicW], wide[0+:ExtrinsicW],
      decisions_t'(record.decisions)
    };

    logic    arrived_q = 1'b0;
    packet_t packet_q;

    always @(posedge aclk) begin
      arrived_q <= aresetn === 1'b1 && receive_valid[node];
      packet_q  <= receive[node];
      `PROBE(delivered, node, arrived_q, packet_record(packet_q))
    end
  end
endmodule
