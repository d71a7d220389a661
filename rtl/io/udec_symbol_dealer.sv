// Deals a frame's symbols to the ASIPs, one a cycle: all of decoder 0's LLRs and decoder 1's parity
// in the order that they come, and the systematic LLRs once more at their interleaved places.
// It also runs both address generators, to give each ASIP the seeds for the start of its sub-block.
// A symbol's writes are out within NodeW + 1 cycles.
module udec_symbol_dealer
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_pkg::*;
(
  input  logic           clk_i,
  input  logic           rst_ni,
  input  shape_t         shape_i,
  input  offset_t        window_i,
  input  logic [1:0]     swap_i,
  input  seed_t          seed_i [2],
  input  steps_t         steps_i[2],

  input  logic           restart_i,
  input  logic           valid_i,  // never while full_o
  input  channel_t       llr_i[GroupLlrs],
  output logic           full_o,

  output share_write_t   share_write_o,
  output channel_write_t channel_write_o[2*NumFields]
);
  // ---------------------------------------------------------------- Where the symbol goes

  index_t  index;
  node_t   block;
  offset_t offset, windows, windows_q, window_left_q;
  logic    last, opens_window;
  seed_t   position[2];

  udec_symbol_cursor u_cursor (
    .clk_i,
    .symbols_i  (shape_i.symbols),
    .sub_block_i(shape_i.sub_block),
    .restart_i,
    .advance_i  (valid_i),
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
      .advance_i(valid_i),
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
    end else if (valid_i) begin
      windows_q     <= windows;
      window_left_q <= (opens_window ? window_i : window_left_q) - 1'b1;
    end

    if (valid_i) begin
      share_write_o <= {1'b1, shape_i.shuffled, block, offset, index[0], last, windows,
                        position[1], position[0]};
    end
    share_write_o.valid <= rst_ni && valid_i;
  end

  logic unused_index;
  assign unused_index = ^index[IndexW-1:1];

  // ---------------------------------------------------------------- What goes there

  // A couple comes as A B Y1 Y2 W1 W2, and two binary steps as x z z' x z z'.
  channel_t field[2*NumFields];
  seed_t    interleaved;
  logic     swapped;

  assign interleaved = position[0];
  assign swapped     = swap_i[interleaved.address[0]];

  assign field[0] = llr_i[0];
  assign field[1] = shape_i.double_binary ? llr_i[1] : llr_i[3];
  assign field[2] = shape_i.double_binary ? llr_i[2] : llr_i[1];
  assign field[3] = llr_i[4];
  assign field[4] = swapped ? field[1] : field[0];
  assign field[5] = swapped ? field[0] : field[1];
  assign field[6] = shape_i.double_binary ? llr_i[3] : llr_i[2];
  assign field[7] = llr_i[5];

  logic unused_position;
  assign unused_position = ^{interleaved.difference, interleaved.phase};

  for (genvar i = 0; i < 2 * NumFields; i++) begin : g_write
    localparam bit Decoder = i >= NumFields;
    localparam int Field   = i % NumFields;

    logic           valid;
    node_t          to_block;
    offset_t        to_offset;
    channel_t       llr;
    channel_write_t write_q;

    if (Decoder && Field < AddressLanes) begin : g_interleaved
      udec_locator u_locator (
        .clk_i,
        .sub_block_i(shape_i.sub_block),
        .index_i    (interleaved.address[Field*IndexW+:IndexW]),
        .block_o    (to_block),
        .offset_o   (to_offset)
      );

      udec_delay #(.Cycles(NodeW), .Width(ChannelW)) u_delay (
        .clk_i,
        .rst_ni,
        .valid_i,
        .data_i (field[i]),
        .valid_o(valid),
        .data_o (llr)
      );
    end else begin : g_in_order
      assign {valid, to_block, to_offset, llr} = {valid_i, block, offset, field[i]};
    end

    always_ff @(posedge clk_i) begin
      if (valid) begin
        write_q <= {1'b1, node_of(shape_i.shuffled, Decoder, to_block),
                    slot_of(shape_i.shuffled, Decoder, to_offset), llr};
      end
      write_q.valid <= rst_ni && valid;
    end

    assign channel_write_o[i] = write_q;
  end
endmodule
