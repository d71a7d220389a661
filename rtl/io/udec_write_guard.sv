// The rules for a write that SystemRDL cannot state: whole words, no reserved bit, a commit that
// the core can run, and no loading over a pending program. udec_regs judges the address and the
// direction. Combinational.
module udec_write_guard
  import udec_format_pkg::*;
  import udec_pkg::*;
(
  input  logic [RegisterAddressW-1:0] address_i,
  input  logic [31:0]                 data_i,
  input  logic [3:0]                  strobes_i,
  input  logic                        program_pending_i,
  output logic                        allowed_o
);
  localparam int WindowOffsetW = ProgramW + 2;

  program_commit_word_t commit;
  logic                 is_program, command_ok, control_ok, entry_ok, program_ok, commit_ok;
  logic                 enable_ok, status_ok, unused_commit;

  assign commit        = data_i;
  assign unused_commit = ^commit;
  assign is_program    = address_i >> WindowOffsetW == REGISTER_PROGRAM >> WindowOffsetW;

  assign command_ok = (data_i & CommandReserved) == '0;
  assign control_ok = (data_i & ControlReserved) == '0;
  assign entry_ok   = (data_i & ViterbiEntryReserved) == '0;
  assign enable_ok  = (data_i & InterruptEnableReserved) == '0;
  assign status_ok  = (data_i & InterruptStatusReserved) == '0;

  // Until a committed program has taken over, the spare bank is not spare.
  assign program_ok = !program_pending_i && data_i >> $bits(instruction_t) == '0;
  assign commit_ok  = !program_pending_i && commit.version == 8'(IsaVersion)
                   && commit.length <= 8'(ProgramWords);

  assign allowed_o = &strobes_i && address_i[1:0] == '0
                  && (command_ok || address_i != REGISTER_COMMAND)
                  && (control_ok || address_i != REGISTER_CONTROL)
                  && (entry_ok || address_i != REGISTER_VITERBI_ENTRY)
                  && (enable_ok || address_i != REGISTER_INTERRUPT_ENABLE)
                  && (status_ok || address_i != REGISTER_INTERRUPT_STATUS)
                  && (commit_ok || address_i != REGISTER_PROGRAM_COMMIT)
                  && (program_ok || !is_program);
endmodule
