// Judges the CRC and unchanged stop rules. It reads the frame's decisions in order, a run a cycle,
// while the ASIPs go on. A verdict holds only until an ASIP sets out to replace a decision.
module udec_checker
  import udec_build_pkg::*;
  import udec_pkg::*;
  import udec_frame_pkg::*;
  import udec_ldpc_pkg::*;
  import udec_decision_pkg::*;
(
  input  logic           clk_i,
  input  logic           rst_ni,
  input  frame_t         frame_i,
  input  logic           new_frame_i,
  input  logic           check_i,  // never while busy_o
  input  logic           spoil_i,
  output logic           busy_o,
  output logic           holds_o,

  // Which decisions may still be an earlier frame's.
  input  logic           unsent_i,
  input  slot_mask_t     decided_slots_i,
  input  logic [1:0]     load_number_i,
  input  column_write_t  column_write_i,

  output logic           step_o,
  output progress_t      progress_o,
  input  logic           valid_i,
  input  run_decisions_t decisions_i,
  input  lane_count_t    count_i,
  input  logic           last_i
);
  logic past;

  udec_run_counter u_counter (
    .clk_i,
    .span_i   (frame_i.span),
    .length_i (frame_i.length),
    .restart_i(!busy_o),
    .advance_i(step_o),
    .progress_o,
    .past_o   (past)
  );

  assign step_o = busy_o && !past;

  logic unused_fields;
  assign unused_fields = ^{frame_i, decisions_i, column_write_i};

  // On the ring only the slots that hold information need have been decided.
  localparam int MaskW = $bits(slot_mask_t);

  logic [4*MaskW-1:0] information_q;  // for each frame in the core; an array would become a RAM
  slot_mask_t         so_far, needed;
  place_t             place;
  logic               stale;

  assign place  = column_write_i.place;
  assign so_far = column_write_i.information_column == '0 ? '0
                : information_q[load_number_i*MaskW+:MaskW];
  assign needed = information_q[frame_i.number*MaskW+:MaskW];
  assign stale  = unsent_i || frame_i.ldpc && (needed & ~decided_slots_i) != '0;

  always_ff @(posedge clk_i) begin
    if (column_write_i.valid && column_write_i.information) begin
      information_q[load_number_i*MaskW+:MaskW] <= so_far | slot_mask_t'(1) << place.slot;
    end
  end

  logic unused_place;
  assign unused_place = ^place;

  // The first decision is the highest power.
  lane_mask_t hard;

  for (genvar lane = 0; lane < LdpcLanes; lane++) begin : g_lane
    assign hard[LdpcLanes-1-lane] = decisions_i[lane*SoftW+SoftW-1];
  end

  // ---------------------------------------------------------------- CRC

  logic [23:0] crc, crc_q;

  udec_crc #(.Lanes(LdpcLanes)) u_crc (
    .rule_i  (frame_i.rule),
    .short_i (1'b0),
    .crc_i   (crc_q),
    .bits_i  (hard),
    .absent_i(lane_count_t'(LdpcLanes) - count_i),
    .crc_o   (crc)
  );

  // ---------------------------------------------------------------- The decisions of last time

  localparam int ShareRuns = HasAnyMatrix ? SubBlockRuns : SubBlockRuns / 2 + 1;
  localparam int MostRuns  = larger(NumAsips * ShareRuns, HasEngine ? 0 : MaxColumns * MaxRuns);
  localparam int AddrW     = $clog2(MostRuns);

  logic [AddrW-1:0] read_addr_q, write_addr_q;
  lane_mask_t       hard_q, earlier;
  logic             comparing_q, ended_q, has_earlier_q, changed_q, spoilt_q, stale_q, judging_q;

  udec_ram #(.Depth(MostRuns), .Width(LdpcLanes)) u_earlier (
    .clk_i,
    .write_i     (comparing_q),
    .write_addr_i(write_addr_q),
    .write_data_i(hard_q),
    .read_i      (valid_i),
    .read_addr_i (read_addr_q),
    .read_data_o (earlier)
  );

  always_ff @(posedge clk_i) begin
    {comparing_q, ended_q, judging_q} <= rst_ni ? {valid_i, valid_i && last_i, ended_q} : '0;

    if (valid_i) begin
      crc_q <= crc;
      {hard_q, write_addr_q, read_addr_q} <= {hard, read_addr_q, AddrW'(read_addr_q + 1'b1)};
    end
    if (comparing_q && has_earlier_q && hard_q != earlier) changed_q <= 1'b1;

    if (judging_q) begin
      busy_o        <= 1'b0;
      has_earlier_q <= !stale_q;
      holds_o       <= !frame_i.blank && !spoilt_q && (frame_i.rule.crc ? crc_q == '0 : !changed_q);
    end
    if (check_i) begin
      {busy_o, holds_o, changed_q} <= {2'b10, !has_earlier_q};
      {spoilt_q, stale_q}          <= {2{stale}};
      {crc_q, read_addr_q}         <= '0;
    end
    if (spoil_i) {holds_o, spoilt_q} <= 2'b01;
    if (new_frame_i) {holds_o, has_earlier_q} <= '0;
    if (!rst_ni) busy_o <= 1'b0;
  end

`ifndef SYNTHESIS
  bit was_reset_q;

  always @(posedge clk_i) begin
    if (!rst_ni) was_reset_q <= 1'b1;

    if (rst_ni && was_reset_q) begin
      if (check_i) assert (!busy_o)
        else $fatal(1, "%m: a check is asked for while one is under way");
    end
  end
`endif
endmodule
