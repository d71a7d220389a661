// Keeps the ASIP's place in its sub-block, and turns each instruction into an op with addresses,
// a cycle after its issue. A window is opened, walked backward, turned, and walked forward.
//
// Some steps take several cycles. The instruction is then held while the earlier ones go ahead.
module udec_walker
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
(
  input  logic     clk_i,
  input  logic     rst_ni,
  input  logic     start_i,
  input  share_t   next_share_i,  // with start_i, a cycle ahead of the next three
  input  share_t   share_i,
  input  shape_t   shape_i,
  input  offset_t  window_i,
  input  logic     last_iteration_i,

  input  opcodes_t is_i,
  input  opcodes_t issue_i,
  input  pc_t      pc_i,
  input  logic     enable_i,      // the ASIPs' clock enable
  input  logic     can_send_i,
  output report_t  report_o,
  output op_t      op_o
);
  localparam opcodes_t Pairs = opcodes_t'(1 << OPCODE_BOTH | 1 << OPCODE_WALK);
  localparam opcodes_t Reads = opcodes_t'(1 << OPCODE_BACKWARD) | Pairs;
  localparam opcodes_t Sends = opcodes_t'(1 << OPCODE_FORWARD) | Pairs;

  offset_t            backward_steps_q, forward_steps_q, unturned_q;
  logic               decoder_q;
  offset_t            unopened_q;  // symbols beyond the windows opened so far
  offset_t            opened_q;    // symbols in them
  logic [WindowW-1:0] window_q;    // the open window, or the next to open
  logic               is_open_q;
  offset_t            open_length_q;
  logic [1:0]         tail_left_q;
  offset_t            backward_offset_q, forward_offset_q;
  logic [EntryW-2:0]  forward_entry_q;
  logic               bank_q;      // of the window buffer, for the backward pass
  logic               decided_q;   // decoder 1 has reached the sub-block's end

  logic shuffled, rewind, open, turn, backward, forward, decoder_d, decided, held, early;

  assign shuffled = shape_i.shuffled;
  assign rewind   = start_i || issue_i[OPCODE_REWIND] || issue_i[OPCODE_SWITCH];
  assign open     = issue_i[OPCODE_OPEN];
  assign turn     = issue_i[OPCODE_TURN];
  assign backward = |(issue_i & Reads) && backward_steps_q != '0;
  assign forward  = |(issue_i & Sends) && forward_steps_q != '0;

  assign decoder_d = start_i ? next_share_i.upper
                             : decoder_q ^ (issue_i[OPCODE_SWITCH] && !shuffled);
  assign decided   = decided_q || shuffled && !share_i.upper;

  // Each of these would let stale memory reach the output.
  assign report_o.out_of_turn =
         is_i[OPCODE_OPEN] && is_open_q
      || is_i[OPCODE_TURN] && !(is_open_q && backward_steps_q == '0 && forward_steps_q == '0)
      || is_i[OPCODE_HALT] && !decided;

  assign report_o.blocked     = (can_send_i ? '0 : Sends) | (enable_i && !held ? '0 : Reads | Sends)
                              | opcodes_t'(early) << OPCODE_TURN;
  assign report_o.decided     = decided;
  assign report_o.last_window = unturned_q == '0 && (shuffled || decoder_q);
  assign report_o.decoders    = shuffled ? 2'd1 : 2'd2;
  assign report_o.windows     = share_i.windows;
  assign report_o.backward    = backward_steps_q;
  assign report_o.forward     = forward_steps_q;

  // The sender counts the steps that are under way.
  assign {report_o.busy, report_o.satisfied, report_o.layers, report_o.rounds} = '0;
  assign {report_o.passes, report_o.beats, report_o.slots, report_o.early}     = '0;

  logic unused_rest;
  assign unused_rest = ^{is_i, next_share_i, share_i, shape_i};

  // In mode 2 the alpha kernel works on the extrinsics in the cycle after each of its steps.
  logic wants_backward, wants_forward, fetched_q, led_q, fetch, rests, needs_lead, lead;

  assign wants_backward = |(is_i & Reads) && backward_steps_q != '0;
  assign wants_forward  = |(is_i & Sends) && forward_steps_q != '0;

  assign fetch      = shape_i.many_parities && wants_backward && !fetched_q;
  assign rests      = KernelMode == 2 && wants_forward && (op_o.forward || op_o.lead_forward);
  assign needs_lead = shape_i.memory == 3'd4 && (wants_backward || wants_forward) && !led_q;
  assign lead       = needs_lead && !fetch && !rests;
  assign held       = fetch || rests || needs_lead;

  always_ff @(posedge clk_i) begin
    {fetched_q, led_q} <= start_i || backward || forward ? '0 : {fetched_q, led_q} | {fetch, lead};
  end

  // The window that `open` would take.
  logic       reaches_end, straddles_q;
  offset_t    next_length;
  logic [1:0] tail, next_tail;

  assign reaches_end = unopened_q <= window_i;
  assign next_length = reaches_end ? unopened_q : window_i;
  assign tail        = !shape_i.double_binary && reaches_end && unopened_q != '0
                     ? 2'(3'(shape_i.memory + 3'(!shape_i.odd_length)) >> 1) : '0;
  assign next_tail   = share_i.last ? tail : '0;

  // On a crossbar packets collide once the ASIPs are out of step, so all wait for the last's tail.
  if (Degree == 0) begin : g_in_step
    logic       is_longer;  // this window's backward pass, there, than the forward one beside it
    logic [1:0] ahead_q;

    assign is_longer = !share_i.last && !shuffled && unopened_q >= forward_steps_q;
    assign early     = ahead_q != '0;

    always_ff @(posedge clk_i) begin
      if (rewind) ahead_q <= '0;
      else if (open) ahead_q <= is_longer ? tail : '0;
      else if (early && is_i[OPCODE_TURN]) ahead_q <= ahead_q - 1'b1;
    end
  end else begin : g_at_will
    assign early = 1'b0;
  end

  always_ff @(posedge clk_i) begin
    if (rewind) begin
      decoder_q        <= decoder_d;
      unopened_q       <= start_i ? next_share_i.length : share_i.length;
      unturned_q       <= start_i ? next_share_i.windows : share_i.windows;
      opened_q         <= '0;
      window_q         <= '0;
      is_open_q        <= 1'b0;
      backward_steps_q <= '0;
      forward_steps_q  <= '0;
      forward_offset_q <= '0;
      bank_q           <= 1'b0;
    end
    if (open) begin
      unopened_q        <= unopened_q - next_length;
      opened_q          <= opened_q + next_length;
      is_open_q         <= 1'b1;
      open_length_q     <= next_length;
      tail_left_q       <= next_tail;
      straddles_q       <= 1'b0;
      backward_steps_q  <= next_length + offset_t'(next_tail);
      backward_offset_q <= opened_q + next_length - 1'b1;
    end
    if (backward) begin
      backward_steps_q <= backward_steps_q - 1'b1;
      straddles_q      <= shape_i.odd_length && tail_left_q != '0;
      if (tail_left_q != '0) tail_left_q <= tail_left_q - 1'b1;
      else backward_offset_q <= backward_offset_q - 1'b1;
    end
    if (turn) begin
      window_q        <= window_q + 1'b1;
      is_open_q       <= 1'b0;
      forward_steps_q <= open_length_q;
      forward_entry_q <= '0;
      bank_q          <= !bank_q;
      if (unturned_q != '0) unturned_q <= unturned_q - 1'b1;
    end
    if (forward) begin
      forward_steps_q  <= forward_steps_q - 1'b1;
      forward_offset_q <= forward_offset_q + 1'b1;
      forward_entry_q  <= forward_entry_q + 1'b1;
      if (decoder_q && forward_offset_q + 1'b1 == share_i.length) decided_q <= 1'b1;
    end
    if (start_i) decided_q <= 1'b0;
  end

  // Boundary w holds beta at the start of window w: `open` reads the next, `turn` writes its own.
  logic [WindowW-1:0] boundary;
  op_t                op_d;

  assign boundary = window_q + WindowW'(is_i[OPCODE_OPEN]);

  assign op_d.clear           = start_i;
  assign op_d.rewind          = rewind;
  assign op_d.open            = open && unopened_q != '0;
  assign op_d.turn            = turn && open_length_q != '0;
  assign op_d.exchange        = issue_i[OPCODE_EXCHANGE];
  assign op_d.backward        = backward;
  assign op_d.tail            = tail_left_q != '0;
  assign op_d.forward         = forward;
  assign op_d.fetch           = fetch;
  assign op_d.lead_backward   = lead && wants_backward;
  assign op_d.lead_forward    = lead && wants_forward;
  assign op_d.decoder         = decoder_d;
  assign op_d.first_window    = window_q == '0;
  assign op_d.last_window     = reaches_end;
  assign op_d.boundary        = shuffled ? boundary : {boundary[WindowW-2:0], decoder_q};
  assign op_d.tail_end        = tail_left_q == 2'd2;
  assign op_d.straddle        = straddles_q;
  assign op_d.last_use        = last_iteration_i;
  assign op_d.backward_offset = backward_offset_q;
  assign op_d.backward_entry  = {bank_q, (EntryW - 1)'(backward_steps_q - 1'b1)};
  assign op_d.forward_offset  = forward_offset_q;
  assign op_d.forward_entry   = {!bank_q, forward_entry_q};
  assign op_d.pc              = pc_i;

  always_ff @(posedge clk_i) op_o <= rst_ni && (|issue_i || start_i || fetch || lead) ? op_d : '0;
endmodule
