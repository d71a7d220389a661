// What one pass keeps for the next. In turbo mode that is a window's symbols and beta metrics, in
// two banks: the backward pass fills one while the forward pass empties the other. In LDPC mode it
// is a layer's check inputs, spread over both RAMs. In any-matrix mode the inputs of the checks
// under way take the place of beta, and so do the path metrics of a long convolutional code.
// Data follow a read by one cycle.
module udec_window_buffer
  import udec_build_pkg::*;
  import udec_pkg::*;
  import udec_ldpc_pkg::*;
(
  input  logic              clk_i,

  input  logic              keep_symbol_i,
  input  logic [EntryW-1:0] keep_symbol_at_i,
  input  symbol_t           symbol_i,
  input  logic              read_symbol_i,
  input  logic [EntryW-1:0] read_symbol_at_i,
  output symbol_t           symbol_o,

  input  logic              keep_beta_i,
  input  logic [EntryW-1:0] keep_beta_at_i,
  input  metrics_t          beta_i,
  input  logic              read_beta_i,
  input  logic [EntryW-1:0] read_beta_at_i,
  output metrics_t          beta_o,

  input  input_access_t     access_i,
  output check_inputs_t     inputs_o
);
  localparam int InputsW = $bits(check_inputs_t);
  localparam int LowW    = InputsW * $bits(symbol_t) / ($bits(symbol_t) + $bits(metrics_t));

  udec_shared_ram #(
    .NarrowDepth(2 * MaxWindow),
    .NarrowWidth($bits(symbol_t)),
    .WideDepth  (ColumnRows),
    .WideWidth  (LowW)
  ) u_symbols (
    .clk_i,
    .narrow_write_i     (keep_symbol_i),
    .narrow_write_addr_i(keep_symbol_at_i),
    .narrow_write_data_i(symbol_i),
    .narrow_read_i      (read_symbol_i),
    .narrow_read_addr_i (read_symbol_at_i),
    .narrow_read_data_o (symbol_o),
    .wide_write_i       (access_i.write),
    .wide_write_addr_i  (access_i.write_row),
    .wide_write_data_i  (access_i.data[LowW-1:0]),
    .wide_read_i        (access_i.read),
    .wide_read_addr_i   (access_i.read_row),
    .wide_read_data_o   (inputs_o[LowW-1:0])
  );

  udec_shared_ram #(
    .NarrowDepth(2 * MaxWindow),
    .NarrowWidth($bits(metrics_t)),
    .WideDepth  (ColumnRows),
    .WideWidth  (InputsW - LowW)
  ) u_betas (
    .clk_i,
    .narrow_write_i     (keep_beta_i),
    .narrow_write_addr_i(keep_beta_at_i),
    .narrow_write_data_i(beta_i),
    .narrow_read_i      (read_beta_i),
    .narrow_read_addr_i (read_beta_at_i),
    .narrow_read_data_o (beta_o),
    .wide_write_i       (access_i.write),
    .wide_write_addr_i  (access_i.write_row),
    .wide_write_data_i  (access_i.data[InputsW-1:LowW]),
    .wide_read_i        (access_i.read),
    .wide_read_addr_i   (access_i.read_row),
    .wide_read_data_o   (inputs_o[InputsW-1:LowW])
  );
endmodule
