// What every ASIP knows of the frame. Two banks take the next frames' configurations while this one
// is decoded, and a start copies one into registers.
//
// The steps of each component decoder's address generators lie with the half of the array that
// serves it in the shuffled schedule, which is where the bus then sends them.
module udec_frame_config
  import udec_build_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
(
  input  logic          clk_i,
  input  config_write_t bus_i,
  input  command_t      command_i,
  output lifting_t      next_lifting_o,  // with the start
  output logic          buffer_o,        // from the cycle after it, like the rest
  output config_t       config_o,
  output steps_t        steps_o[2]       // for each component decoder
);
  config_t next_config;
  seed_t   unused_seed[2];
  steps_t  unused_steps[2];

  udec_config_mem u_config_mem (
    .clk_i,
    .write_i        (bus_i),
    .config_buffer_i(command_i.next_buffer),
    .config_o       (next_config),
    .steps_buffer_i (1'b0),
    .seed_o         (unused_seed),
    .steps_o        (unused_steps)
  );

  assign next_lifting_o = next_config.matrix.lifting;

  always_ff @(posedge clk_i) begin
    if (command_i.start) buffer_o <= command_i.next_buffer;
    // A frame's later parts take the buffers in turn, but its packet came only to the first.
    if (command_i.start && !command_i.resumes) config_o <= next_config;
  end

  for (genvar half = 0; half < 2; half++) begin : g_half
    config_write_t write;
    config_t       unused_config;
    seed_t         unused_frame_seed[2];
    steps_t        steps[2];

    udec_config_filter u_filter (.node_i(node_t'(half * (NumAsips / 2))), .bus_i, .write_o(write));

    udec_config_mem u_steps_mem (
      .clk_i,
      .write_i        (write),
      .config_buffer_i(1'b0),
      .config_o       (unused_config),
      .steps_buffer_i (buffer_o),
      .seed_o         (unused_frame_seed),
      .steps_o        (steps)
    );

    assign steps_o[half] = steps[half];
  end

  logic unused_commands;
  assign unused_commands = ^command_i;
endmodule
