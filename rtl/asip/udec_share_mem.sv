// The part of the configuration that differs from ASIP to ASIP, for both frame buffers. The input
// stage walks the whole frame anyway, so each ASIP takes its length and its address seeds from the
// symbols that it is given, and the host sends nothing that depends on the ASIP.
module udec_share_mem
  import udec_build_pkg::*;
  import udec_pkg::*;
(
  input  logic         clk_i,
  input  node_t        node_i,
  input  logic         load_buffer_i,
  input  logic         forget_i,  // a new frame is about to load
  input  share_write_t write_i,
  input  logic         share_buffer_i,
  output share_t       share_o,
  input  logic         seed_buffer_i,
  output seed_t        seed_o[2]  // for each component decoder
);
  logic   upper, hit;
  share_t share_d;

  assign upper = write_i.shuffled && node_i == write_i.block + node_t'(NumAsips / 2);
  assign hit   = write_i.valid && (upper || node_i == write_i.block);

  assign share_d.active  = 1'b1;
  assign share_d.first   = write_i.block == '0;
  assign share_d.last    = write_i.last;
  assign share_d.upper   = upper;
  assign share_d.odd     = write_i.odd ^ write_i.offset[0];
  assign share_d.length  = write_i.offset + 1'b1;
  assign share_d.windows = write_i.windows;

  share_t                     shares[2];
  logic [2*$bits(seed_t)-1:0] seeds [2];

  always_ff @(posedge clk_i) begin
    if (forget_i || hit) shares[load_buffer_i] <= hit ? share_d : '0;
    if (hit && write_i.offset == '0) seeds[load_buffer_i] <= {write_i.seed_1, write_i.seed_0};
  end

  assign share_o                = shares[share_buffer_i];
  assign {seed_o[1], seed_o[0]} = seeds[seed_buffer_i];
endmodule
