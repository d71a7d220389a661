// The frame buffers of udec_core: each credit counts what it stands for, no queue overflows or
// underflows, and nothing is written into a buffer that another frame still owns.
//
// The configuration manager and both stages are real, but for their arithmetic and RAMs. Nothing is
// assumed of what is abstracted: any packet may pass its checks, and the ASIPs may do anything.
module udec_proof_credits
  import udec_config_pkg::*;
  import udec_formal_pkg::*;
  import udec_frame_pkg::*;
  import udec_ldpc_pkg::*;
  import udec_viterbi_pkg::*;
(
  input logic           clk_i,
  input logic           rst_ni,
  input config_write_t  config_write,
  input share_write_t   share_write[LoadSymbols],
  input channel_write_t channel_write[LoadWrites],
  input tail_write_t    tail_write,
  input run_load_t      run_load,
  input block_write_t   block_write,
  input row_bus_t       row_bus,
  input wipe_t          wipe,
  input logic           loaded,
  input frame_t         loaded_frame,
  input logic           taken,
  input command_t       command,
  input frame_t         current,
  input logic           decoded,
  input result_t        leaving,
  input logic           output_step,
  input logic           output_valid,
  input logic           left
);
  ledger_t ledger;

  udec_formal_reset u_reset (.clk_i, .rst_ni);
  udec_formal_ledger u_ledger (.clk_i, .rst_ni, .ledger_o(ledger));

  // Every write of the input stage goes to the buffer that the configuration bus names.
  // A convolutional frame's rows land a cycle after they pass.
  logic writes, row_lands_q, was_reset_q;

  always_comb begin
    writes = tail_write.valid != '0 || run_load.valid || wipe.valid || block_write.valid
          || row_bus.valid || row_lands_q;
    foreach (share_write[i]) writes |= share_write[i].valid;
    foreach (channel_write[i]) writes |= channel_write[i].valid;
  end

  always_ff @(posedge clk_i) begin
    row_lands_q <= rst_ni && !was_reset_q && row_bus.valid;
    was_reset_q <= !rst_ni;
  end

  always_comb begin
    if (rst_ni) begin
      // A write that a reset caught on its way may land anywhere, as no frame has a buffer then.
      if (writes && !was_reset_q) begin
        loads_its_own_buffer: assert (config_write.buffer == ledger.load_buffer);
        loads_no_buffer_in_use: assert (!is_in_use(ledger, config_write.buffer));
      end

      if (command.start) begin
        decodes_its_own_buffer: assert (command.next_buffer == ledger.held_buffer);
        spoils_no_decisions: assert (!is_leaving(ledger, command.next_buffer));
      end

      if (ledger.held) checks_its_own_buffer: assert (current.number[0] == ledger.held_buffer);
      if (output_step) begin
        sends_its_own_buffer: assert (leaving.frame.number[0] == ledger.leave_buffer);
      end
      if (output_step || output_valid) begin
        is_read_before_it_leaves: assert (ledger.leaving != '0 && !left);
      end

      taken_as_another_leaves: cover (taken && left);
      loaded_as_another_ends: cover (loaded && decoded);
      loads_beside_a_frame_in_use: cover (writes && ledger.held);
    end
  end

  // ---------------------------------------------------------------- Lemmas

  udec_formal_manager u_manager (.rst_ni, .ledger_i(ledger));

  logic open, streams, flushes, resumes, reads, all_read, all_sent;

  assign open     = udec_core.u_input_stage.open_q;
  assign streams  = open && udec_core.u_input_stage.viterbi_q;
  assign flushes  = udec_core.u_input_stage.flushed_q != '0;
  assign resumes  = udec_core.u_input_stage.resumes;
  assign reads    = udec_core.u_output_stage.reading_q;
  assign all_read = udec_core.u_output_stage.past || udec_core.u_output_stage.skips;
  assign all_sent = udec_core.u_output_stage.bits_done_q;

  logic [udec_decision_pkg::ReadLatency-1:0] runs_q;  // on their way to the output stage
  always_ff @(posedge clk_i) runs_q <= rst_ni ? $bits(runs_q)'({runs_q, output_step}) : '0;

  always_comb begin
    if (rst_ni) begin
      if (open) lemma_open: assert (udec_core.configured);
      if (open && flushes) lemma_flushes: assert (udec_core.u_input_stage.ended);
      if (streams) lemma_no_wipe: assert (!wipe.valid);
      lemma_continued: assert (udec_core.u_stages.continued_q == (streams && resumes));

      lemma_runs: assert (output_valid == runs_q[$high(runs_q)]);
      if (all_sent) lemma_has_a_result: assert (ledger.leaving != '0 && runs_q == '0);
      if (all_sent && reads) lemma_all_is_read: assert (all_read);
      if (output_valid && udec_core.last_run) begin
        lemma_last_run: assert (reads && all_read && !all_sent && runs_q << 1 == '0);
      end
    end
  end

  if (udec_pkg::HasViterbi) begin : g_parts
    logic planning, waiting, reading;

    assign planning = udec_core.u_input_stage.g_viterbi.u_block_dealer.u_planner.planning_q;
    assign waiting  = udec_core.u_input_stage.g_viterbi.u_block_dealer.waiting_q;
    assign reading  = udec_core.u_input_stage.g_viterbi.u_block_dealer.reading_q;

    always_comb begin
      if (rst_ni && !was_reset_q) begin
        lemma_one_phase: assert (2'(waiting) + 2'(planning) + 2'(reading) < 2);
        if (planning || reading) begin
          lemma_part_has_a_buffer: assert (streams && !is_in_use(ledger, ledger.load_buffer));
        end

        part_is_loaded: cover (loaded && loaded_frame.continues);
      end
    end
  end

  for (genvar b = 0; b < NumBuffers; b++) begin : g_buffer
    frame_t  frame;
    result_t result;

    assign frame  = udec_core.u_loaded_frames.words[b];
    assign result = udec_core.u_decoded_frames.words[b];

    always_comb begin
      if (rst_ni) begin
        if (is_waiting(ledger, 1'(b))) lemma_waiting: assert (frame.number[0] == 1'(b));
        if (is_leaving(ledger, 1'(b))) lemma_leaving: assert (result.frame.number[0] == 1'(b));
      end
    end
  end
endmodule

bind udec_core udec_formal_stages #(.Assumed(1'b0)) u_stages (.*);
bind udec_core udec_proof_credits u_proof (.*);
