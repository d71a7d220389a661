// All that an ASIP knows of a frame. Two banks take the next frames' configurations while this one
// is decoded. At a frame's start, an ASIP that has a part in it copies what its control logic
// reads into registers; an idle one stays still.
module udec_frame_config
  import udec_pkg::*;
  import udec_config_pkg::*;
  import udec_frame_pkg::*;
(
  input  logic          clk_i,
  input  node_t         node_i,
  input  config_write_t config_write_i,
  input  share_write_t  share_write_i[LoadSymbols],

  input  command_t      command_i,
  input  logic          start_viterbi_i,  // this ASIP has a block of it
  output logic          start_turbo_o,
  output share_t        next_share_o,   // with the start, like the next
  output lifting_t      next_lifting_o,

  output logic          buffer_o,       // from the cycle after the start, like the rest
  output config_t       config_o,
  output share_t        share_o,
  output seed_t         seed_o [2],
  output steps_t        steps_o[2]
);
  config_t next_config;
  seed_t   unused_frame_seed[2];

  udec_config_mem u_config_mem (
    .clk_i,
    .write_i        (config_write_i),
    .config_buffer_i(command_i.next_buffer),
    .config_o       (next_config),
    .steps_buffer_i (buffer_o),
    .seed_o         (unused_frame_seed),
    .steps_o
  );

  udec_share_mem u_share_mem (
    .clk_i,
    .node_i,
    .load_buffer_i (config_write_i.buffer),
    .forget_i      (config_write_i.valid),
    .write_i       (share_write_i),
    .share_buffer_i(command_i.next_buffer),
    .share_o       (next_share_o),
    .seed_buffer_i (buffer_o),
    .seed_o
  );

  assign start_turbo_o  = command_i.start && !command_i.start_viterbi && !command_i.start_any_matrix
                       && next_share_o.active;
  assign next_lifting_o = next_config.matrix.lifting;

  always_ff @(posedge clk_i) begin
    if (command_i.start) share_o <= next_share_o;
    if (start_turbo_o || start_viterbi_i || command_i.start_ldpc || command_i.start_any_matrix) begin
      buffer_o <= command_i.next_buffer;
      // A frame's later parts take the buffers in turn, but its packet came only to the first.
      if (!command_i.resumes) config_o <= next_config;
    end
  end

  logic unused_commands;
  assign unused_commands = ^command_i;
endmodule
