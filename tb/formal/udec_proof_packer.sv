// udec_decision_packer, inside the real output stage and fed by the real decision port, so that its
// has_room protocol is proved and not assumed. Each bit of each run leaves once, unchanged and in
// order, in beats that stay steady while they are stalled.
//
// One tracker follows a bit from the port into a beat, and another a beat to the stream.
module udec_proof_packer
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_frame_pkg::*;
  import udec_ldpc_pkg::*;
  import udec_decision_pkg::*;
#(
  localparam int RunBits = $bits(run_decisions_t)
) (
  input logic                         clk_i,
  input logic                         rst_ni,
  input logic                         offer_i,  // the next frame, if the stage has none
  input result_t                      offered_i,
  input logic                         check_step_i,
  input progress_t                    check_progress_i,
  input run_decisions_t               stored_i,
  input logic                         bits_ready_i,
  input logic                         status_ready_i,
  input logic [$clog2(RunBits+1)-1:0] pick_i,
  input logic                         skip_i
);
  localparam int BeatW    = 8 * BeatBytes;
  localparam int Capacity = BeatW + 2 * RunBits;  // bits on their way into a beat
  localparam int Depth    = 16;                   // of the packer's FIFO

  typedef logic [$clog2(Capacity+1):0] count_t;

  typedef struct packed {
    logic                 last;
    logic [15:0]          id;
    logic [BeatBytes-1:0] keep;
    logic [BeatW-1:0]     data;
  } beat_t;

  // ---------------------------------------------------------------- The stage and the port

  result_t        result_q;
  progress_t      progress;
  run_decisions_t decisions;
  lane_count_t    run_length;
  beat_t          beat;
  logic           result_valid_q, done, step, run_valid, last_run, beat_valid;

  udec_formal_reset u_reset (.clk_i, .rst_ni);

  // As from the head of the core's FIFO: a frame stays until it is done, and the next may follow.
  always_ff @(posedge clk_i) begin
    if (!result_valid_q || done) {result_valid_q, result_q} <= {offer_i, offered_i};
    if (!rst_ni) result_valid_q <= 1'b0;
  end

  udec_output_stage u_stage (
    .clk_i,
    .rst_ni,
    .result_valid_i(result_valid_q),
    .result_i      (result_q),
    .done_o        (done),
    .port_free_i   (!check_step_i),
    .step_o        (step),
    .progress_o    (progress),
    .valid_i       (run_valid),
    .decisions_i   (decisions),
    .count_i       (run_length),
    .last_i        (last_run),
    .bits_valid_o  (beat_valid),
    .bits_data_o   (beat.data),
    .bits_keep_o   (beat.keep),
    .bits_id_o     (beat.id),
    .bits_last_o   (beat.last),
    .bits_ready_i,
    .status_valid_o(),
    .status_data_o (),
    .status_last_o (),
    .status_ready_i
  );

  // Its addresses are left out: any decisions at all come back.
  udec_decision_port u_port (
    .clk_i,
    .rst_ni,
    .load_number_i    ('0),
    .column_write_i   ('0),
    .check_step_i,
    .check_frame_i    ('0),
    .check_progress_i,
    .output_step_i    (step),
    .output_frame_i   (result_q.frame),
    .output_progress_i(progress),
    .read_o           (),
    .decisions_i      (stored_i),
    .check_valid_o    (),
    .output_valid_o   (run_valid),
    .decisions_o      (decisions),
    .count_o          (run_length),
    .last_o           (last_run)
  );

  // ---------------------------------------------------------------- From a run into a beat

  localparam int SoftMax = 127;

  function automatic soft_t scaled(input soft_t decision, input logic [2:0] shift);
    logic signed [2*SoftW-1:0] value;
    value = $signed(decision) <<< shift;
    return soft_t'(value > SoftMax ? SoftMax : value < -SoftMax ? -SoftMax : value);
  endfunction

  logic               is_soft, queues, closing_q, following, followed_bit, bit_due;
  logic [RunBits-1:0] run_bits;
  count_t             entering, leaving, held, ahead;
  beat_t              queued;

  assign is_soft = result_q.frame.soft_output && result_q.frame.error == ERROR_NONE;

  always_comb begin
    run_bits = '0;
    for (int lane = 0; lane < LdpcLanes; lane++) begin
      automatic soft_t decision = decisions[lane*SoftW+:SoftW];
      if (is_soft) run_bits[lane*SoftW+:SoftW] = scaled(decision, result_q.frame.input_shift);
      else run_bits[lane] = decision[SoftW-1];
    end
  end

  assign queues   = u_stage.u_packer.u_beats.push_i;
  assign queued   = u_stage.u_packer.u_beats.data_i;
  assign entering = !run_valid ? '0 : count_t'(run_length) * count_t'(is_soft ? SoftW : 1);
  assign leaving  = !queues ? '0 : queued.last ? held : count_t'(BeatW);

  logic continues, ends_frame;

  // A long frame comes in parts, whose bits run on in one packet.
  assign continues  = result_q.frame.continues;
  assign ends_frame = run_valid && last_run && !continues;

  // From the frame's last run until its last beat.
  always_ff @(posedge clk_i) begin
    closing_q <= rst_ni && (ends_frame || closing_q && !(queues && queued.last));
  end

  udec_formal_tracker #(.Capacity(Capacity), .Width(1), .MaxEntering(RunBits)) u_bits (
    .clk_i,
    .rst_ni,
    .entering_i (entering),
    .items_i    (run_bits),
    .pick_i,
    .leaving_i  (leaving),
    .held_o     (held),
    .following_o(following),
    .item_o     (followed_bit),
    .ahead_o    (ahead),
    .due_o      (bit_due)
  );

  logic [BeatBytes-1:0] filled;

  for (genvar i = 0; i < BeatBytes; i++) begin : g_byte
    assign filled[i] = leaving > count_t'(8 * i);
  end

  always_comb begin
    if (rst_ni && queues) begin
      if (bit_due) bits_leave_in_order: assert (queued.data[ahead] == followed_bit);
      beat_fits_its_bits: assert (leaving != '0 && leaving <= count_t'(BeatW));
      keeps_just_its_bytes: assert (queued.keep == filled);
      padding_is_zero: assert (queued.data >> leaving == '0);
      beat_names_its_frame: assert (queued.id == result_q.frame.id);
    end
  end

  // The packer holds the older bits in one register, and the newest run in another.
  logic [BeatW+RunBits-1:0] older;
  logic [RunBits-1:0]       newer;
  count_t                   older_count, newer_count;
  logic                     has_newer, ended;

  assign older       = u_stage.u_packer.held_q;
  assign newer       = u_stage.u_packer.bits_q;
  assign has_newer   = u_stage.u_packer.valid_q;
  assign ended       = u_stage.u_packer.ended_q;
  assign older_count = count_t'(u_stage.u_packer.count_q);
  assign newer_count = has_newer ? count_t'(u_stage.u_packer.bit_count_q) : '0;

  always_comb begin
    if (rst_ni) begin
      lemma_count: assert (held == older_count + newer_count);
      lemma_older_count: assert (older_count < count_t'(BeatW + RunBits));
      lemma_older_padding: assert (older >> older_count == '0);
      if (ended) lemma_ends_with_bits: assert (older_count != '0);
      if (has_newer) begin
        lemma_newer_count: assert (newer_count != '0 && newer_count <= count_t'(RunBits));
        lemma_newer_padding: assert (newer >> newer_count == '0);
      end
      if (following) begin
        lemma_bit_is_stored: assert (
            followed_bit == (ahead < older_count ? older[ahead] : newer[ahead-older_count]));
      end
    end
  end

  // ---------------------------------------------------------------- From a beat to the stream

  `define BEATS u_stage.u_packer.u_beats

  // The word on the FIFO's output is still in its RAM, just behind the read address.
  logic                     beat_first, just_queued_q;
  logic [$clog2(Depth)-1:0] oldest;
  beat_t                    followed_beat;
  logic [$bits(beat_t)-1:0] words[Depth];

  assign oldest = `BEATS.read_addr_q - $clog2(Depth)'(beat_valid);

  // A RAM can be read only by the word.
  for (genvar i = 0; i < Depth; i++) begin : g_word
    assign words[i] = `BEATS.u_ram.words[i];
  end

  always_ff @(posedge clk_i) just_queued_q <= rst_ni && queues;

  udec_formal_queue #(.Depth(Depth), .Width($bits(beat_t))) u_beats (
    .clk_i,
    .rst_ni,
    .enters_i    (queues),
    .word_i      (queued),
    .skip_i,
    .leaves_i    (beat_valid && bits_ready_i),
    .held_o      (),
    .first_o     (beat_first),
    .due_o       (),
    .word_o      (followed_beat),
    .words_i     (words),
    .read_addr_i (oldest),
    .write_addr_i(`BEATS.write_addr_q),
    .level_i     (`BEATS.level_o)
  );

  // The oldest beat is on offer in every cycle until it is taken, which is AXI's rule for a stall.
  // Only a beat that has just been queued may still be on its way.
  always_comb begin
    if (rst_ni) begin
      if (beat_first) begin
        oldest_beat_is_steady: assert (beat_valid ? beat == followed_beat : just_queued_q);
      end
      if (!beat_valid) lemma_is_on_its_way: assert (`BEATS.level_o == 5'(just_queued_q));
    end
  end

  `undef BEATS

  // ---------------------------------------------------------------- Flow control

  // PDR proves the flow_ assertions with no lemmas, and the induction above rests on them.

  // Each step, on its way through the port.
  logic [ReadLatency-1:0]      stepped_q;
  progress_t [ReadLatency-1:0] steps_q;
  progress_t                   arriving;
  logic                        backed_up_q;

  assign arriving = steps_q[ReadLatency-1];

  always_ff @(posedge clk_i) begin
    stepped_q   <= rst_ni ? {stepped_q[ReadLatency-2:0], step} : '0;
    steps_q     <= {steps_q[ReadLatency-2:0], progress};
    backed_up_q <= rst_ni && (backed_up_q || !u_stage.has_room);
  end

  always_comb begin
    if (rst_ni && result_valid_q && result_q.frame.error == ERROR_NONE) begin
      frame_has_bits: assume (result_q.frame.length != '0 && result_q.frame.span != '0);
    end

    if (rst_ni) begin
      if (queues) flow_no_push_while_full: assert (int'(u_stage.u_packer.level) < Depth);
      flow_one_run_a_step: assert (run_valid == stepped_q[ReadLatency-1]);
      if (run_valid) begin
        flow_run_is_as_stepped: assert ({last_run, run_length} == {arriving.last, arriving.count});
        flow_run_fits: assert (run_length != '0 && int'(run_length) <= LdpcLanes);
        flow_run_is_padded: assert (decisions >> SoftW * run_length == '0);
        flow_frames_stay_apart: assert (!closing_q);
      end
      if (run_valid || queues) begin
        // A part may be done in the cycle in which its last whole beat is queued.
        flow_frame_waits_for_its_bits: assert (
            result_valid_q && (!done || continues && !run_valid));
      end
      flow_last_run_ends_the_frame: assert (
          closing_q == (ended || has_newer && u_stage.u_packer.last_q) && !(ended && has_newer));

      backs_up_then_drains: cover (backed_up_q && !beat_valid);
      last_run_fills_two_beats: cover (ended && queues && !queued.last);
      hard_frame_ends_within_a_byte: cover (bit_due && !is_soft && leaving == count_t'(3));
      part_leaves_bits_behind: cover (done && continues && held != '0 && !queues);
      frames_share_the_queue: cover (beat_valid && beat.last && queues);
      checker_cuts_in: cover (check_step_i && stepped_q[0] && !steps_q[0].last);
    end
  end
endmodule
