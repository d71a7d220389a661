// The barrier: the scheduler, each ASIP's sequencer and the network, as udec_core joins them.
// The program memories are abstracted, so each ASIP may fetch any word in any cycle. So are the
// units that do the work, which may stall or refuse any instruction and take any time to drain.
// The stages keep udec_formal_stages.
module udec_proof_barrier
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
(
  input logic     clk_i,
  input logic     rst_ni,
  input command_t command,
  input logic     decoding_o,
  input logic     decoded
);
  localparam int LongestWait = 2;  // cycles from the last ASIP's arrival to the release

  udec_formal_reset u_reset (.clk_i, .rst_ni);

  logic [NumAsips-1:0]  running, starting, waiting, passes, drained;
  logic [NumPlanes-1:0] empty;
  logic                 quiet, all_there, complete, released_q;
  logic [1:0]           complete_for_q;

  for (genvar plane = 0; plane < NumPlanes; plane++) begin : g_plane
    assign empty[plane] = &udec_core.u_array.g_plane[plane].u_noc.empty
                       && udec_core.u_array.g_plane[plane].receive_valid == '0;
  end

  assign quiet     = &drained && &empty;
  assign all_there = &(waiting | ~running) && starting == '0;
  assign complete  = all_there && quiet && waiting != '0 && !command.proceed;

  always_ff @(posedge clk_i) begin
    complete_for_q <= rst_ni && complete ? complete_for_q + 1'b1 : '0;
    released_q     <= rst_ni && command.proceed;
  end

  always_comb begin
    if (rst_ni) begin
      if (passes != '0) begin
        passes_only_on_a_release: assert (command.proceed);
        passes_once_all_are_there: assert (all_there);
        passes_once_all_has_landed: assert (quiet);
        passes_one_barrier_at_a_time: assert (!released_q);
      end
      is_released_in_time: assert (int'(complete_for_q) <= LongestWait);

      if (decoded && decoding_o) begin
        ends_once_all_have_halted: assert (running == '0 && starting == '0);
        ends_once_all_has_landed: assert (quiet);
      end
      if (!decoding_o) nothing_runs_between_frames: assert (running == '0 && starting == '0);

      all_pass_together: cover (&passes);
      one_passes_as_another_has_halted: cover (passes != '0 && !(&running));
      barrier_waits_for_a_packet: cover (&waiting && &drained && !(&empty));
      barrier_follows_a_barrier: cover (released_q && &waiting);
      check_waits_for_the_checker: cover (command.proceed && (waiting & ~passes) != '0);
      ring_starts_in_turn: cover (running[0] && starting != '0);
    end
  end

  // ---------------------------------------------------------------- Each ASIP

  `define ASIP udec_core.u_array.g_asip[i].u_asip

  for (genvar i = 0; i < NumAsips; i++) begin : g_asip
    config_t  cfg;
    opcodes_t is, issue;
    logic     start, start_turbo, stops, illegal, sends, needs_checker, rests_q, stays_q;

    assign cfg         = `ASIP.config_i;
    assign is          = `ASIP.is;
    assign issue       = `ASIP.issue;
    assign sends       = `ASIP.send_valid_o != '0;
    assign start       = `ASIP.u_sequencer.start_i;
    assign start_turbo = `ASIP.u_units.start_turbo;
    assign illegal     = `ASIP.u_sequencer.illegal;
    assign stops       = `ASIP.u_sequencer.abort_i || illegal;
    assign running[i]  = `ASIP.u_sequencer.running_q;
    assign drained[i]  = `ASIP.u_sequencer.drained_i;

    // On the LDPC ring a start reaches each ASIP a cycle after the one before.
    assign starting[i] = start || `ASIP.awaits_link_q;

    // The barriers are those of docs/instructions.md.
    assign needs_checker = is[OPCODE_CHECK] && cfg.rule.watched && !cfg.ldpc
                        || is[OPCODE_JUDGE] && cfg.rule.parity && cfg.any_matrix;
    assign waiting[i]    = is[OPCODE_WAIT] || is[OPCODE_EXCHANGE] || needs_checker;
    assign passes[i]     = waiting[i] && issue != '0;

    always_ff @(posedge clk_i) begin
      rests_q <= rst_ni && drained[i] && issue == '0 && !start;
      stays_q <= rst_ni && waiting[i] && !passes[i] && !stops;
    end

    always_comb begin
      if (rst_ni) begin
        // What is assumed of the abstracted units, and of the configuration.
        if (rests_q) only_an_instruction_makes_work: assume (drained[i]);
        if (drained[i]) a_drained_asip_sends_nothing: assume (!sends);
        if (waiting[i]) no_unit_blocks_a_barrier: assume ((is & `ASIP.report.blocked) == '0);
        if (running[i] && cfg.any_matrix) has_one_mode: assume (!cfg.ldpc && !cfg.viterbi);
        if (command.start_ldpc) ring_frames_have_no_turbo_share: assume (!start_turbo);

        if (stays_q) stays_until_it_passes: assert (waiting[i]);

        // A barrier that needs the checker takes the first release after that has finished.
        if (command.proceed && waiting[i] && !illegal) begin
          a_release_lets_it_pass: assert (passes[i] == !(needs_checker && command.checking));
        end
      end
    end
  end

  `undef ASIP
endmodule

bind udec_core udec_formal_stages u_stages (.*);
bind udec_core udec_proof_barrier u_proof (.*);
