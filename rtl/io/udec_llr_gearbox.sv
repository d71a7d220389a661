// Regroups the beats of one LLR packet into groups of the size that the receiver wants, at up to a
// group a cycle. The receiver takes every group as it is offered, and none is unless it has room.
module udec_llr_gearbox
  import udec_build_pkg::*;
  import udec_frame_pkg::*;
(
  input  logic                   clk_i,
  input  logic                   open_i,  // high for the whole of one packet, low between packets

  input  logic                   beat_valid_i,
  input  logic [8*BeatBytes-1:0] beat_data_i,
  input  logic [BeatBytes-1:0]   beat_keep_i,
  input  logic                   beat_last_i,
  output logic                   beat_ready_o,

  input  group_count_t           wanted_i,    // 1 to MaxGroup
  input  logic                   room_i,
  output logic                   group_valid_o,
  output logic [8*MaxGroup-1:0]  group_o,
  output logic                   ended_o,     // the packet is over, and every whole group has left
  output group_count_t           leftover_o,  // with ended_o: the bytes of a group that it began
  output logic                   bad_keep_o   // a kept byte followed one that was not
);
  // The bytes lie in a ring, so that neither side's shifter waits for the other's.
  localparam int PlaceW   = $clog2(MaxGroup - 1 + BeatBytes);
  localparam int Capacity = 2 ** PlaceW;

  typedef logic [PlaceW-1:0] place_t;
  typedef logic [PlaceW:0]   count_t;

  logic [8*Capacity-1:0] bytes_q, arriving, leaving;
  logic [Capacity-1:0]   filled;
  place_t                head_q, tail_q;
  count_t                count_q, remaining, kept;
  logic                  accept, last_seen_q, has_group;

  assign has_group     = open_i && count_q >= count_t'(wanted_i);
  assign group_valid_o = has_group && room_i;
  assign group_o       = leaving[8*MaxGroup-1:0];
  assign ended_o       = last_seen_q && !has_group;
  assign leftover_o    = group_count_t'(count_q);
  assign remaining     = group_valid_o ? count_q - count_t'(wanted_i) : count_q;

  assign beat_ready_o = open_i && !last_seen_q && count_q <= count_t'(Capacity - BeatBytes);
  assign accept       = beat_valid_i && beat_ready_o;

  always_comb begin
    kept = '0;
    for (int i = 0; i < BeatBytes; i++) if (beat_keep_i[i]) kept = count_t'(i + 1);
  end

  // A gap becomes erasures, since a frame that streams is being decoded before it is refused.
  logic [8*BeatBytes-1:0] beat;

  for (genvar i = 0; i < BeatBytes; i++) begin : g_byte
    assign beat[8*i+:8] = beat_keep_i[i] ? beat_data_i[8*i+:8] : '0;
  end

  udec_rotator #(.Lanes(Capacity), .Width(8)) u_arriving (
    .by_i   (-tail_q),
    .lanes_i({(Capacity / BeatBytes) {beat}}),
    .lanes_o(arriving)
  );

  udec_rotator #(.Lanes(Capacity), .Width(1)) u_filled (
    .by_i   (-tail_q),
    .lanes_i(Capacity'({BeatBytes{1'b1}})),
    .lanes_o(filled)
  );

  udec_rotator #(.Lanes(Capacity), .Width(8)) u_leaving (
    .by_i   (head_q),
    .lanes_i(bytes_q),
    .lanes_o(leaving)
  );

  logic unused_later_bytes;
  assign unused_later_bytes = ^leaving[8*Capacity-1:8*MaxGroup];

  always_ff @(posedge clk_i) begin
    if (accept) begin
      for (int i = 0; i < Capacity; i++) if (filled[i]) bytes_q[8*i+:8] <= arriving[8*i+:8];
    end

    if (!open_i) begin
      {head_q, tail_q, count_q, last_seen_q, bad_keep_o} <= '0;
    end else begin
      count_q <= accept ? remaining + kept : remaining;
      if (group_valid_o) head_q <= head_q + place_t'(wanted_i);
      if (accept) begin
        tail_q      <= tail_q + place_t'(kept);
        last_seen_q <= beat_last_i;
        if ((beat_keep_i >> 1 & ~beat_keep_i) != '0) bad_keep_o <= 1'b1;
      end
    end
  end
endmodule
