// udec_fifo: the level is exact, and each word leaves once, unchanged and in order.
module udec_proof_fifo
  import udec_proof_pkg::Depth;
  import udec_proof_pkg::Width;
(
  input logic             clk_i,
  input logic             rst_ni,
  input logic             push_i,
  input logic [Width-1:0] data_i,
  input logic             pop_i,
  input logic             skip_i
);
  logic [$clog2(Depth+1)-1:0] level;
  logic [Width-1:0]           data, followed;
  logic                       full, empty, first, due, was_full_q;

  udec_formal_reset u_reset (.clk_i, .rst_ni);

  udec_fifo #(.Depth(Depth), .Width(Width)) u_fifo (
    .clk_i,
    .rst_ni,
    .push_i,
    .data_i,
    .pop_i,
    .data_o (data),
    .level_o(level)
  );

  udec_formal_queue #(.Depth(Depth), .Width(Width)) u_queue (
    .clk_i,
    .rst_ni,
    .enters_i    (push_i),
    .word_i      (data_i),
    .skip_i,
    .leaves_i    (pop_i),
    .held_o      (),
    .first_o     (first),
    .due_o       (due),
    .word_o      (followed),
    .words_i     (u_fifo.words),
    .read_addr_i (u_fifo.read_addr_q),
    .write_addr_i(u_fifo.write_addr_q),
    .level_i     (level)
  );

  assign full  = int'(level) == Depth;
  assign empty = level == '0;

  always_ff @(posedge clk_i) was_full_q <= rst_ni && (was_full_q || full);

  always_comb begin
    if (rst_ni) begin
      if (full) no_push_while_full: assume (!push_i);
      if (empty) no_pop_while_empty: assume (!pop_i);

      if (first) shows_the_oldest_word: assert (data == followed);

      full_then_empty: cover (was_full_q && empty);
      push_as_the_word_leaves: cover (due && push_i);
    end
  end
endmodule
