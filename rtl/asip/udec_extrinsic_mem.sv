// What the other half of the decoder last said. Data follow a read by one cycle.
//
// In turbo mode these are the a-priori values: a bank for each plane of the network, so that a
// packet never waits at its destination. A binary symbol has a bit in each bank; a couple lies
// whole in one of them. There is no time to clear them between frames, so each frame buffer has
// marks of the values that have been written, and loading a row of channel LLRs clears its marks.
//
// In LDPC mode a row of both banks holds the compressed messages of one run of checks.
module udec_extrinsic_mem
  import udec_build_pkg::*;
  import udec_pkg::*;
  import udec_ldpc_pkg::*;
(
  input  logic                 clk_i,
  input  logic                 load_buffer_i,
  input  logic                 clear_i,
  input  row_t                 clear_row_i,
  input  logic                 buffer_i,
  input  logic                 double_binary_i,
  input  logic [NumPlanes-1:0] write_i,
  input  slot_t                write_slot_i[NumPlanes],
  input  extrinsics_t          write_data_i[NumPlanes],
  input  logic                 read_i,
  input  slot_t                read_slot_i,
  input  logic                 read_bank_i,  // of a couple
  output extrinsics_t          read_data_o,
  input  message_access_t      access_i,
  output run_messages_t        messages_o
);
  localparam int Lanes     = HasDoubleBinary ? NumExtrinsics : 2;
  localparam int RowBits   = Lanes * ExtrinsicW;
  localparam int WideWidth = $bits(run_messages_t) / NumPlanes;

  logic        half_q, bank_q;
  extrinsics_t row[NumPlanes];
  extrinsic_t  bit_value[NumPlanes];

  always_ff @(posedge clk_i) if (read_i) {half_q, bank_q} <= {read_slot_i.half, read_bank_i};

  for (genvar bank = 0; bank < NumPlanes; bank++) begin : g_bank
    slot_t              slot;
    extrinsics_t        sent, data;
    logic [RowBits-1:0] stored;
    logic [1:0]         halves, marks[2];

    assign slot   = write_slot_i[bank];
    assign sent   = write_data_i[bank];
    assign data   = double_binary_i ? sent : {NumExtrinsics{sent[ExtrinsicW-1:0]}};
    assign halves = !write_i[bank] ? 2'b00 : double_binary_i ? 2'b11 : 2'b01 << slot.half;

    udec_shared_ram #(
      .NarrowDepth(SymbolRows),
      .NarrowWidth(RowBits),
      .NarrowLanes(Lanes),
      .WideDepth  (MessageRows),
      .WideWidth  (WideWidth)
    ) u_values (
      .clk_i,
      .narrow_write_i     (Lanes'({&halves, halves})),
      .narrow_write_addr_i(slot.row),
      .narrow_write_data_i(RowBits'(data)),
      .narrow_read_i      (read_i),
      .narrow_read_addr_i (read_slot_i.row),
      .narrow_read_data_o (stored),
      .wide_write_i       (access_i.write),
      .wide_write_addr_i  (access_i.write_row),
      .wide_write_data_i  (access_i.data[bank*WideWidth+:WideWidth]),
      .wide_read_i        (access_i.read),
      .wide_read_addr_i   (access_i.read_row),
      .wide_read_data_o   (messages_o[bank*WideWidth+:WideWidth])
    );

    for (genvar buffer = 0; buffer < 2; buffer++) begin : g_buffer
      logic clear;
      assign clear = clear_i && load_buffer_i == 1'(buffer);

      udec_ram #(.Depth(SymbolRows), .Width(2), .Lanes(2)) u_marks (
        .clk_i,
        .write_i     (clear ? 2'b11 : buffer_i == 1'(buffer) ? halves : '0),
        .write_addr_i(clear ? clear_row_i : slot.row),
        .write_data_i({2{!clear}}),
        .read_i      (read_i && buffer_i == 1'(buffer)),
        .read_addr_i (read_slot_i.row),
        .read_data_o (marks[buffer])
      );
    end

    assign row[bank]       = marks[buffer_i][half_q] ? extrinsics_t'(stored) : '0;
    assign bit_value[bank] = half_q ? row[bank][ExtrinsicW+:ExtrinsicW] : row[bank][0+:ExtrinsicW];

    logic unused_lane;
    assign unused_lane = ^data;
  end

  assign read_data_o = double_binary_i ? row[bank_q] : extrinsics_t'({bit_value[1], bit_value[0]});
endmodule
