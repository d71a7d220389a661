// Keeps its own account of the frames in udec_core, and holds the core's counters to it.
module udec_formal_ledger
  import udec_formal_pkg::*;
(
  input  logic    clk_i,
  input  logic    rst_ni,
  output ledger_t ledger_o
);
  logic loaded, taken, decoded, left, last_taken;
  int   waiting, held, leaving;

  assign {loaded, taken} = {udec_core.loaded, udec_core.taken};
  assign {decoded, left} = {udec_core.decoded, udec_core.left};
  assign waiting         = int'(ledger_o.waiting);
  assign held            = int'(ledger_o.held);
  assign leaving         = int'(ledger_o.leaving);
  assign last_taken      = ledger_o.held_buffer;

  always_ff @(posedge clk_i) begin
    ledger_o.waiting      <= ledger_o.waiting + 2'(loaded) - 2'(taken);
    ledger_o.held         <= taken || ledger_o.held && !decoded;
    ledger_o.leaving      <= ledger_o.leaving + 2'(decoded) - 2'(left);
    ledger_o.load_buffer  <= ledger_o.load_buffer ^ loaded;
    ledger_o.held_buffer  <= ledger_o.held_buffer ^ taken;
    ledger_o.leave_buffer <= ledger_o.leave_buffer ^ left;

    // The first frame takes buffer 0.
    if (!rst_ni) ledger_o <= '{held_buffer: 1'b1, default: '0};
  end

  always_comb begin
    if (rst_ni) begin
      channel_credits_are_exact: assert (int'(udec_core.channel_buffers_q) == waiting + held);
      decision_credits_are_exact: assert (int'(udec_core.decision_buffers_q) == held + leaving);
      waiting_frames_are_counted: assert (int'(udec_core.frames_waiting) == waiting);
      leaving_frames_are_counted: assert (int'(udec_core.frames_decoded) == leaving);

      channel_buffers_suffice: assert (waiting + held <= NumBuffers);
      decision_buffers_suffice: assert (held + leaving <= NumBuffers);

      if (taken) takes_a_loaded_frame: assert (waiting != 0);
      if (taken) takes_once_the_last_has_ended: assert (held == 0 || decoded);
      if (decoded) passes_on_a_taken_frame: assert (held != 0);

      lemma_load_buffer: assert (ledger_o.load_buffer == (last_taken == ledger_o.waiting[0]));
      lemma_leave_buffer: assert (ledger_o.leave_buffer == (last_taken == 1'(held + leaving)));
      lemma_load_addr: assert (udec_core.u_loaded_frames.write_addr_q == ledger_o.load_buffer);
      lemma_take_addr: assert (udec_core.u_loaded_frames.read_addr_q != last_taken);
      lemma_pass_addr: assert (udec_core.u_decoded_frames.write_addr_q == (last_taken == 1'(held)));
      lemma_leave_addr: assert (udec_core.u_decoded_frames.read_addr_q == ledger_o.leave_buffer);
      lemma_next_buffer:
        assert (udec_core.command.next_buffer == (last_taken == udec_core.u_scheduler.taken_q));
      if (udec_core.u_scheduler.taken_q || udec_core.decoding_o) lemma_is_held: assert (held != 0);
      lemma_busy: assert (udec_core.u_scheduler.busy_q == ledger_o.held);
    end
  end
endmodule
