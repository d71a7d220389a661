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
  input  logic              couples_i,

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
  // Only a couple needs the term of 11, and it has one parity for each step. So that term may lie
  // in the place of the further ones.
  localparam bit Overlaid = $bits(parities_t) - ChannelW >= InfoW;
  localparam int KeptW    = $bits(symbol_t) - (Overlaid || !HasDoubleBinary ? InfoW : 0);

  logic [KeptW-1:0] given, kept;

  assign given = !(Overlaid && couples_i) ? KeptW'(symbol_i)
               : {symbol_i[KeptW-1:ChannelW+InfoW], symbol_i.info[2*InfoW+:InfoW],
                  symbol_i[ChannelW-1:0]};

  assign symbol_o = $bits(symbol_t)'({kept[ChannelW+:InfoW], kept});

  localparam int InputsW = $bits(check_inputs_t);
  localparam int LowW    = InputsW * KeptW / (KeptW + $bits(metrics_t));

  udec_shared_ram #(
    .NarrowDepth(2 * MaxWindow),
    .NarrowWidth(KeptW),
    .WideDepth  (InputRows),
    .WideWidth  (LowW)
  ) u_symbols (
    .clk_i,
    .narrow_write_i     (keep_symbol_i),
    .narrow_write_addr_i(keep_symbol_at_i),
    .narrow_write_data_i(given),
    .narrow_read_i      (read_symbol_i),
    .narrow_read_addr_i (read_symbol_at_i),
    .narrow_read_data_o (kept),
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
    .WideDepth  (InputRows),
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
