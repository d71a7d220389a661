// Takes a control packet when a frame buffer is free, checks it, and broadcasts it to the ASIPs.
// It then holds the frame, good or refused, until the input stage has consumed its LLR packet.
module udec_config_manager
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_ldpc_pkg::*;
(
  input  logic          clk_i,
  input  logic          rst_ni,
  input  logic          buffer_free_i,

  input  logic          control_valid_i,
  input  logic [31:0]   control_word_i,
  input  logic          control_last_i,
  output logic          control_ready_o,

  output config_write_t write_o,  // its buffer stays valid until frame_done_i
  output column_write_t column_write_o,
  output edge_write_t   edge_write_o,

  output logic          frame_valid_o,
  output logic [1:0]    frame_number_o,  // tells apart the four frames that the core can hold
  output logic [15:0]   frame_id_o,
  output logic [7:0]    frame_error_o,   // the packet's first fault
  output config_t       config_o,
  output seed_t         seed_o [2],
  output steps_t        steps_o[2],
  output logic [7:0]    information_columns_o,
  input  logic          frame_done_i
);
  localparam int AddressW = $clog2(ControlWords);

  logic [AddressW-1:0] address_q;
  logic [31:0]         word_q;
  logic                accept, word_valid_q, last_q, at_last_address;
  logic                in_matrix, ends_matrix, should_end, good;
  logic [7:0]          fixed_error, matrix_error, word_error, packet_error;

  assign control_ready_o = buffer_free_i && !last_q;
  assign accept          = control_valid_i && control_ready_o;
  assign at_last_address = address_q == AddressW'(ControlWords - 1);
  assign good            = frame_error_o == ERROR_NONE;
  assign in_matrix       = config_o.ldpc && address_q >= AddressW'(PreambleWords);
  assign write_o         = {word_valid_q && !in_matrix, frame_number_o[0], address_q, word_q};

  udec_config_mem u_config_mem (
    .clk_i,
    .write_i ({write_o.valid, 1'b0, address_q, word_q}),
    .buffer_i(1'b0),
    .config_o,
    .seed_o,
    .steps_o
  );

  udec_control_check u_check (
    .address_i      (address_q),
    .word_i         (word_q),
    .ldpc_i         (config_o.ldpc),
    .double_binary_i(config_o.shape.double_binary),
    .symbols_i      (config_o.shape.symbols),
    .error_o        (fixed_error)
  );

  udec_matrix_loader u_matrix_loader (
    .clk_i,
    .rst_ni,
    .matrix_i (config_o.matrix),
    .length_i (config_o.length),
    .restart_i(write_o.valid),
    .valid_i  (word_valid_q && in_matrix && good),
    .word_i   (word_q),
    .error_o  (matrix_error),
    .last_o   (ends_matrix),
    .information_columns_o,
    .column_write_o,
    .edge_write_o
  );

  assign word_error   = in_matrix ? matrix_error : fixed_error;
  assign should_end   = in_matrix ? ends_matrix : at_last_address;
  assign packet_error = word_error != ERROR_NONE ? word_error
                      : last_q && !should_end    ? 8'(ERROR_CONTROL_SHORT)
                      : !last_q && should_end    ? 8'(ERROR_CONTROL_LONG)
                      :                            8'(ERROR_NONE);

  header_word_t header;
  assign header = word_q;

  logic unused_header;
  assign unused_header = ^{header.mode, header.version};

  always_ff @(posedge clk_i) begin
    word_valid_q <= accept;
    if (accept) {last_q, word_q} <= {control_last_i, control_word_i};

    if (word_valid_q) begin
      if (!at_last_address) address_q <= address_q + 1'b1;
      if (address_q == AddressW'(HeaderAddress)) frame_id_o <= header.frame_id;
      if (good) frame_error_o <= packet_error;
      frame_valid_o <= last_q;
    end

    if (!rst_ni || frame_done_i) begin
      frame_number_o <= rst_ni ? frame_number_o + 1'b1 : '0;
      address_q      <= '0;
      word_valid_q   <= 1'b0;
      last_q         <= 1'b0;
      frame_valid_o  <= 1'b0;
      frame_error_o  <= ERROR_NONE;
    end
  end
endmodule
