// Hardware loops: the innermost lies at the top of a shifting stack. The fetch is told of a loop's
// end an instruction ahead, so going round costs no cycle. A loop of no passes is pushed too, and
// dropped in the bubble after it.
module udec_loop_stack
  import udec_format_pkg::*;
  import udec_pkg::*;
(
  input  logic    clk_i,
  input  logic    clear_i,
  input  logic    valid_i,    // there is an instruction at pc_i, and no bubble
  input  pc_t     pc_i,
  input  logic    stays_i,    // for another cycle
  input  logic    push_i,     // it opens a loop; never while full_o or at_end_o
  input  logic    skip_i,     // of no passes
  input  pc_t     last_i,
  input  offset_t passes_i,
  output logic    full_o,
  output logic    at_end_o,   // pc_i is the innermost loop's last instruction
  output logic    repeats_o,  // and its only one, with a pass left

  input  pc_t     next_pc_i,
  output logic    returns_o,  // that is the last of its loop, and another pass follows
  output pc_t     first_o
);
  typedef struct packed {
    pc_t     first;
    pc_t     last;
    offset_t passes;
  } loop_t;

  localparam int OuterW = (LoopDepth - 1) * $bits(loop_t);

  loop_t                inner_q, around;
  logic [OuterW-1:0]    outer_q;
  logic [LoopDepth-1:0] open_q;
  logic                 single_q;  // the innermost loop has one instruction, so no loop in it
  logic                 skipped_q, ends_pass, again, leaves;
  pc_t                  first;

  assign first     = pc_i + 1'b1;
  assign around    = outer_q[$bits(loop_t)-1:0];
  assign full_o    = open_q[LoopDepth-1];
  assign at_end_o  = open_q[0] && pc_i == inner_q.last;
  assign ends_pass = valid_i && at_end_o;
  assign again     = inner_q.passes[OffsetW-1:1] != '0;
  assign repeats_o = ends_pass && again && single_q;
  assign leaves    = skipped_q || ends_pass && !again;

  assign first_o   = leaves ? around.first : inner_q.first;
  assign returns_o = leaves ? open_q[1] && next_pc_i == around.last && around.passes > 1
                            : open_q[0] && next_pc_i == inner_q.last && again && !push_i;

  always_ff @(posedge clk_i) begin
    skipped_q <= skip_i;

    if (push_i) begin
      open_q              <= LoopDepth'({open_q, 1'b1});
      outer_q             <= OuterW'({outer_q, inner_q});
      {single_q, inner_q} <= {first == last_i, first, last_i, passes_i};
    end else if (leaves && !stays_i) begin
      {single_q, open_q}                           <= {1'b0, open_q >> 1};
      {outer_q[OuterW-$bits(loop_t)-1:0], inner_q} <= outer_q;
    end else if (ends_pass && !stays_i) begin
      inner_q.passes <= inner_q.passes - 1'b1;
    end
    if (clear_i) open_q <= '0;
  end
endmodule
