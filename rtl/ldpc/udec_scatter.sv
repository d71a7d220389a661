// A scatter: turns each update vector that passes into this ASIP's messages, adds them to what the
// gather kept, and writes back the posteriors and the compressed messages.
//
//   stage   UpdateStage - 2      UpdateStage - 1    UpdateStage
//           read check inputs    ask the hub        add, and write
module udec_scatter
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_ldpc_pkg::*;
(
  input  logic                          clk_i,
  input  logic                          rst_ni,
  input  node_t                         node_i,
  input  lifting_t                      lifting_i,

  input  logic                          rewind_i,  // stage 1, like the next four
  input  pass_t                         pass_i,
  input  edges_t                        edges_i,
  input  round_t                        layer_i,
  input  pc_t                           pc_i,

  output logic                          rewound_o,
  output logic                          read_inputs_o,
  output column_row_t                   input_row_o,
  input  check_inputs_t                 inputs_i,
  output logic                          ask_o,
  output run_t                          ask_run_o,
  input  logic [LdpcLanes*UpdateW-1:0]  updates_i,
  output logic [LdpcLanes*UpdateW-1:0]  updates_o,

  output edge_mask_t                    write_o,
  output logic [NumBanks*PositionW-1:0] write_at_o,
  output variables_t                    variables_o,
  output logic                          write_messages_o,
  output message_row_t                  message_row_o,
  output run_messages_t                 messages_o,
  output layer_trace_t                  trace_o
);
  logic          valid, arrived, rewinds, rewind_q;
  pass_t         delayed, reading, asking_q, adding_q;
  edges_t        edges, edges_q;
  check_inputs_t inputs_q;

  assign valid = rewind_i || pass_i.begins || pass_i.beat;

  udec_ram_delay #(.Cycles(UpdateStage - 3), .Width(1 + $bits(pass_t) + $bits(edges_t))) u_delay (
    .clk_i,
    .rst_ni,
    .valid_i(valid),
    .data_i ({rewind_i, pass_i, edges_i}),
    .valid_o(arrived),
    .data_o ({rewinds, delayed, edges})
  );

  assign reading = arrived ? delayed : '0;

  always_ff @(posedge clk_i) begin
    {adding_q, asking_q}  <= rst_ni ? {asking_q, reading} : '0;
    {rewind_q, rewound_o} <= rst_ni ? {rewound_o, arrived && rewinds} : '0;

    if (reading.begins) edges_q <= edges;

    // A RAM's word comes too late for the adders, the rotators and another RAM in the same cycle.
    if (ask_o) inputs_q <= inputs_i;
  end

  assign read_inputs_o    = reading.checks[0];
  assign input_row_o      = row_of(reading.round, reading.run);
  assign ask_o            = asking_q.checks[0];
  assign ask_run_o        = asking_q.run;
  assign write_messages_o = adding_q.checks[0];

  // ---------------------------------------------------------------- Add

  variables_t          variables;
  logic [NumBanks-1:0] present_q;

  for (genvar lane = 0; lane < LdpcLanes; lane++) begin : g_lane
    update_t             update;
    bank_t               holder;
    logic [NumBanks-1:0] negative;

    assign update = updates_i[lane*UpdateW+:UpdateW];
    assign holder = update.holder.slot == adding_q.round && update.holder.node == node_i
                  ? update.holder.bank : bank_t'(NumBanks);

    assign messages_o[lane*MessagesW+:MessagesW] = {negative, holder, update.second, update.least};

    for (genvar bank = 0; bank < NumBanks; bank++) begin : g_bank
      localparam int Edge = bank * LdpcLanes + lane;

      check_input_t kept;
      posterior_t   posterior;

      assign kept           = inputs_q[Edge*CheckInputW+:CheckInputW];
      assign negative[bank] = !present_q[bank] || update.negative ^ kept.lambda[LambdaW-1];

      udec_posterior_adder u_adder (
        .lambda_i   (kept.lambda),
        .negative_i (negative[bank]),
        .size_i     (holder == bank_t'(bank) ? update.second : update.least),
        .posterior_o(posterior)
      );

      assign variables[Edge*VariableW+:VariableW] = {kept.decision, posterior};
    end
  end

  always_ff @(posedge clk_i) begin
    if (write_messages_o) updates_o <= updates_i;

    if (rewind_q) message_row_o <= '0;
    else if (write_messages_o) message_row_o <= message_row_o + 1'b1;
  end

  // ---------------------------------------------------------------- Write

  edge_mask_t                      checks;
  logic [NumBanks*ColumnSlotW-1:0] slots;

  for (genvar bank = 0; bank < NumBanks; bank++) begin : g_bank
    localparam int RunBits = LdpcLanes * VariableW;

    edge_t        given;
    column_slot_t slot_q;

    assign given = edges_q[bank*EdgeW+:EdgeW];

    always_ff @(posedge clk_i) begin
      if (adding_q.begins) {present_q[bank], slot_q} <= {given.present, given.slot};
    end

    assign checks[bank*LdpcLanes+:LdpcLanes]    = present_q[bank] ? adding_q.checks : '0;
    assign slots[bank*ColumnSlotW+:ColumnSlotW] = slot_q;

    udec_run_writer u_writer (
      .clk_i,
      .lifting_i,
      .begin_i    (adding_q.begins),
      .slot_i     (given.slot),
      .shift_i    (given.shift),
      .beat_i     (adding_q.beat),
      .valid_i    (checks[bank*LdpcLanes+:LdpcLanes]),
      .variables_i(variables[bank*RunBits+:RunBits]),
      .position_o (write_at_o[bank*PositionW+:PositionW]),
      .write_o    (write_o[bank*LdpcLanes+:LdpcLanes]),
      .variables_o(variables_o[bank*RunBits+:RunBits])
    );
  end

  // Only monitors read these; synthesis drops them.
  logic   unused_valid;
  round_t layer;
  pc_t    pc;

  udec_delay #(.Cycles(UpdateStage - 1), .Width(RoundW + $bits(pc_t))) u_label_delay (
    .clk_i,
    .rst_ni,
    .valid_i(valid),
    .data_i ({layer_i, pc_i}),
    .valid_o(unused_valid),
    .data_o ({layer, pc})
  );

  assign trace_o = {checks, layer, adding_q.run, pc, slots, messages_o, variables};
endmodule
