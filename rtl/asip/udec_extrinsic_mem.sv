// A-priori values: a bank for each plane of the network, so that a packet never waits at its
// destination. A binary symbol has a bit in each bank; a couple lies whole in one of them.
//
// There is no time to clear between frames, so there are two buffers, and loading a row of channel
// LLRs clears the same row here. A symbol's values follow the read by one cycle.
module udec_extrinsic_mem
  import udec_build_pkg::*;
  import udec_pkg::*;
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
  output extrinsics_t          read_data_o
);
  logic        half_q, bank_q;
  extrinsics_t row[NumPlanes];
  extrinsic_t  bit_value[NumPlanes];

  always_ff @(posedge clk_i) if (read_i) {half_q, bank_q} <= {read_slot_i.half, read_bank_i};

  for (genvar bank = 0; bank < NumPlanes; bank++) begin : g_bank
    slot_t                    slot;
    extrinsics_t              sent, data, stored[2];
    logic [NumExtrinsics-1:0] lanes;

    assign slot  = write_slot_i[bank];
    assign sent  = write_data_i[bank];
    assign data  = double_binary_i ? sent : {NumExtrinsics{sent[ExtrinsicW-1:0]}};
    assign lanes = !write_i[bank] ? '0 : double_binary_i ? '1 : NumExtrinsics'(1) << slot.half;

    for (genvar buffer = 0; buffer < 2; buffer++) begin : g_buffer
      logic clear;
      assign clear = clear_i && load_buffer_i == 1'(buffer);

      udec_ram #(.Depth(SymbolRows), .Width($bits(extrinsics_t)), .Lanes(NumExtrinsics)) u_ram (
        .clk_i,
        .write_i     (clear ? '1 : buffer_i == 1'(buffer) ? lanes : '0),
        .write_addr_i(clear ? clear_row_i : slot.row),
        .write_data_i(clear ? '0 : data),
        .read_i      (read_i && buffer_i == 1'(buffer)),
        .read_addr_i (read_slot_i.row),
        .read_data_o (stored[buffer])
      );
    end

    assign row[bank]       = stored[buffer_i];
    assign bit_value[bank] = half_q ? row[bank][ExtrinsicW+:ExtrinsicW] : row[bank][0+:ExtrinsicW];
  end

  assign read_data_o = double_binary_i ? row[bank_q] : extrinsics_t'({bit_value[1], bit_value[0]});
endmodule
