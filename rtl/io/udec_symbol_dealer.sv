// Deals a frame's symbols to the ASIPs, one a cycle: all of decoder 0's LLRs and decoder 1's parity
// in the order that they come, and the systematic LLRs once more at their interleaved places.
// It also runs both address generators, to give each ASIP the seeds for the start of its sub-block.
// A binary frame with a table comes a bit at a time, and with several parities each bit fills a
// slot. An any-matrix frame has no decoder 1.
// A symbol's writes are out within NodeW + 1 cycles.
module udec_symbol_dealer
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_pkg::*;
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

  input  logic           restart_i,
  input  logic           valid_i,  // never while full_o
  input  channel_t       llr_i[GroupLlrs],
  input  step_llrs_t     step_i[2],   // the same, if they are one bit's
  input  location_t      location_i,  // the symbol's entry, if there is a table
  output logic           full_o,

  output share_write_t   share_write_o,
  output channel_write_t channel_write_o[2*NumFields]
);
  // ---------------------------------------------------------------- Where the symbol goes

  index_t  index;
  node_t   block;
  offset_t offset, windows, windows_q, window_left_q;
  logic    last, opens_window, stepwise, second_q, advance;
  seed_t   position[2];

  assign stepwise = shape_i.from_table && !shape_i.double_binary;
  assign advance  = valid_i && (!stepwise || second_q || last && shape_i.odd_length);

  always_ff @(posedge clk_i) second_q <= !restart_i && second_q ^ (valid_i && stepwise);

  udec_symbol_cursor u_cursor (
    .clk_i,
    .symbols_i  (shape_i.symbols),
    .sub_block_i(shape_i.sub_block),
    .restart_i,
    .advance_i  (advance),
    .index_o    (index),
    .block_o    (block),
    .offset_o   (offset),
    .last_o     (last),
    .past_o     (full_o)
  );

  for (genvar decoder = 0; decoder < 2; decoder++) begin : g_decoder
    udec_addr_gen u_addr_gen (
      .clk_i,
      .modulus_i(shape_i.symbols),
      .steps_i  (steps_i[decoder]),
      .load_i   (restart_i),
      .seed_i   (seed_i[decoder]),
      .advance_i(advance),
      .state_o  (position[decoder])
    );
  end

  // No sub-block is longer than the first, so its windows are the count for all.
  assign opens_window = block == '0 && window_left_q == '0;
  assign windows      = windows_q + OffsetW'(opens_window);

  always_ff @(posedge clk_i) begin
    if (restart_i) begin
      windows_q     <= '0;
      window_left_q <= '0;
    end else if (advance) begin
      windows_q     <= windows;
      window_left_q <= (opens_window ? window_i : window_left_q) - 1'b1;
    end

    if (advance) begin
      share_write_o <= {1'b1, shape_i.shuffled, block, offset, index[0], last, windows,
                        position[1], position[0]};
    end
    share_write_o.valid <= rst_ni && advance && !any_matrix_i;
  end

  // ---------------------------------------------------------------- What goes there

  // A couple comes as A B Y1 Y2 W1 W2, and two binary steps as x z z' x z z'.
  channel_t         later[3], field[2*NumFields];
  logic             many;
  seed_t            generated;
  logic [HalfW-1:0] listed;
  lanes_t           interleaved;
  logic             swapped, in_order;

  assign many        = shape_i.many_parities;
  assign generated   = position[0];
  assign listed      = second_q ? location_i[HalfW+:HalfW] : location_i[0+:HalfW];
  assign interleaved = shape_i.from_table
                     ? {many ? index : IndexW'(listed >> 1), IndexW'(listed >> 1)}
                                          : generated.address;
  assign swapped     = swap_i[interleaved[0]];
  assign in_order    = shape_i.double_binary || any_matrix_i;

  for (genvar i = 0; i < 3; i++) begin : g_later
    assign later[i] = stepwise ? llr_i[i] : llr_i[3+i];
  end

  assign field[0] = llr_i[0];
  assign field[1] = in_order ? llr_i[1] : later[0];
  assign field[2] = in_order ? llr_i[2] : llr_i[1];
  assign field[3] = any_matrix_i ? llr_i[3] : later[1];
  assign field[4] = swapped ? field[1] : field[0];
  assign field[5] = swapped ? field[0] : field[1];
  assign field[6] = shape_i.double_binary ? llr_i[3] : llr_i[2];
  assign field[7] = later[2];

  logic unused_position;
  assign unused_position = ^{generated.difference, generated.phase, shape_i};

  for (genvar i = 0; i < 2 * NumFields; i++) begin : g_write
    localparam bit Decoder = i >= NumFields;
    localparam int Field   = i % NumFields;

    logic                          wanted, valid, to_bit;
    logic [NumFields*ChannelW-1:0] of_step;
    node_t                         to_block;
    offset_t                       to_offset;
    channel_t                      value, llr;
    channel_write_t                write_q;

    assign of_step = (NumFields * ChannelW)'(step_i[Decoder]);
    assign value   = many ? ChannelW'(of_step >> Field * ChannelW) : field[i];

    // With several parities, decoder 1's first takes the second lane, to the symbol's own place.
    if (Decoder && Field < AddressLanes) begin : g_interleaved
      assign wanted = valid_i && !any_matrix_i && (!stepwise || many || listed[0] == 1'(Field));

      udec_locator u_locator (
        .clk_i,
        .sub_block_i(shape_i.sub_block),
        .index_i    (interleaved[Field*IndexW+:IndexW]),
        .block_o    (to_block),
        .offset_o   (to_offset)
      );

      udec_delay #(.Cycles(NodeW), .Width(1 + ChannelW)) u_delay (
        .clk_i,
        .rst_ni,
        .valid_i(wanted),
        .data_i ({Field == 0 ? listed[0] : second_q, value}),
        .valid_o(valid),
        .data_o ({to_bit, llr})
      );
    end else begin : g_in_order
      assign wanted = valid_i && (!stepwise || many || second_q == 1'(Field));
      assign {valid, to_block, to_offset, to_bit, llr} = {wanted, block, offset, second_q, value};
    end

    always_ff @(posedge clk_i) begin
      if (valid) begin
        write_q <= {1'b1, node_of(shape_i.shuffled, Decoder, to_block),
                    slot_of(shape_i.shuffled, Decoder,
                            many ? OffsetW'({to_offset, to_bit}) : to_offset), llr};
      end
      write_q.valid <= rst_ni && valid;
    end

    assign channel_write_o[i] = write_q;
  end
endmodule
