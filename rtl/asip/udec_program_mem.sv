// The resident program, and two banks for loaded ones, so that one can load while the other runs.
// The instruction follows its address by a cycle. Past a program's end it is zero: illegal.
module udec_program_mem
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_program_pkg::*;
(
  input  logic           clk_i,
  input  program_write_t write_i,
  input  program_t       program_i,
  input  pc_t            pc_i,
  output instruction_t   instruction_o
);
  instruction_t resident_q, loaded;
  logic         is_loaded_q;

  udec_ram #(.Depth(2 * ProgramWords), .Width($bits(instruction_t))) u_ram (
    .clk_i,
    .write_i     (write_i.valid),
    .write_addr_i({write_i.bank, write_i.address}),
    .write_data_i(write_i.instruction),
    .read_i      (program_i.length != '0),
    .read_addr_i ({program_i.bank, pc_i[ProgramW-1:0]}),
    .read_data_o (loaded)
  );

  always_ff @(posedge clk_i) begin
    resident_q  <= program_i.length == '0 && int'(pc_i) < ResidentLength
                 ? ResidentProgram[pc_i*$bits(instruction_t)+:$bits(instruction_t)] : '0;
    is_loaded_q <= pc_i < program_i.length;
  end

  assign instruction_o = is_loaded_q ? loaded : resident_q;
endmodule
