// Judges a turbo frame's trellis word: whether the build's kernels can be set to it.
module udec_trellis_check
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
  import udec_trellis_pkg::*;
(
  input  trellis_word_t word_i,
  input  shape_t        shape_i,
  output logic [7:0]    error_o
);
  logic [2:0] memory, parities, later_taps;
  logic [4:0] cells;
  logic       many, register_ok, binary_ok, connected, couples_ok, word_ok, fits;

  assign memory     = memory_of(word_i.feedback[4:3]);
  assign cells      = 5'b11111 >> 3'd4 - memory;
  assign parities   = {word_i.parity_2 != '0, word_i.parity_1 != '0, word_i.parity_0 != '0};
  assign later_taps = word_i.b_taps[2:0] & cells[4:2];
  assign many       = parities[1] && !shape_i.double_binary;

  assign register_ok = word_i.feedback[4:2] != '0 && word_i.feedback[0] && int'(memory) <= MaxMemory
                    && ((word_i.parity_0 | word_i.parity_1 | word_i.parity_2) & ~cells) == '0
                    && parities[0] && (parities[1] || !parities[2])
                    && (word_i & TrellisReserved) == '0;

  // Anything but LTE's layout loads a step at a time, as frames with a table do.
  assign binary_ok = parities >> MaxParities == '0 && word_i.b_taps == '0 && shape_i.from_table
                  && (word_i.unsent & ~(word_i.joint_tail ? parities & 3'b110 : '0)) == '0;

  assign connected  = FullNetwork != 0 ? later_taps != '0
                    : memory == 3'd3   ? later_taps == TapsOf8
                    :                    later_taps == TapsOf16;
  assign couples_ok = connected && (word_i.b_taps & ~cells[4:1]) == '0 && !parities[2]
                   && word_i.unsent == '0 && !word_i.joint_tail;

  assign fits = !many || 2 * int'(shape_i.sub_block) <= ChannelRows << shape_i.shuffled;

  assign word_ok = register_ok && (shape_i.double_binary ? couples_ok : binary_ok);
  assign error_o = !word_ok ? 8'(ERROR_TRELLIS) : !fits ? 8'(ERROR_LENGTH) : 8'(ERROR_NONE);

  logic unused_shape;
  assign unused_shape = ^shape_i;
endmodule
