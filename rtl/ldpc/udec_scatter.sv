// A scatter: turns each update vector that passes into this ASIP's messages, adds them to what the
// gather kept, and writes back the posteriors and the compressed messages.
//
//   stage   UpdateStage - 1                    UpdateStage
//           read check inputs, ask the hub     add, and write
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
  typedef struct packed {
    logic   rewind;
    pass_t  pass;
    edges_t edges;
  } step_t;

  logic  valid, arrived;
  step_t delayed, reading, adding_q;

  assign valid = rewind_i || pass_i.begins || pass_i.beat;

  udec_ram_delay #(.Cycles(UpdateStage - 2), .Width($bits(step_t))) u_delay (
    .clk_i,
    .rst_ni,
    .valid_i(valid),
    .data_i ({rewind_i, pass_i, edges_i}),
    .valid_o(arrived),
    .data_o (delayed)
  );

  assign reading = arrived ? delayed : '0;

  always_ff @(posedge clk_i) adding_q <= rst_ni ? reading : '0;

  assign rewound_o        = reading.rewind;
  assign read_inputs_o    = reading.pass.checks[0];
  assign input_row_o      = row_of(reading.pass.round, reading.pass.run);
  assign ask_o            = reading.pass.checks[0];
  assign ask_run_o        = reading.pass.run;
  assign write_messages_o = adding_q.pass.checks[0];

  // ---------------------------------------------------------------- Add

  variables_t variables;

  for (genvar lane = 0; lane < LdpcLanes; lane++) begin : g_lane
    update_t             update;
    bank_t               holder;
    logic [NumBanks-1:0] negative;

    assign update = updates_i[lane*UpdateW+:UpdateW];
    assign holder = update.holder.slot == adding_q.pass.round && update.holder.node == node_i
                  ? update.holder.bank : bank_t'(NumBanks);

    assign messages_o[lane*MessagesW+:MessagesW] = {negative, holder, update.second, update.least};

    for (genvar bank = 0; bank < NumBanks; bank++) begin : g_bank
      localparam int Edge = bank * LdpcLanes + lane;

      check_input_t kept;
      posterior_t   posterior;

      assign kept           = inputs_i[Edge*CheckInputW+:CheckInputW];
      assign negative[bank] = update.negative ^ kept.lambda[LambdaW-1];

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

    if (adding_q.rewind) message_row_o <= '0;
    else if (write_messages_o) message_row_o <= message_row_o + 1'b1;
  end

  // ---------------------------------------------------------------- Write

  edge_mask_t                      checks;
  logic [NumBanks*ColumnSlotW-1:0] slots;

  for (genvar bank = 0; bank < NumBanks; bank++) begin : g_bank
    localparam int RunBits = LdpcLanes * VariableW;

    edge_t        given;
    logic         present_q;
    column_slot_t slot_q;

    assign given = adding_q.edges[bank*EdgeW+:EdgeW];

    always_ff @(posedge clk_i) begin
      if (adding_q.pass.begins) {present_q, slot_q} <= {given.present, given.slot};
    end

    assign checks[bank*LdpcLanes+:LdpcLanes]    = present_q ? adding_q.pass.checks : '0;
    assign slots[bank*ColumnSlotW+:ColumnSlotW] = slot_q;

    udec_run_writer u_writer (
      .clk_i,
      .lifting_i,
      .begin_i    (adding_q.pass.begins),
      .slot_i     (given.slot),
      .shift_i    (given.shift),
      .beat_i     (adding_q.pass.beat),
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

  assign trace_o = {checks, layer, adding_q.pass.run, pc, slots, messages_o, variables};
endmodule
