// Counts through a frame's symbols in natural order, and says where the next LoadSymbols lie.
module udec_symbol_cursor
  import udec_pkg::*;
  import udec_frame_pkg::*;
(
  input  logic                   clk_i,
  input  index_t                 symbols_i,
  input  offset_t                sub_block_i,
  input  offset_t                window_i,
  input  logic                   restart_i,
  input  logic [LoadSymbols-1:0] advance_i,  // past these
  output spot_t                  spot_o[LoadSymbols],
  output logic                   past_o      // beyond the frame's last symbol
);
  typedef struct packed {
    index_t  index;
    node_t   block;
    offset_t offset;
    offset_t windows;      // opened before this symbol
    offset_t window_left;
  } count_t;

  count_t count_q;

  for (genvar s = 0; s < LoadSymbols; s++) begin : g_symbol
    count_t now, next;
    logic   last, ends_block, opens_window;

    // {past the end, count}, once this symbol and those before it have had their turn
    logic [$bits(count_t):0] before_it, after_it;

    if (s == 0) begin : g_first
      assign {now, before_it} = {count_q, past_o, count_q};
    end else begin : g_later
      assign {now, before_it} = {g_symbol[s-1].next, g_symbol[s-1].after_it};
    end

    // No sub-block is longer than the first, so its windows are the count for all.
    assign last         = now.index + 1'b1 == symbols_i;
    assign ends_block   = now.offset + 1'b1 == sub_block_i;
    assign opens_window = now.block == '0 && now.window_left == '0;

    assign next = {index_t'(now.index + 1'b1),
                   node_t'(now.block + NodeW'(ends_block)),
                   ends_block ? offset_t'(0) : offset_t'(now.offset + 1'b1),
                   offset_t'(now.windows + OffsetW'(opens_window)),
                   offset_t'((opens_window ? window_i : now.window_left) - 1'b1)};

    assign spot_o[s] = {now.index, now.block, now.offset, next.windows, last};
    assign after_it  = advance_i[s] ? {last, next} : before_it;
  end

  always_ff @(posedge clk_i) {past_o, count_q} <= restart_i ? '0 : g_symbol[LoadSymbols-1].after_it;
endmodule
