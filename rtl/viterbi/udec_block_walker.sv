// Keeps the ASIP's place in its block. A `forward` becomes a symbol's beats, from a cycle after its
// issue. The first two of them each read a step.
//
// Erasures follow the block's last step, as many as the encoder has cells. They lead the best path
// to state 0, where every traceback begins. If the end is known, they are forced to stay there.
module udec_block_walker
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
  import udec_viterbi_pkg::*;
(
  input  logic          clk_i,
  input  logic          rst_ni,
  input  logic          new_frame_i,
  input  convolution_t  code_i,
  input  block_step_t   length_i,  // of a circular trellis
  input  block_t        block_i,

  input  opcodes_t      is_i,
  input  opcodes_t      issue_i,
  input  pc_t           pc_i,
  input  logic          fed_i,     // every beat has reached the kernels
  input  logic          idle_i,
  output report_t       report_o,

  output beat_op_t      op_o,
  output slot_read_t    read_o,    // with op_o, like the next two
  output logic          odd_o,     // the step lies in the slot's upper half
  output logic          forced_o,
  output logic          trace_o,   // a `backward`
  output offset_t       traced_o   // and its symbol, counted from the end of the warm-up
);
  logic     opened_q, turned_q, open, forward, turn, backward;
  offset_t  forward_q, backward_q, symbol_q, kept_q;
  beat_op_t op_q;

  assign open     = issue_i[OPCODE_OPEN];
  assign forward  = issue_i[OPCODE_FORWARD] && forward_q != '0;
  assign turn     = issue_i[OPCODE_TURN];
  assign backward = issue_i[OPCODE_BACKWARD] && backward_q != '0;

  // Each of these would let stale memory reach the output.
  assign report_o.out_of_turn = is_i[OPCODE_OPEN] && opened_q
                             || is_i[OPCODE_TURN] && (!opened_q || forward_q != '0 || turned_q)
                             || is_i[OPCODE_HALT] && (!turned_q || backward_q != '0);

  // A `turn` may issue once the last row will be written before the first can be read.
  assign report_o.blocked  = opcodes_t'({op_q.valid && !op_q.last}) << OPCODE_FORWARD
                           | opcodes_t'(!fed_i) << OPCODE_TURN;
  assign report_o.busy     = !idle_i;
  assign report_o.backward = backward_q;
  assign report_o.forward  = forward_q;

  assign {report_o.decided, report_o.satisfied, report_o.last_window, report_o.decoders} = '0;
  assign {report_o.windows, report_o.layers, report_o.rounds, report_o.passes}           = '0;
  assign {report_o.beats, report_o.slots, report_o.early}                                = '0;

  assign op_o     = op_q;
  assign traced_o = backward_q;

  offset_t symbols, erasures;
  logic    kept;

  assign symbols  = block_i.steps[OffsetW:1] + OffsetW'(block_i.steps[0]);
  assign erasures = OffsetW'(code_i.memory[3:1]) + OffsetW'(code_i.memory[0]);
  assign kept     = symbol_q >= block_i.warm_up;

  always_ff @(posedge clk_i) begin
    trace_o <= rst_ni && backward;

    if (open) {opened_q, forward_q} <= {1'b1, symbols + erasures};
    if (open) {symbol_q, kept_q} <= '0;
    if (turn) {turned_q, backward_q} <= {1'b1, kept_q};
    if (backward) backward_q <= backward_q - 1'b1;

    if (forward) begin
      forward_q <= forward_q - 1'b1;
      symbol_q  <= symbol_q + 1'b1;
      kept_q    <= kept_q + OffsetW'(kept);
      op_q      <= {1'b1, 4'd0, 1'b0, symbol_q == '0, kept, symbol_q, pc_i};
    end else if (op_q.valid) begin
      op_q.valid <= !op_q.last;
      op_q.beat  <= op_q.beat + 1'b1;
      op_q.last  <= op_q.beat == (is_deep(code_i.memory) ? 4'd14 : 4'd2);
    end

    if (new_frame_i) {opened_q, turned_q, forward_q, backward_q} <= '0;
    if (!rst_ni) op_q.valid <= 1'b0;
  end

  // ---------------------------------------------------------------- Steps

  block_step_t step_q, next_step, unread_q;
  logic [3:0]  unfilled_q;  // cells that still hold the encoder's first state
  logic        takes_step, dense;

  assign takes_step = op_q.valid && op_q.beat < 4'd2;
  assign dense      = is_dense(code_i.outputs);
  assign next_step  = step_q + 1'b1;
  assign read_o     = {takes_step && unread_q != '0, (RowW + 1)'(step_q >> dense)};
  assign odd_o      = dense && step_q[0];
  assign forced_o   = unfilled_q != '0 || unread_q == '0 && block_i.known_end;

  always_ff @(posedge clk_i) begin
    if (read_o.valid) begin
      step_q   <= code_i.circular && next_step == length_i ? '0 : next_step;
      unread_q <= unread_q - 1'b1;
    end
    if (takes_step && unfilled_q != '0) unfilled_q <= unfilled_q - 1'b1;
    if (open) begin
      {step_q, unread_q} <= {block_i.first_step, block_i.steps};
      unfilled_q         <= block_i.known_start ? code_i.memory : '0;
    end
  end

  logic unused_rest;
  assign unused_rest = ^{is_i, issue_i, code_i, block_i};
endmodule
