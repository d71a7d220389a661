// Fetch, decode and flow control: issues at most one instruction a cycle.
// This is the only stage that ever stalls: at a barrier, when the sender has no room, or while an
// LDPC instruction waits for earlier work.
module udec_sequencer
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_pkg::*;
(
  input  logic           clk_i,
  input  logic           rst_ni,
  input  program_write_t program_write_i,
  input  program_t       program_i,

  input  logic           start_i,
  input  logic           abort_i,
  input  logic           release_i,
  output logic           parked_o,      // halted or at a barrier, with every packet handed over
  output logic           halted_o,
  output logic           fault_o,       // halted by an illegal instruction
  output logic [7:0]     iterations_o,

  input  logic           ldpc_i,
  input  logic [7:0]     iterations_i,
  input  logic           checked_i,
  input  logic           passed_i,
  input  logic [7:0]     layers_i,
  input  offset_t        rounds_i,
  input  offset_t        beats_i,
  input  logic           hold_i,
  input  logic           shuffled_i,
  input  offset_t        windows_i,
  input  offset_t        backward_steps_i,
  input  offset_t        forward_steps_i,
  input  logic           can_send_i,
  input  logic           drained_i,      // all work has left the pipelines

  output opcode_t        opcode_o,
  input  logic           out_of_turn_i,  // the walker is in no state for opcode_o
  output logic           issue_o,
  output pc_t            pc_o
);
  instruction_t instruction;
  pc_t          pc_d, loop_first;
  logic         running_q;

  udec_program_mem u_program_mem (
    .clk_i,
    .write_i      (program_write_i),
    .program_i,
    .pc_i         (pc_d),
    .instruction_o(instruction)
  );

  // ---------------------------------------------------------------- Decode

  logic [OperandW-1:0] operand;
  logic                is_loop, is_break, is_branch, is_barrier, sends, taken, well_formed;
  offset_t             passes;

  assign opcode_o   = instruction.opcode;
  assign operand    = instruction.operand;
  assign is_loop    = opcode_o == OPCODE_LOOP;
  assign is_break   = opcode_o == OPCODE_BREAK;
  assign is_branch  = opcode_o == OPCODE_JUMP || is_break;
  assign is_barrier = opcode_o == OPCODE_WAIT || opcode_o == OPCODE_EXCHANGE;
  assign sends      = opcode_o == OPCODE_FORWARD || opcode_o == OPCODE_BOTH;

  assign well_formed = is_loop   ? (ldpc_i ? LdpcCounts[operand] : TurboCounts[operand])
                     : is_branch ? KnownConditions[operand]
                     : (ldpc_i ? LdpcOpcodes[opcode_o] : TurboOpcodes[opcode_o])
                       && operand == '0 && instruction.target == '0;

  assign taken = operand == CONDITION_ALWAYS
              || operand == CONDITION_SERIAL && !ldpc_i && !shuffled_i
              || operand == CONDITION_SHUFFLED && shuffled_i
              || operand == CONDITION_LDPC && ldpc_i
              || operand == CONDITION_PASSED && passed_i
              || operand == CONDITION_UNCHECKED && !checked_i;

  always_comb begin
    case (operand)
      COUNT_ITERATIONS: passes = offset_t'(iterations_i);
      COUNT_DECODERS:   passes = shuffled_i ? offset_t'(1) : offset_t'(2);
      COUNT_WINDOWS:    passes = windows_i;
      COUNT_BACKWARD:   passes = backward_steps_i;
      COUNT_FORWARD:    passes = forward_steps_i;
      COUNT_LAYERS:     passes = offset_t'(layers_i);
      COUNT_ROUNDS:     passes = rounds_i;
      COUNT_BEATS:      passes = beats_i;
      COUNT_SLOTS:      passes = offset_t'(ColumnSlots);
      default: passes = backward_steps_i > forward_steps_i ? backward_steps_i : forward_steps_i;
    endcase
  end

  // ---------------------------------------------------------------- Flow

  logic loops_full, at_loop_end, loop_again, illegal, stalled;

  udec_loop_stack u_loop_stack (
    .clk_i,
    .clear_i (!running_q || is_break && taken),
    .pc_i    (pc_o),
    .issue_i (issue_o),
    .push_i  (is_loop && passes != '0),
    .last_i  (instruction.target),
    .passes_i(passes),
    .full_o  (loops_full),
    .at_end_o(at_loop_end),
    .again_o (loop_again),
    .first_o (loop_first)
  );

  assign illegal = !well_formed || out_of_turn_i || (is_loop && loops_full)
                || ((is_loop || is_branch) && at_loop_end);
  assign stalled = (is_barrier && !release_i) || (sends && !can_send_i) || hold_i;
  assign issue_o = running_q && !stalled && !illegal;

  assign pc_d = !running_q              ? '0
              : stalled                 ? pc_o
              : is_branch && taken      ? instruction.target
              : is_loop && passes == '0 ? instruction.target + 1'b1
              : loop_again              ? loop_first
              :                           pc_o + 1'b1;

  always_ff @(posedge clk_i) begin
    pc_o     <= pc_d;
    halted_o <= !running_q && !start_i && drained_i;
    parked_o <= (running_q ? is_barrier && !release_i : !start_i) && drained_i;

    if (!rst_ni) running_q <= 1'b0;
    else if (start_i) running_q <= 1'b1;
    else if (abort_i || illegal || opcode_o == OPCODE_HALT) running_q <= 1'b0;

    if (start_i) begin
      fault_o      <= 1'b0;
      iterations_o <= '0;
    end else if (running_q) begin
      fault_o <= illegal;
      if (issue_o && opcode_o == OPCODE_TALLY) iterations_o <= iterations_o + 1'b1;
    end
  end
endmodule
