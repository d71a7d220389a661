// Takes one plane's decisions from the packets that arrive. In the shuffled schedule only the lower
// half of the ASIPs get any, but each for a sub-block of twice the length. What it has no room for
// goes to its partner in the upper half.
module udec_decision_spill
  import udec_build_pkg::*;
  import udec_pkg::*;
  import udec_decision_pkg::*;
(
  input  logic [NumAsips-1:0] valid_i,
  input  packet_t             packet_i[NumAsips],
  output decision_write_t     write_o [NumAsips]
);
  localparam int      Half = NumAsips / 2;
  localparam offset_t Room = offset_t'(OwnRuns * RunSymbols);

  for (genvar i = 0; i < NumAsips; i++) begin : g_node
    packet_t packet;
    logic    decides, spills;

    assign packet  = packet_i[i];
    assign decides = valid_i[i] && !packet.decoder;
    assign spills  = Spills && i < Half && decides && packet.offset >= Room;

    if (Spills && i >= Half && i < 2 * Half) begin : g_partner
      packet_t spilt;

      assign spilt      = g_node[i-Half].packet;
      assign write_o[i] = g_node[i-Half].spills ? {1'b1, spilt.offset - Room, spilt.decisions}
                                                : {decides, packet.offset, packet.decisions};

      logic unused_spilt;
      assign unused_spilt = ^{spilt, spills};
    end else begin : g_own
      assign write_o[i] = {decides && !spills, packet.offset, packet.decisions};
    end

    logic unused_rest;
    assign unused_rest = ^packet;
  end
endmodule
