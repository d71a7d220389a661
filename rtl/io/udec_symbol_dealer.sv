// Deals a frame's symbols to the ASIPs, one or two a cycle. It also runs both address generators,
// to give each ASIP the seeds for the start of its sub-block. A binary frame with a table comes a
// bit at a time.
module udec_symbol_dealer
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
  import udec_frame_pkg::*;
  import udec_table_pkg::*;
(
  input  logic           clk_i,
  input  logic           rst_ni,
  input  logic           any_matrix_i,
  input  shape_t         shape_i,
  input  offset_t        window_i,
  input  logic [1:0]     swap_i,
  input  seed_t          seed_i [2],
  input  steps_t         steps_i[2],
  output logic           paired_o,     // this frame comes two symbols at a time

  input  logic           restart_i,
  input  logic           valid_i,      // never while full_o
  input  channel_t       llr_i[MaxGroup],
  input  step_llrs_t     step_i[2],    // the same, if they are one bit's
  input  location_t      location_i,   // the symbol's entry, if there is a table
  output logic           full_o,
  output logic           repeated_o,   // the interleaver is no permutation; two cycles late

  output share_write_t   share_write_o[LoadSymbols],
  output channel_write_t channel_write_o[LoadWrites]
);
  // ---------------------------------------------------------------- How many at once

  logic [LoadSymbols-1:0] valid;

  assign valid = {LoadSymbols{valid_i}} & LoadSymbols'({paired_o, 1'b1});

  // Even and odd rows have RAMs of their own. So two symbols never meet in one, if each lane's
  // address changes its parity at every step: an odd difference, even steps and an even modulus.
  // The inverse of such an interleaver is like it.
  if (LoadSymbols > 1) begin : g_pairs
    localparam lanes_t LowBits = {AddressLanes{IndexW'(1)}};

    logic [1:0] alternates;

    for (genvar decoder = 0; decoder < 2; decoder++) begin : g_decoder
      seed_t  seed;
      steps_t steps;

      assign {seed, steps}       = {seed_i[decoder], steps_i[decoder]};
      assign alternates[decoder] = (seed.difference & LowBits) == LowBits
                                && (steps.steps & {MaxSteps{LowBits}}) == '0;

      logic unused_rest;
      assign unused_rest = ^{seed, steps};
    end

    assign paired_o = !any_matrix_i && !shape_i.from_table && !shape_i.one_parity
                   && !shape_i.symbols[0] && &alternates;
  end else begin : g_singles
    assign paired_o = 1'b0;
  end

  // ---------------------------------------------------------------- Where they go

  spot_t                        spot[LoadSymbols], first;
  logic                         stepwise, second_q;
  logic [LoadSymbols-1:0]       advance;
  logic [LoadSymbols*SeedW-1:0] positions[2];

  assign first    = spot[0];
  assign stepwise = shape_i.from_table && !shape_i.double_binary;
  assign advance  = !stepwise || second_q || first.last && shape_i.odd_length ? valid : '0;

  always_ff @(posedge clk_i) second_q <= !restart_i && second_q ^ (valid_i && stepwise);

  udec_symbol_cursor u_cursor (
    .clk_i,
    .symbols_i  (shape_i.symbols),
    .sub_block_i(shape_i.sub_block),
    .window_i,
    .restart_i,
    .advance_i  (advance),
    .spot_o     (spot),
    .past_o     (full_o)
  );

  for (genvar decoder = 0; decoder < 2; decoder++) begin : g_decoder
    udec_addr_gen #(.Symbols(LoadSymbols)) u_addr_gen (
      .clk_i,
      .modulus_i(shape_i.symbols),
      .steps_i  (steps_i[decoder]),
      .load_i   (restart_i),
      .seed_i   (seed_i[decoder]),
      .advance_i(advance),
      .state_o  (positions[decoder])
    );
  end

  listed_t listed;
  assign listed = second_q ? location_i[HalfW+:HalfW] : location_i[0+:HalfW];

  udec_permutation_check u_permutation_check (
    .clk_i,
    .restart_i,
    .from_table_i(shape_i.from_table),
    .stepwise_i  (stepwise),
    .valid_i     (any_matrix_i ? '0 : valid),
    .positions_i (positions),
    .listed_i    (listed),
    .repeated_o
  );

  logic unused_first;
  assign unused_first = ^first;

  // ---------------------------------------------------------------- Their writes

  for (genvar s = 0; s < LoadSymbols; s++) begin : g_symbol
    spot_t          own;
    seed_t          position_0, position_1;
    share_write_t   share_q;
    channel_t       llr[SymbolLlrs];
    channel_write_t write[2*NumFields];

    assign own        = spot[s];
    assign position_0 = positions[0][s*SeedW+:SeedW];
    assign position_1 = positions[1][s*SeedW+:SeedW];

    always_ff @(posedge clk_i) begin
      if (advance[s]) begin
        share_q <= {1'b1, shape_i.shuffled, own.block, own.offset, own.index[0], own.last,
                    own.windows, position_1, position_0};
      end
      share_q.valid <= rst_ni && advance[s];
    end

    assign share_write_o[s] = share_q;

    for (genvar i = 0; i < SymbolLlrs; i++) begin : g_llr
      assign llr[i] = llr_i[s*SymbolLlrs+i];
    end

    udec_symbol_writer u_writer (
      .clk_i,
      .rst_ni,
      .any_matrix_i,
      .stepwise_i (stepwise),
      .shape_i,
      .swap_i,
      .valid_i    (valid[s]),
      .second_i   (second_q),
      .spot_i     (own),
      .llr_i      (llr),
      .step_i,
      .generated_i(position_0.address),
      .listed_i   (listed),
      .write_o    (write)
    );

    for (genvar i = 0; i < 2 * NumFields; i++) begin : g_write
      assign channel_write_o[s*2*NumFields+i] = write[i];
    end
  end

`ifndef SYNTHESIS
  always @(posedge clk_i) begin
    if (valid_i) assert (!full_o) else $fatal(1, "%m: a symbol comes after the frame's last");
  end
`endif
endmodule
