// The program swap, from the AXI4-Lite port of udec_top to the ASIPs' program memories. What the
// host has asked for is known only from the port: a write counts if its response is OKAY.
//
// Of the core, only the scheduler and its queues are real. The stages keep udec_formal_stages.
module udec_proof_program
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
  import udec_frame_pkg::*;
(
  input logic                        aclk,
  input logic                        aresetn,
  input logic                        stream_resetn,
  input logic [RegisterAddressW-1:0] s_axil_awaddr,
  input logic                        s_axil_awvalid,
  input logic                        s_axil_awready,
  input logic [31:0]                 s_axil_wdata,
  input logic [3:0]                  s_axil_wstrb,
  input logic                        s_axil_wvalid,
  input logic [1:0]                  s_axil_bresp,
  input logic                        program_pending
);
  localparam logic [1:0] Okay = 2'b00;

  udec_formal_reset u_reset (.clk_i(aclk), .rst_ni(aresetn));

  // ---------------------------------------------------------------- The host's writes

  logic [RegisterAddressW-1:0] address_q, offset;
  logic [31:0]                 data_q;
  logic [3:0]                  strobes_q;
  logic                        offered, waits_q, answered_q, accepted;
  logic                        to_window, to_commit, loads, commits, well_formed;
  program_commit_word_t        commit;

  assign offered = s_axil_awvalid && s_axil_wvalid;

  always_ff @(posedge aclk) begin
    {address_q, data_q, strobes_q} <= {s_axil_awaddr, s_axil_wdata, s_axil_wstrb};
    waits_q    <= aresetn && offered && !s_axil_awready;
    answered_q <= offered && s_axil_awready;
  end

  assign commit      = data_q;
  assign offset      = address_q - REGISTER_PROGRAM;
  assign to_window   = int'(offset) < 4 * ProgramWords;
  assign to_commit   = address_q == REGISTER_PROGRAM_COMMIT;
  assign accepted    = answered_q && s_axil_bresp == Okay && strobes_q != '0;
  assign loads       = accepted && to_window;
  assign commits     = accepted && to_commit;
  assign well_formed = &strobes_q && address_q[1:0] == '0
                    && (to_window && data_q >> $bits(instruction_t) == '0
                        || to_commit && int'(commit.version) == IsaVersion
                           && int'(commit.length) <= ProgramWords);

  // ---------------------------------------------------------------- The commit that is owed

  program_t       running, running_q, owed_q;
  program_write_t write;
  pc_t            viterbi_entry_q;
  logic           swapped, is_owed_q, still_owed, pending, was_reset_q;
  logic [1:0]     was_pending_q;  // a write is judged two cycles before its response

  assign running    = udec_top.u_core.program_i;
  assign write      = udec_top.u_core.program_write_i;
  assign swapped    = !was_reset_q && running.bank != running_q.bank;
  assign still_owed = is_owed_q && !swapped;
  assign pending    = commits || still_owed;

  // A soft reset touches none of this.
  always_ff @(posedge aclk) begin
    if (accepted && address_q == REGISTER_VITERBI_ENTRY) viterbi_entry_q <= pc_t'(data_q);
    if (commits) begin
      owed_q <= '{bank: !running.bank, length: commit.length, ldpc_entry: commit.ldpc_entry,
                  any_matrix_entry: commit.any_matrix_entry, viterbi_entry: viterbi_entry_q};
    end
    {running_q, was_reset_q} <= {running, !aresetn};
    was_pending_q            <= {was_pending_q[0], pending};
    is_owed_q                <= pending;
    if (!aresetn) {is_owed_q, viterbi_entry_q} <= '0;
  end

  // ---------------------------------------------------------------- The frames

  // The ASIPs fetch their first word in the cycle of a take, which is the one before the start.
  frame_t frame;
  logic   taken, decoded, begins, decoding_q, mid_frame_q, in_use, was_in_use_q;

  assign {taken, decoded} = {udec_top.u_core.taken, udec_top.u_core.decoded};
  assign frame            = udec_top.u_core.frame;
  assign begins           = taken && !mid_frame_q;
  assign in_use           = decoding_q || mid_frame_q;

  always_ff @(posedge aclk) begin
    if (decoded) decoding_q <= 1'b0;
    if (taken) {decoding_q, mid_frame_q} <= {frame.error == ERROR_NONE, frame.continues};
    if (!stream_resetn) {decoding_q, mid_frame_q} <= '0;
    was_in_use_q <= in_use;
  end

  always_comb begin
    if (aresetn) begin
      if (waits_q) begin
        write_is_held: assume (offered && {s_axil_awaddr, s_axil_wdata, s_axil_wstrb}
                                          == {address_q, data_q, strobes_q});
      end

      if (was_reset_q) resets_to_the_resident_program: assert (running == '0);
      if (!was_reset_q && !swapped) changes_only_by_a_swap: assert (running == running_q);
      if (in_use || was_in_use_q) steady_for_a_whole_frame: assert (!swapped);

      writes_once_for_each_word: assert (write.valid == loads);
      if (loads) begin
        writes_the_spare_bank: assert (write.bank != running.bank);
        writes_the_hosts_word: assert (write.address == offset[2+:ProgramW]
                                       && 32'(write.instruction) == data_q);
      end

      if (loads || commits) begin
        accepts_nothing_while_pending: assert (!is_owed_q && was_pending_q == '0);
        accepts_nothing_malformed: assert (well_formed);
      end
      if (answered_q && well_formed && !accepted) refuses_with_cause: assert (was_pending_q[1]);

      says_what_is_pending: assert (program_pending == pending);
      if (swapped) swaps_once_for_each_commit: assert (is_owed_q);
      if (swapped) swaps_to_what_was_committed: assert (running == owed_q);
      if (is_owed_q && !was_in_use_q) swaps_at_once_between_frames: assert (swapped);
      if (begins && stream_resetn) a_later_frame_gets_the_commit: assert (!pending);

      lemma_never_stalls: assert (!udec_top.u_registers.u_regs.external_pending);
      lemma_decoding: assert (udec_top.decoding == decoding_q);
      lemma_mid_frame: assert (udec_top.mid_frame == mid_frame_q);
      if (decoding_q) lemma_busy: assert (udec_top.u_core.u_scheduler.busy_q);
      if (!accepted) lemma_entry: assert (udec_top.u_registers.viterbi_entry == viterbi_entry_q);
      if (still_owed) begin
        lemma_commit: assert (owed_q == {!running.bank, udec_top.u_registers.length_q,
                                         udec_top.u_registers.entry_q,
                                         udec_top.u_registers.any_entry_q,
                                         udec_top.u_registers.viterbi_entry_q});
      end

      commit_meets_a_start: cover (commits && udec_top.u_core.command.start);
      commit_is_refused: cover (answered_q && to_commit && well_formed && !accepted);
      commit_outlasts_a_part: cover (pending && taken && !decoding_q);
      commit_meets_a_soft_reset: cover (pending && !stream_resetn);
      loads_while_a_program_runs: cover (loads && decoding_q && running.bank);
      frame_follows_a_swap: cover (swapped && begins);
    end
  end
endmodule

bind udec_core udec_formal_stages u_stages (.*);
bind udec_top udec_proof_program u_proof (.*);
