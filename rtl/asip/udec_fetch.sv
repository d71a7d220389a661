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
  assign entry       = ldpc_i && !HasEngine ? ldpc_entry : ldpc_i || any_matrix_i ? any_matrix_entry
                     : viterbi_i ? viterbi_entry : '0;
  assign moves       = restart_i || advance_i;
  assign pc_d        = redirect_i ? target_i : restart_i ? entry
                     : returns_i ? first_i : pc_q + 1'b1;

  always_ff @(posedge clk_i) if (moves) pc_q <= pc_d;

  // Only three opcodes have a target, so a word is kept in fewer bits. Any other opcode takes the
  // target's place, or is kept as illegal if it had one.
  localparam logic [23:0] WithTarget = {6'(OPCODE_BREAK), 6'(OPCODE_LOOP), 6'(OPCODE_JUMP), 6'd0};

  instruction_t given;
  logic [1:0]   given_kind, kind;
  logic [3:0]   kept_operand;
  pc_t          given_rest, rest;

  assign given      = write_i.instruction;
  assign given_kind = given.opcode == WithTarget[6+:6]  ? 2'd1
                    : given.opcode == WithTarget[12+:6] ? 2'd2
                    : given.opcode == WithTarget[18+:6] ? 2'd3 : 2'd0;
  assign given_rest = given_kind != '0 ? given.target
                    : given.target == '0 ? pc_t'(given.opcode) : '0;

  udec_ram #(.Depth(2 * ProgramWords), .Width(6 + $bits(pc_t))) u_ram (
    .clk_i,
    .write_i     (write_i.valid),
    .write_addr_i({write_i.bank, write_i.address}),
    .write_data_i({given_kind, given.operand, given_rest}),
    .read_i      (moves),
    .read_addr_i ({program_i.bank, pc_d[ProgramW-1:0]}),
    .read_data_o ({kind, kept_operand, rest})
  );

  assign loaded = {kind == '0 ? rest[5:0] : WithTarget[6*kind+:6], kept_operand, rest};

  assign resident    = is_resident && int'(pc_q) < ResidentLength
                     ? ResidentProgram[pc_q*InstructionW+:InstructionW] : '0;
  assign instruction = pc_q < program_i.length ? loaded : resident;

  opcodes_t               is;
  logic [NumOperands-1:0] operand;
  logic                   is_branch, bare, turbo, ldpc, any_matrix, viterbi;

  assign is        = opcodes_t'(1) << instruction.opcode;
  assign operand   = NumOperands'(1) << instruction.operand;
  assign is_branch = is[OPCODE_JUMP] || is[OPCODE_BREAK];
  assign bare      = is[OPCODE_SWEEP] ? CheckNodes[instruction.operand] : instruction.operand == '0;

  assign {turbo, ldpc, any_matrix, viterbi} =
      is[OPCODE_LOOP] ? {TurboCounts[instruction.operand], LdpcCounts[instruction.operand],
                         AnyMatrixCounts[instruction.operand], ViterbiCounts[instruction.operand]}
    : is_branch       ? {4{KnownConditions[instruction.operand]}}
    : bare            ? {TurboOpcodes[instruction.opcode], LdpcOpcodes[instruction.opcode],
                         AnyMatrixOpcodes[instruction.opcode], ViterbiOpcodes[instruction.opcode]}
    :                   '0;

  assign next_o = {1'b1, turbo, ldpc, any_matrix, viterbi, is, operand, instruction.target, pc_q};
endmodule
