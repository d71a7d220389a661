// Turns one symbol's LLRs into writes: all of decoder 0's and decoder 1's parity at the symbol's own
// place, and the systematic LLRs once more at their interleaved places. With several parities each
// bit fills a slot. An any-matrix frame has no decoder 1.
// The writes are out within NodeW + 1 cycles.
module udec_symbol_writer
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
  import udec_frame_pkg::*;
  import udec_table_pkg::*;
(
  input  logic           clk_i,
  input  logic           rst_ni,
  input  logic           any_matrix_i,
  input  logic           stepwise_i,   // the symbol comes a bit at a time
  input  shape_t         shape_i,
  input  logic [1:0]     swap_i,

  input  logic           valid_i,
  input  logic           second_i,     // of its bits
  input  spot_t          spot_i,
  input  channel_t       llr_i[SymbolLlrs],
  input  step_llrs_t     step_i[2],    // the same, if they are one bit's
  input  lanes_t         generated_i,  // its interleaved places, from the address generator
  input  listed_t        listed_i,     // or the bit's, from the table

  output channel_write_t write_o[2*NumFields]
);
  // A couple comes as A B Y1 Y2 W1 W2, and two binary steps as x z z' x z z'.
  channel_t later[3], field[2*NumFields];
  lanes_t   interleaved;
  logic     many, swapped, in_order;

  assign many        = shape_i.many_parities;
  assign interleaved = !shape_i.from_table ? generated_i
                     : {many ? spot_i.index : IndexW'(listed_i >> 1), IndexW'(listed_i >> 1)};
  assign swapped     = swap_i[interleaved[0]];
  assign in_order    = shape_i.double_binary || any_matrix_i;

  for (genvar i = 0; i < 3; i++) begin : g_later
    assign later[i] = stepwise_i ? llr_i[i] : llr_i[3+i];
  end

  assign field[0] = llr_i[0];
  assign field[1] = in_order ? llr_i[1] : later[0];
  assign field[2] = in_order ? llr_i[2] : llr_i[1];
  assign field[3] = any_matrix_i ? llr_i[3] : later[1];
  assign field[4] = swapped ? field[1] : field[0];
  assign field[5] = swapped ? field[0] : field[1];
  assign field[6] = shape_i.double_binary ? llr_i[3] : llr_i[2];
  assign field[7] = later[2];

  logic unused_rest;
  assign unused_rest = ^{spot_i, shape_i};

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
      assign wanted = valid_i && !any_matrix_i && (!stepwise_i || many || listed_i[0] == 1'(Field));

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
        .data_i ({Field == 0 ? listed_i[0] : second_i, value}),
        .valid_o(valid),
        .data_o ({to_bit, llr})
      );
    end else begin : g_in_order
      assign wanted = valid_i && (!stepwise_i || many || second_i == 1'(Field));
      assign {valid, to_bit, llr}  = {wanted, second_i, value};
      assign {to_block, to_offset} = {spot_i.block, spot_i.offset};
    end

    always_ff @(posedge clk_i) begin
      if (valid) begin
        write_q <= {1'b1, node_of(shape_i.shuffled, Decoder, to_block),
                    slot_of(shape_i.shuffled, Decoder,
                            many ? OffsetW'({to_offset, to_bit}) : to_offset), llr};
      end
      write_q.valid <= rst_ni && valid;
    end

    assign write_o[i] = write_q;
  end
endmodule
