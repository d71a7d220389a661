// Channel LLRs: two frame buffers of narrow RAMs, one loading while the other is decoded.
// A row has a lane for each field of its two symbols. Every lane has its own write address, so the
// input stage can store a symbol in natural and in interleaved order at once.
// A symbol's fields follow the read by one cycle.
module udec_channel_mem
  import udec_build_pkg::*;
  import udec_pkg::*;
(
  input  logic           clk_i,
  input  node_t          node_i,
  input  logic           load_buffer_i,
  input  channel_write_t write_i[2*NumFields],  // decoder 0's fields, then decoder 1's
  input  logic           buffer_i,
  input  logic           read_i,
  input  slot_t          slot_i,
  output channel_t       llr_o[NumFields]
);
  logic half_q;
  always_ff @(posedge clk_i) if (read_i) half_q <= slot_i.half;

  for (genvar field = 0; field < NumFields; field++) begin : g_field
    channel_write_t natural, interleaved;
    channel_t       stored[4];  // by {buffer, half}

    assign natural     = write_i[field];
    assign interleaved = write_i[NumFields+field];

    for (genvar half = 0; half < 2; half++) begin : g_half
      logic natural_hit, interleaved_hit;  // never both, as slot_of and node_of show

      assign natural_hit = natural.valid && natural.node == node_i && natural.slot.half == 1'(half);
      assign interleaved_hit = interleaved.valid && interleaved.node == node_i
                            && interleaved.slot.half == 1'(half);

      for (genvar buffer = 0; buffer < 2; buffer++) begin : g_buffer
        udec_ram #(.Depth(SymbolRows), .Width(ChannelW)) u_ram (
          .clk_i,
          .write_i     ((natural_hit || interleaved_hit) && load_buffer_i == 1'(buffer)),
          .write_addr_i(natural_hit ? natural.slot.row : interleaved.slot.row),
          .write_data_i(natural_hit ? natural.llr : interleaved.llr),
          .read_i      (read_i && buffer_i == 1'(buffer) && slot_i.half == 1'(half)),
          .read_addr_i (slot_i.row),
          .read_data_o (stored[2*buffer+half])
        );
      end
    end

    assign llr_o[field] = stored[{buffer_i, half_q}];
  end
endmodule
