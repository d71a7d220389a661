// Fetch and decode. It holds the resident program, and two banks for loaded ones, so that one can
// load while the other runs. Past a program's end there are only illegal words.
module udec_fetch
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
  import udec_program_pkg::*;
(
  input  logic           clk_i,
  input  program_write_t write_i,
  input  program_t       program_i,
  input  logic           restart_i,   // at the entry for this kind of frame
  input  logic           ldpc_i,
  input  logic           any_matrix_i,
  input  logic           viterbi_i,
  input  logic           advance_i,   // to the next address, or if redirected to the target
  input  logic           redirect_i,
  input  pc_t            target_i,
  input  logic           returns_i,   // next_o ends a pass of a loop, and another follows
  input  pc_t            first_i,     // from here
  output decoded_t       next_o       // a cycle after either, until the next
);
  localparam int InstructionW = $bits(instruction_t);

  logic         is_resident, moves;
  pc_t          ldpc_entry, any_matrix_entry, viterbi_entry, entry, pc_d, pc_q;
  instruction_t resident, loaded, instruction;

  assign {ldpc_entry, any_matrix_entry, viterbi_entry} = is_resident
      ? {pc_t'(ResidentLdpcEntry), pc_t'(ResidentAnyMatrixEntry), pc_t'(ResidentViterbiEntry)}
      : {program_i.ldpc_entry, program_i.any_matrix_entry, program_i.viterbi_entry};

  assign is_resident = program_i.length == '0;
  assign entry       = ldpc_i ? ldpc_entry : any_matrix_i ? any_matrix_entry
                     : viterbi_i ? viterbi_entry : '0;
  assign moves       = restart_i || advance_i;
  assign pc_d        = redirect_i ? target_i : restart_i ? entry
                     : returns_i ? first_i : pc_q + 1'b1;

  always_ff @(posedge clk_i) if (moves) pc_q <= pc_d;

  udec_ram #(.Depth(2 * ProgramWords), .Width(InstructionW)) u_ram (
    .clk_i,
    .write_i     (write_i.valid),
    .write_addr_i({write_i.bank, write_i.address}),
    .write_data_i(write_i.instruction),
    .read_i      (moves),
    .read_addr_i ({program_i.bank, pc_d[ProgramW-1:0]}),
    .read_data_o (loaded)
  );

  assign resident    = is_resident && int'(pc_q) < ResidentLength
                     ? ResidentProgram[pc_q*InstructionW+:InstructionW] : '0;
  assign instruction = pc_q < program_i.length ? loaded : resident;

  opcodes_t               is;
  logic [NumOperands-1:0] operand;
  logic                   is_branch, bare, turbo, ldpc, any_matrix, viterbi;

  assign is        = opcodes_t'(1) << instruction.opcode;
  assign operand   = NumOperands'(1) << instruction.operand;
  assign is_branch = is[OPCODE_JUMP] || is[OPCODE_BREAK];
  assign bare      = (is[OPCODE_SWEEP] ? CheckNodes[instruction.operand] : instruction.operand == '0)
                  && instruction.target == '0;

  assign {turbo, ldpc, any_matrix, viterbi} =
      is[OPCODE_LOOP] ? {TurboCounts[instruction.operand], LdpcCounts[instruction.operand],
                         AnyMatrixCounts[instruction.operand], ViterbiCounts[instruction.operand]}
    : is_branch       ? {4{KnownConditions[instruction.operand]}}
    : bare            ? {TurboOpcodes[instruction.opcode], LdpcOpcodes[instruction.opcode],
                         AnyMatrixOpcodes[instruction.opcode], ViterbiOpcodes[instruction.opcode]}
    :                   '0;

  assign next_o = {1'b1, turbo, ldpc, any_matrix, viterbi, is, operand, instruction.target, pc_q};
endmodule
