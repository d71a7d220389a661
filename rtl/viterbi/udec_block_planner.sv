// Cuts a frame into blocks. For each part it tells every ASIP its block, one a cycle, and then says
// which steps the part needs.
module udec_block_planner
  import udec_build_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
  import udec_viterbi_pkg::*;
(
  input  logic         clk_i,
  input  convolution_t code_i,
  input  logic [19:0]  length_i,
  input  logic         restart_i,

  input  logic         plan_i,       // a part; never while one is being planned
  output block_write_t write_o,
  output logic         planned_o,
  output length_t      decided_o,    // from then until the next plan_i, like the next two
  output logic         continues_o,
  output frame_step_t  end_row_o,    // the first that the part does not need
  output frame_step_t  first_row_o   // of the next block to be planned
);
  function automatic frame_step_t row_of_step(input frame_step_t step, input logic dense);
    return dense ? step >> 2 : step >> 1;
  endfunction

  // ---------------------------------------------------------------- The block's start

  // Where its warm-up would begin. Round a circular trellis that takes a cycle for each lap.
  logic signed [21:0] from_q, length;
  frame_step_t        left_q, first;
  node_t              node_q;
  logic               dense, planning_q, early, beyond, takes;
  offset_t            decided;

  assign dense       = is_dense(code_i.outputs);
  assign length      = 22'(length_i);
  assign early       = from_q < 0;
  assign beyond      = from_q >= length;
  assign takes       = planning_q && !(code_i.circular && (early || beyond));
  assign first       = early || code_i.circular ? '0 : frame_step_t'(from_q);
  assign decided     = left_q < frame_step_t'(code_i.block) ? OffsetW'(left_q) : code_i.block;
  assign first_row_o = row_of_step(first, dense);
  assign continues_o = left_q != '0;

  logic        valid1_q, known_start_q;
  node_t       node1_q;
  frame_step_t first1_q;
  block_step_t first_step_q;
  logic [7:0]  warm_up_q;
  offset_t     decided_q;

  always_ff @(posedge clk_i) begin
    valid1_q <= takes && !restart_i;
    if (takes) begin
      {node1_q, first1_q, decided_q} <= {node_q, first, decided};
      known_start_q <= code_i.known_start && from_q <= 0;
      first_step_q  <= code_i.circular ? block_step_t'(from_q) : '0;
      warm_up_q     <= code_i.warm_up + (early ? 8'(from_q) : '0);

      from_q     <= from_q + 22'(decided);
      left_q     <= left_q - frame_step_t'(decided);
      node_q     <= node_q + 1'b1;
      planning_q <= int'(node_q) != NumAsips - 1;
    end else if (planning_q) begin
      from_q <= early ? from_q + length : from_q - length;
    end

    if (plan_i) {planning_q, node_q} <= {1'b1, node_t'(0)};
    if (restart_i) {planning_q, from_q, left_q} <= {1'b0, -22'(code_i.warm_up), 21'(length_i)};
  end

  // ---------------------------------------------------------------- Its end

  // By now left_q is what follows this block.
  frame_step_t rest, first2_q, end_q;
  logic        reaches_end, active_q, planned_q;
  block_step_t steps, steps_q;
  block_t      block;

  assign rest        = left_q + (code_i.zero_tail ? frame_step_t'(code_i.memory) : '0);
  assign reaches_end = !code_i.circular && rest <= frame_step_t'(code_i.depth);
  assign steps       = block_step_t'(warm_up_q) + block_step_t'(decided_q)
                     + block_step_t'({reaches_end ? 8'(rest) : code_i.depth});

  assign block.active      = decided_q != '0;
  assign block.known_start = known_start_q;
  assign block.known_end   = reaches_end && code_i.zero_tail;
  assign block.first_row   = PartRowW'(row_of_step(first1_q, dense));
  assign block.first_step  = first_step_q;
  assign block.steps       = steps;
  assign block.warm_up     = OffsetW'(warm_up_q[7:1]);
  assign block.decided     = (decided_q >> 1) + OffsetW'(decided_q[0]);

  always_ff @(posedge clk_i) begin
    if (valid1_q) begin
      write_o                       <= {1'b1, node1_q, block};
      {active_q, first2_q, steps_q} <= {block.active, first1_q, steps};
      decided_o                     <= decided_o + LengthW'(decided_q);
    end
    write_o.valid <= valid1_q && !restart_i;

    // Every ASIP holds the whole of a circular trellis.
    if (write_o.valid && active_q) begin
      end_q <= code_i.circular ? 21'(length_i) : first2_q + frame_step_t'(steps_q);
    end
    planned_q <= write_o.valid && int'(write_o.node) == NumAsips - 1 && !restart_i;

    if (plan_i) decided_o <= '0;
  end

  assign planned_o = planned_q;
  assign end_row_o = row_of_step(end_q + (dense ? 21'd3 : 21'd1), dense);

  logic unused_code;
  assign unused_code = ^code_i;

`ifndef SYNTHESIS
  bit restarted_q;

  always @(posedge clk_i) begin
    if (restart_i) restarted_q <= 1'b1;

    if (restarted_q && plan_i) assert (!planning_q && !valid1_q && !write_o.valid)
      else $fatal(1, "%m: a part is planned while another is");
  end
`endif
endmodule
