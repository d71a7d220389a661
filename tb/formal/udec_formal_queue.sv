// Tracks the words that pass through one udec_fifo, and says where in its storage they must lie.
// The harness compares word_o with what its block sends out while due_o.
module udec_formal_queue #(
  parameter  int Depth  = 2,
  parameter  int Width  = 8,
  localparam int AddrW  = $clog2(Depth),
  localparam int LevelW = $clog2(Depth + 1)
) (
  input  logic              clk_i,
  input  logic              rst_ni,
  input  logic              enters_i,
  input  logic [Width-1:0]  word_i,
  input  logic              skip_i,   // do not follow this word
  input  logic              leaves_i,
  output logic [LevelW:0]   held_o,
  output logic              first_o,  // the followed word is the oldest
  output logic              due_o,    // and is leaving
  output logic [Width-1:0]  word_o,

  // From inside the FIFO.
  input  logic [Width-1:0]  words_i[Depth],
  input  logic [AddrW-1:0]  read_addr_i,
  input  logic [AddrW-1:0]  write_addr_i,
  input  logic [LevelW-1:0] level_i
);
  typedef logic [LevelW:0] count_t;

  logic   following;
  count_t ahead;

  udec_formal_tracker #(.Capacity(Depth), .Width(Width)) u_tracker (
    .clk_i,
    .rst_ni,
    .entering_i (count_t'(enters_i)),
    .items_i    (word_i),
    .pick_i     (skip_i),
    .leaving_i  (count_t'(leaves_i)),
    .held_o,
    .following_o(following),
    .item_o     (word_o),
    .ahead_o    (ahead),
    .due_o
  );

  assign first_o = following && ahead == '0;

  function automatic logic [AddrW-1:0] after(input logic [AddrW-1:0] addr, input count_t words);
    count_t sum;
    sum = count_t'(addr) + words;
    return AddrW'(sum < count_t'(Depth) ? sum : sum - count_t'(Depth));
  endfunction

  always_comb begin
    if (rst_ni) begin
      level_is_exact: assert (count_t'(level_i) == held_o);
      lemma_read_addr: assert (int'(read_addr_i) < Depth);
      lemma_write_addr: assert (write_addr_i == after(read_addr_i, held_o));
      if (following) lemma_word_is_stored: assert (words_i[after(read_addr_i, ahead)] == word_o);
    end
  end
endmodule
