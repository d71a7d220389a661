// udec_scheduler, between the two queues of udec_core: each loaded frame is taken once and passed
// on once, unchanged and in order. It gets one start, unless it was refused, and never waits
// without cause.
//
// All else is abstracted. The ASIPs may do anything, and the stages keep udec_formal_stages.
module udec_proof_scheduler
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_config_pkg::*;
  import udec_formal_pkg::*;
  import udec_frame_pkg::*;
(
  input logic                clk_i,
  input logic                rst_ni,
  input logic                program_pending_i,
  input logic                loaded,
  input frame_t              loaded_frame,
  input logic                taken,
  input frame_t              frame,
  input command_t            command,
  input logic                decoding_o,
  input logic [NumAsips-1:0] halted,
  input logic                network_idle,
  input logic                checking,
  input logic                decoded,
  input result_t             result,
  input logic                left,
  input result_t             leaving
);
  localparam int LongestWait = 1;  // cycles: the ASIPs' flags are stale in the one after a take

  ledger_t ledger;

  udec_formal_reset u_reset (.clk_i, .rst_ni);
  udec_formal_ledger u_ledger (.clk_i, .rst_ni, .ledger_o(ledger));

  // ---------------------------------------------------------------- In order

  frame_t  followed_frame;
  result_t followed_result;
  logic    skip, frame_is_first, result_is_first;

  // Any free input will do for the solver's choice, and nothing here reads the LLRs.
  assign skip = udec_core.llr_last_i;

  udec_formal_queue #(.Depth(NumBuffers), .Width($bits(frame_t))) u_loaded (
    .clk_i,
    .rst_ni,
    .enters_i    (loaded),
    .word_i      (loaded_frame),
    .skip_i      (skip),
    .leaves_i    (taken),
    .held_o      (),
    .first_o     (frame_is_first),
    .due_o       (),
    .word_o      (followed_frame),
    .words_i     (udec_core.u_loaded_frames.words),
    .read_addr_i (udec_core.u_loaded_frames.read_addr_q),
    .write_addr_i(udec_core.u_loaded_frames.write_addr_q),
    .level_i     (ledger.waiting)
  );

  udec_formal_queue #(.Depth(NumBuffers), .Width($bits(result_t))) u_decoded (
    .clk_i,
    .rst_ni,
    .enters_i    (decoded),
    .word_i      (result),
    .skip_i      (skip),
    .leaves_i    (left),
    .held_o      (),
    .first_o     (result_is_first),
    .due_o       (),
    .word_o      (followed_result),
    .words_i     (udec_core.u_decoded_frames.words),
    .read_addr_i (udec_core.u_decoded_frames.read_addr_q),
    .write_addr_i(udec_core.u_decoded_frames.write_addr_q),
    .level_i     (ledger.leaving)
  );

  // ---------------------------------------------------------------- The frame that is held

  frame_t     held_q, but_for_error;
  logic [7:0] last_error_q;
  logic       just_taken_q, passed_any_q, mid_frame_q, good, starts, has_failed;

  always_ff @(posedge clk_i) begin
    if (taken) held_q <= frame;
    if (decoded) last_error_q <= result.frame.error;
    just_taken_q <= rst_ni && taken;
    passed_any_q <= rst_ni && (passed_any_q || decoded);
    mid_frame_q  <= rst_ni && (taken ? frame.continues : mid_frame_q);
  end

  always_comb begin
    but_for_error       = result.frame;
    but_for_error.error = held_q.error;
  end

  assign good       = held_q.error == ERROR_NONE;
  assign starts     = just_taken_q && good;
  assign has_failed = held_q.resumes && last_error_q != ERROR_NONE;

  // ---------------------------------------------------------------- Progress

  // A frame that may go is taken at once if the last has ended, or ends in that cycle. If the ASIPs
  // are at rest, that is after LongestWait cycles at most.
  // A pending program holds back a new frame, but not the further parts of one that has begun.
  logic       may_go, at_rest, waits;
  logic [1:0] waited_q;

  assign may_go  = ledger.waiting != '0 && int'(ledger.held) + int'(ledger.leaving) < NumBuffers
                && (!program_pending_i || mid_frame_q);
  assign at_rest = &halted && network_idle && !checking;
  assign waits   = may_go && !taken && (at_rest || !ledger.held);

  always_ff @(posedge clk_i) waited_q <= rst_ni && !taken ? waited_q + 2'(waits) : '0;

  always_comb begin
    if (rst_ni) begin
      if (frame_is_first) takes_frames_in_order: assert (frame == followed_frame);
      if (ledger.held) passes_on_what_it_took: assert (but_for_error == held_q);
      if (result_is_first) results_leave_in_order: assert (leaving == followed_result);

      one_start_unless_refused: assert (command.start == starts);
      starts_the_frames_mode:
        assert ({command.start_ldpc, command.start_any_matrix, command.start_viterbi}
                == ({held_q.ldpc, held_q.any_matrix, held_q.viterbi} & {3{starts}}
                    & {udec_pkg::HasLdpc, udec_pkg::HasAnyMatrix, udec_pkg::HasViterbi}));
      if (starts) says_if_it_resumes: assert (command.resumes == held_q.resumes);
      if (starts) starts_afresh: assert (!command.give_up && !command.proceed);
      says_when_it_decodes: assert (decoding_o == (ledger.held && good));

      if (decoded) ends_only_at_rest: assert (at_rest && !just_taken_q);
      if (decoded && passed_any_q && has_failed) begin
        a_failed_part_fails_the_rest: assert (result.frame.error == last_error_q);
      end
      if (decoded && !good && !held_q.resumes) begin
        a_refusal_is_kept: assert (result.frame.error == held_q.error);
      end

      if (taken) takes_only_what_may_go: assert (may_go);
      if (may_go && (decoded || !ledger.held)) takes_at_once: assert (taken);
      waits_no_longer_than_stated: assert (int'(waited_q) <= LongestWait);

      lemma_taken: assert (udec_core.u_scheduler.taken_q == just_taken_q);
      lemma_mid_frame: assert (udec_core.mid_frame_o == mid_frame_q);
      if (ledger.held) lemma_frame: assert (udec_core.current == held_q);
      if (just_taken_q) lemma_no_wait_yet: assert (waited_q == '0);
      if (!ledger.held) lemma_no_stale_abort: assert (!command.give_up);
      if (passed_any_q) lemma_error: assert (udec_core.u_scheduler.earlier_error_q == last_error_q);

      three_events_at_once: cover (loaded && taken && left);
      taken_as_the_last_ends: cover (taken && decoded && !good && frame.error == ERROR_NONE);
      holds_four_frames: cover (ledger.waiting == 2'd2 && ledger.leaving == 2'd2);
      part_passes_a_pending_program: cover (taken && program_pending_i);
      part_follows_a_failed_one: cover (decoded && good && has_failed);
      longest_wait: cover (taken && int'(waited_q) == LongestWait);
    end
  end
endmodule

bind udec_core udec_formal_stages u_stages (.*);
bind udec_core udec_proof_scheduler u_proof (.*);
