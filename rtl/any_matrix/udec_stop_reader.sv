// Runs ahead of the sequencer through a pass: it reads each entry, and then reads that stop's slot
// again and again until its token has come. So a beat waits at issue, and the pipeline never does.
//
// The slots of stops that are reported count down from the top, and the others up from zero. The
// pass that decides then finds its tokens without being told where they are. If it wants more than
// the sweep reported it waits for ever: a slot that this frame never wrote looks like phase 0.
module udec_stop_reader
  import udec_pkg::*;
  import udec_ldpc_pkg::*;
  import udec_table_pkg::*;
(
  input  logic        clk_i,
  input  logic        clear_i,
  input  offset_t     edges_i,

  input  logic        begin_i,
  input  offset_t     beats_i,
  input  logic [1:0]  pass_i,  // from a cycle after begin_i, like the next
  input  logic        phase_i,

  output logic        read_o,
  input  logic        available_i,
  input  location_t   location_i,

  output prior_read_t poll_o,
  input  token_t      token_i,
  input  logic        clash_i,

  output logic        valid_o,
  output stop_t       stop_o,
  output variable_t   variable_o,
  input  logic        take_i
);
  offset_t unread_q, bottom_q, top_q, last_top_q, slot, slot_q, polled;
  logic    fetched_q, polled_q, from_top, unreported, arrived, passes_on, polls_next;
  stop_t   fetched, stop_q;

  assign fetched  = {location_i[HalfW+:StopFlags+NodeW], location_i[OffsetW-1:0]};
  assign from_top = fetched.reported || pass_i == PASS_DECIDE;
  assign slot     = from_top ? top_q : bottom_q;

  assign unreported = pass_i == PASS_DECIDE && !phase_i && slot_q == last_top_q;
  assign arrived    = !stop_q.used || pass_i == PASS_INJECT
                   || !clash_i && token_i.phase == phase_i && !unreported;
  assign passes_on  = polled_q && arrived && (!valid_o || take_i);
  assign polls_next = fetched_q && (!polled_q || passes_on);
  assign read_o     = unread_q != '0 && available_i && (!fetched_q || polls_next);
  assign polled     = polls_next ? slot : slot_q;
  assign poll_o     = {polls_next || polled_q, slot_of(1'b1, 1'b0, polled >> 1), polled[0]};

  always_ff @(posedge clk_i) begin
    fetched_q <= read_o || fetched_q && !polls_next;
    polled_q  <= polls_next || polled_q && !passes_on;
    valid_o   <= passes_on || valid_o && !take_i;

    if (read_o) unread_q <= unread_q - 1'b1;
    if (polls_next) {stop_q, slot_q} <= {fetched, slot};
    if (polls_next && fetched.used) begin
      if (from_top) top_q <= top_q - 1'b1;
      else bottom_q <= bottom_q + 1'b1;
    end
    if (passes_on) {stop_o, variable_o} <= {stop_q, token_i.variable};

    if (begin_i) {unread_q, bottom_q, top_q} <= {beats_i, offset_t'(0), edges_i - 1'b1};
    if (begin_i) last_top_q <= top_q;
    if (clear_i) {unread_q, fetched_q, polled_q, valid_o} <= '0;
  end

  logic unused_bits;
  assign unused_bits = ^location_i;
endmodule
