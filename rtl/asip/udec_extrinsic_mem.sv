// What the other half of the decoder last said. Data follow a read by one cycle.
//
// In turbo mode these are the a-priori values: a bank for each plane of the network, so that a
// packet never waits at its destination. A binary symbol has a bit in each bank; a couple lies
// whole in one of them. A mark tells whether this frame has written a value.
//
// In any-matrix mode a token lies where a bit's a-priori value would, with its phase for a mark.
// In LDPC mode a row of both banks holds the compressed messages of one run of checks, and in
// Viterbi mode the survivor decisions of four beats.
module udec_extrinsic_mem
  import udec_build_pkg::*;
  import udec_pkg::*;
  import udec_frame_pkg::*;
  import udec_ldpc_pkg::*;
  import udec_table_pkg::*;
  import udec_access_pkg::*;
(
  input  logic                 clk_i,
  input  logic                 load_buffer_i,
  input  wipe_t                wipe_i,
  input  logic                 buffer_i,
  input  logic                 double_binary_i,
  input  logic                 any_matrix_i,
  input  logic [NumPlanes-1:0] write_i,
  input  slot_t                write_slot_i[NumPlanes],
  input  extrinsics_t          write_data_i[NumPlanes],
  input  prior_read_t          read_i,
  output extrinsics_t          prior_o,
  output token_t               token_o,
  output logic                 clash_o,
  input  wide_access_t         access_i,
  output wide_word_t           wide_o
);
  localparam int ValueW    = larger(ExtrinsicW, HasAnyMatrix ? VariableW : 0);
  localparam int HalfRowW  = larger(ValueW, HasDoubleBinary ? ($bits(extrinsics_t) + 1) / 2 : 0);
  localparam int WideWidth = WideW / NumPlanes;

  logic                 half_q, bank_q;
  logic [NumPlanes-1:0] clashes, clashes_q;
  extrinsics_t          row[NumPlanes];
  extrinsic_t           bit_value[NumPlanes];
  token_t               token[NumPlanes];

  always_ff @(posedge clk_i) begin
    if (read_i.valid) {half_q, bank_q, clashes_q} <= {read_i.slot.half, read_i.bank, clashes};
  end

  assign clash_o = clashes_q[bank_q];

  for (genvar bank = 0; bank < NumPlanes; bank++) begin : g_bank
    slot_t                 slot;
    extrinsics_t           sent;
    logic [2*HalfRowW-1:0] whole, data, stored;
    logic [ValueW-1:0]     value;
    logic [1:0]            halves, marks;
    logic                  mark;

    assign slot          = write_slot_i[bank];
    assign sent          = write_data_i[bank];
    assign halves        = !write_i[bank] ? 2'b00 : double_binary_i ? 2'b11 : 2'b01 << slot.half;
    assign clashes[bank] = halves[read_i.slot.half] && slot.row == read_i.slot.row;

    // A couple fills the row. Any other value goes to both halves.
    assign whole = (2 * HalfRowW)'(sent);
    assign data  = double_binary_i ? whole : {2{whole[HalfRowW-1:0]}};

    udec_shared_ram #(
      .NarrowDepth(ExtrinsicRows),
      .NarrowWidth(2 * HalfRowW),
      .NarrowLanes(2),
      .WideDepth  (WideRows),
      .WideWidth  (WideWidth),
      .WideLanes  (2)
    ) u_values (
      .clk_i,
      .narrow_write_i     (halves),
      .narrow_write_addr_i(slot.row),
      .narrow_write_data_i(data),
      .narrow_read_i      (read_i.valid),
      .narrow_read_addr_i (read_i.slot.row),
      .narrow_read_data_o (stored),
      .wide_write_i       (access_i.write[2*bank+:2]),
      .wide_write_addr_i  (access_i.write_row),
      .wide_write_data_i  (access_i.data[bank*WideWidth+:WideWidth]),
      .wide_read_i        (access_i.read),
      .wide_read_addr_i   (access_i.read_row),
      .wide_read_data_o   (wide_o[bank*WideWidth+:WideWidth])
    );

    udec_mark_mem u_marks (
      .clk_i,
      .load_buffer_i,
      .wipe_i,
      .buffer_i,
      .write_i    (halves),
      .write_row_i(slot.row),
      .mark_i     (!any_matrix_i || sent[VariableW]),
      .read_i     (read_i.valid),
      .read_row_i (read_i.slot.row),
      .marks_o    (marks)
    );

    // A program that lacks a barrier can read a value as it is written. The RAMs may then give
    // anything, even an earlier frame's.
    assign mark            = marks[half_q] && !clashes_q[bank];
    assign value           = half_q ? stored[HalfRowW+:ValueW] : stored[0+:ValueW];
    assign row[bank]       = mark ? extrinsics_t'(stored) : '0;
    assign bit_value[bank] = mark ? value[ExtrinsicW-1:0] : '0;
    assign token[bank]     = {mark, VariableW'(value)};

    logic unused_bits;
    assign unused_bits = ^{sent, stored, value};
  end

  assign prior_o = double_binary_i ? row[bank_q] : extrinsics_t'({bit_value[1], bit_value[0]});
  assign token_o = token[bank_q];
endmodule
