// udec_llr_gearbox: each kept byte of a packet leaves once, unchanged and in order, whatever the
// sizes of the beats and the groups. A packet with a gap in its keep bits need only be flagged.
module udec_proof_gearbox
  import udec_build_pkg::*;
  import udec_frame_pkg::*;
(
  input logic                           clk_i,
  input logic                           open_i,
  input logic                           beat_valid_i,
  input logic [8*BeatBytes-1:0]         beat_data_i,
  input logic [BeatBytes-1:0]           beat_keep_i,
  input logic                           beat_last_i,
  input group_count_t                   wanted_i,
  input logic                           room_i,
  input logic [$clog2(BeatBytes+1)-1:0] pick_i
);
  localparam int PlaceW   = $clog2(MaxGroup - 1 + BeatBytes);
  localparam int Capacity = 2 ** PlaceW;

  typedef logic [PlaceW-1:0] place_t;
  typedef logic [PlaceW+1:0] count_t;

  logic [MaxGroup-1:0][7:0] group;
  logic                     beat_ready, group_valid, ended, bad_keep;
  group_count_t             leftover;

  // The gearbox has no other reset, and the input stage closes it during its own.
  udec_formal_reset u_reset (.clk_i, .rst_ni(open_i));

  udec_llr_gearbox u_gearbox (
    .clk_i,
    .open_i,
    .beat_valid_i,
    .beat_data_i,
    .beat_keep_i,
    .beat_last_i,
    .beat_ready_o (beat_ready),
    .wanted_i,
    .room_i,
    .group_valid_o(group_valid),
    .group_o      (group),
    .ended_o      (ended),
    .leftover_o   (leftover),
    .bad_keep_o   (bad_keep)
  );

  logic       accepted, gap, gap_seen_q, last_seen_q, well_formed, following, due;
  logic [7:0] followed;
  count_t     kept, held, ahead;

  assign accepted    = beat_valid_i && beat_ready;
  assign kept        = count_t'($countones(beat_keep_i));
  assign gap         = beat_keep_i >> kept != '0;
  assign well_formed = open_i && !gap_seen_q;

  always_ff @(posedge clk_i) begin
    gap_seen_q  <= open_i && (gap_seen_q || accepted && gap);
    last_seen_q <= open_i && (last_seen_q || accepted && beat_last_i);
  end

  udec_formal_tracker #(.Capacity(Capacity), .Width(8), .MaxEntering(BeatBytes)) u_bytes (
    .clk_i,
    .rst_ni     (well_formed),
    .entering_i (accepted ? kept : '0),
    .items_i    (beat_data_i),
    .pick_i,
    .leaving_i  (group_valid ? count_t'(wanted_i) : '0),
    .held_o     (held),
    .following_o(following),
    .item_o     (followed),
    .ahead_o    (ahead),
    .due_o      (due)
  );

  logic [Capacity-1:0][7:0] ring;
  place_t                   place;

  assign ring  = u_gearbox.bytes_q;
  assign place = u_gearbox.head_q + place_t'(ahead);

  always_comb begin
    if (!open_i) still_while_closed: assert (!beat_ready && !group_valid);

    if (open_i) begin
      group_fits: assume (int'(wanted_i) <= MaxGroup);

      flags_just_the_gaps: assert (bad_keep == gap_seen_q);
      if (last_seen_q) takes_one_packet: assert (!beat_ready);
      never_stuck: assert (beat_ready || group_valid || ended || !room_i);
      if (!room_i) waits_for_room: assert (!group_valid);
      lemma_last_seen: assert (u_gearbox.last_seen_q == last_seen_q);

      gap_is_flagged: cover (ended && bad_keep);
    end

    if (well_formed) begin
      if (due) bytes_leave_in_order: assert (group[ahead] == followed);
      offers_every_whole_group: assert (group_valid == (room_i && held >= count_t'(wanted_i)));
      ends_once_drained: assert (ended == (last_seen_q && held < count_t'(wanted_i)));
      if (ended) counts_leftover_bytes: assert (count_t'(leftover) == held);
      lemma_count: assert (count_t'(u_gearbox.count_q) == held);
      lemma_tail: assert (u_gearbox.tail_q == u_gearbox.head_q + place_t'(held));
      if (following) lemma_byte_is_stored: assert (ring[place] == followed);

      ring_fills: cover (held == count_t'(Capacity));
      group_wraps_round: cover (due && place < u_gearbox.head_q && accepted);
      ends_on_a_group: cover (ended && leftover == '0 && u_gearbox.head_q != '0);
      ends_within_a_group: cover (ended && leftover != '0);
    end
  end
endmodule
