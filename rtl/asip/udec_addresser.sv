// Finds where each forward step's two bits go in the other decoder: from the address generator, or
// from the table. The places come with the step's extrinsics.
module udec_addresser
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
  import udec_table_pkg::*;
(
  input  logic                    clk_i,
  input  logic                    rst_ni,
  input  shape_t                  shape_i,
  input  seed_t                   seed_i [2],  // for each component decoder
  input  steps_t                  steps_i[2],
  input  op_t                     op_i,        // stage 1

  output table_access_t           table_access_o,
  input  location_t               location_i,

  output node_t                   block_o [AddressLanes],
  output offset_t                 offset_o[AddressLanes],
  output logic [AddressLanes-1:0] bit_o        // of that symbol
);
  // The table is read a cycle before the division, which takes NodeW.
  logic reads, rewinds, decoder, last_use, moves_q, rewinds_q, decoder_q;

  udec_delay #(.Cycles(KernelStage + ExtrinsicLatency - NodeW - 2), .Width(3)) u_delay (
    .clk_i,
    .rst_ni,
    .valid_i(op_i.rewind || op_i.forward),
    .data_i ({op_i.rewind, op_i.decoder, op_i.last_use}),
    .valid_o(reads),
    .data_o ({rewinds, decoder, last_use})
  );

  always_ff @(posedge clk_i) {moves_q, rewinds_q, decoder_q} <= {reads, rewinds, decoder};

  assign table_access_o = !(reads && shape_i.from_table) ? '0 : {
    rewinds,
    decoder && !shape_i.shuffled ? table_row_t'(shape_i.sub_block) : table_row_t'(0),
    !rewinds,
    last_use
  };

  seed_t position;

  udec_addr_gen u_addr_gen (
    .clk_i,
    .modulus_i(shape_i.symbols),
    .steps_i  (steps_i[decoder_q]),
    .load_i   (moves_q && rewinds_q),
    .seed_i   (seed_i[decoder_q]),
    .advance_i(moves_q),
    .state_o  (position)
  );

  for (genvar lane = 0; lane < AddressLanes; lane++) begin : g_lane
    logic [HalfW-1:0] listed;
    index_t           generated;
    node_t            bits_q;

    assign listed    = location_i[lane*HalfW+:HalfW];
    assign generated = position.address[lane*IndexW+:IndexW];

    udec_locator u_locator (
      .clk_i,
      .sub_block_i(shape_i.sub_block),
      .index_i    (shape_i.from_table ? IndexW'(listed >> 1) : generated),
      .block_o    (block_o[lane]),
      .offset_o   (offset_o[lane])
    );

    // The generator only has interleavers that keep the parity of an index.
    always_ff @(posedge clk_i) bits_q <= NodeW'({bits_q, listed[0]});

    assign bit_o[lane] = shape_i.from_table ? bits_q[NodeW-1] : 1'(lane);
  end

  logic unused_rest;
  assign unused_rest = ^{position.difference, position.phase, op_i, shape_i};
endmodule
