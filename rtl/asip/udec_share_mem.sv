// The part of the configuration that differs from ASIP to ASIP, for both frame buffers. The input
// stage walks the whole frame anyway, so each ASIP takes its length and its address seeds from the
// symbols that it is given, and the host sends nothing that depends on the ASIP.
module udec_share_mem
  import udec_build_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
  import udec_frame_pkg::*;
(
  input  logic         clk_i,
  input  node_t        node_i,
  input  logic         load_buffer_i,
  input  logic         forget_i,  // a new frame is about to load
  input  share_write_t write_i[LoadSymbols],
  input  logic         start_i,
  input  logic         next_buffer_i,
  output share_t       next_share_o,  // with start_i
  input  logic         buffer_i,      // from the cycle after it, like the rest
  output share_t       share_o,
  output seed_t        seed_o[2]  // for each component decoder
);
  // Of two symbols for this ASIP, the later says how far its share reaches.
  logic [LoadSymbols-1:0] hit, opens;
  share_t                 share_d[LoadSymbols];
  logic [2*SeedW-1:0]     seeds_d[LoadSymbols];

  for (genvar s = 0; s < LoadSymbols; s++) begin : g_symbol
    share_write_t write;
    share_t       share;
    logic         upper;

    assign write    = write_i[s];
    assign upper    = write.shuffled && node_i == write.block + node_t'(NumAsips / 2);
    assign hit[s]   = write.valid && (upper || node_i == write.block);
    assign opens[s] = hit[s] && write.offset == '0;

    assign share.active  = 1'b1;
    assign share.first   = write.block == '0;
    assign share.last    = write.last;
    assign share.upper   = upper;
    assign share.odd     = write.odd ^ write.offset[0];
    assign share.length  = write.offset + 1'b1;
    assign share.windows = write.windows;

    assign share_d[s] = share;
    assign seeds_d[s] = {write.seed_1, write.seed_0};
  end

  share_t             shares[2];
  logic [2*SeedW-1:0] seeds [2];

  always_ff @(posedge clk_i) begin
    if (forget_i || |hit) shares[load_buffer_i] <= |hit ? share_d[int'({|(hit >> 1)})] : '0;
    if (|opens) seeds[load_buffer_i] <= seeds_d[int'({|(opens >> 1)})];
    if (start_i) share_o <= next_share_o;
  end

  assign next_share_o           = shares[next_buffer_i];
  assign {seed_o[1], seed_o[0]} = seeds[buffer_i];
endmodule
