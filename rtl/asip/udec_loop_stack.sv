// Hardware loops: the innermost lies at the top of a shifting stack, so that only one end address
// is ever compared. A loop of no passes is pushed too, and dropped in the bubble after it.
module udec_loop_stack
  import udec_format_pkg::*;
  import udec_pkg::*;
(
  input  logic    clk_i,
  input  logic    clear_i,
  input  pc_t     pc_i,
  input  logic    issue_i,   // the instruction at pc_i is leaving
  input  logic    push_i,    // and it opens a loop; never while full_o or at_end_o
  input  logic    skip_i,    // of no passes
  input  pc_t     last_i,
  input  offset_t passes_i,
  output logic    full_o,
  output logic    at_end_o,  // pc_i is the innermost loop's last instruction
  output logic    again_o,   // and another pass follows, from first_o
  output logic    single_o,  // which is also its last
  output pc_t     first_o
);
  typedef struct packed {
    logic    single;
    pc_t     first;
    pc_t     last;
    offset_t passes;
  } loop_t;

  localparam int OuterW = (LoopDepth - 1) * $bits(loop_t);

  loop_t                inner_q;
  logic [OuterW-1:0]    outer_q;
  logic [LoopDepth-1:0] open_q;
  logic                 skipped_q, pop;
  pc_t                  first;

  assign first    = pc_i + 1'b1;
  assign full_o   = open_q[LoopDepth-1];
  assign at_end_o = open_q[0] && pc_i == inner_q.last;
  assign again_o  = at_end_o && inner_q.passes[OffsetW-1:1] != '0;
  assign single_o = inner_q.single;
  assign first_o  = inner_q.first;
  assign pop      = skipped_q || issue_i && at_end_o && !again_o;

  always_ff @(posedge clk_i) begin
    skipped_q <= skip_i;

    if (push_i) begin
      open_q  <= LoopDepth'({open_q, 1'b1});
      outer_q <= OuterW'({outer_q, inner_q});
      inner_q <= {first == last_i, first, last_i, passes_i};
    end else if (pop) begin
      open_q             <= open_q >> 1;
      {outer_q, inner_q} <= {outer_q, inner_q} >> $bits(loop_t);
    end else if (issue_i && at_end_o) begin
      inner_q.passes <= inner_q.passes - 1'b1;
    end
    if (clear_i) open_q <= '0;
  end
endmodule
