// Stages 1 to 3 of a gather: reads a run's posteriors, then its checks' last messages, and gives
// their differences. An edge that is absent has the largest posterior and a negative message, so it
// leaves its check as it was.
module udec_gather
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_ldpc_pkg::*;
(
  input  logic                          clk_i,
  input  logic                          rst_ni,
  input  lifting_t                      lifting_i,
  input  logic                          first_sweep_i,  // no check has sent a message yet

  input  logic                          rewind_i,       // stage 1, like the next five
  input  logic                          deciding_i,
  input  logic                          last_round_i,
  input  pass_t                         pass_i,
  input  logic                          scatter_begins_i,
  input  edges_t                        edges_i,        // of whichever pass begins

  output logic [NumBanks*PositionW-1:0] read_at_o,
  input  variables_t                    variables_i,

  output logic                          read_messages_o,  // stage 2, like the next three
  output message_row_t                  message_row_o,
  output logic                          resume_o,
  output run_t                          resume_run_o,

  input  run_messages_t                 messages_i,     // stage 3, like the rest
  output logic                          valid_o,
  output logic                          deciding_o,
  output logic                          last_round_o,
  output column_slot_t                  round_o,
  output run_t                          run_o,
  output variables_t                    variables_o,
  output check_inputs_t                 inputs_o
);
  localparam variable_t Absent = {2'b00, {(PosteriorW - 1) {1'b1}}};

  logic       beat2_q, has_messages_q;
  lane_mask_t checks2_q;

  logic         valid2, deciding2, last_round2;
  column_slot_t round2;

  udec_delay #(.Cycles(1), .Width(2 + ColumnSlotW + RunW)) u_label_delay (
    .clk_i,
    .rst_ni,
    .valid_i(pass_i.checks[0]),
    .data_i ({deciding_i, last_round_i, pass_i.round, pass_i.run}),
    .valid_o(valid2),
    .data_o ({deciding2, last_round2, round2, resume_run_o})
  );

  assign resume_o = valid2 && !deciding2 && round2 != '0;

  always_ff @(posedge clk_i) begin
    valid_o <= rst_ni && valid2;
    if (valid2) begin
      {deciding_o, last_round_o, round_o, run_o} <= {deciding2, last_round2, round2, resume_run_o};
    end
  end

  always_ff @(posedge clk_i) begin
    {beat2_q, checks2_q} <= rst_ni ? {pass_i.beat, pass_i.checks} : '0;
    read_messages_o      <= rst_ni && pass_i.checks[0] && !deciding_i && !first_sweep_i;
    has_messages_q       <= read_messages_o;

    if (rewind_i) message_row_o <= '0;
    else if (read_messages_o) message_row_o <= message_row_o + 1'b1;
  end

  run_messages_t heard;
  assign heard = has_messages_q ? messages_i : '0;

  for (genvar bank = 0; bank < NumBanks; bank++) begin : g_bank
    edge_t          given;
    run_variables_t variables;

    assign given = edges_i[bank*EdgeW+:EdgeW];

    udec_run_reader u_reader (
      .clk_i,
      .lifting_i,
      .begin_i    (pass_i.begins),
      .slot_i     (deciding_i ? pass_i.round : given.slot),
      .shift_i    (deciding_i ? '0 : given.shift),
      .beat_i     ({beat2_q, pass_i.beat}),
      .position_o (read_at_o[bank*PositionW+:PositionW]),
      .stored_i   (variables_i[bank*LdpcLanes*VariableW+:LdpcLanes*VariableW]),
      .variables_o(variables)
    );

    // Until this sweep writes a column, its signs are still the last iteration's decisions.
    logic [2**ColumnSlotW-1:0] written_q;
    logic [2:1]                present_q, was_written_q;
    run_variables_t            decided, variables_q;

    for (genvar lane = 0; lane < LdpcLanes; lane++) begin : g_lane
      variable_t fresh, variable;
      message_t  message;
      lambda_t   size, lambda;

      assign fresh = variables[lane*VariableW+:VariableW];
      assign decided[lane*VariableW+:VariableW] = !present_q[2] || !checks2_q[lane] ? Absent
        : {was_written_q[2] ? fresh.decision : fresh.posterior[PosteriorW-1], fresh.posterior};

      assign variable = variables_q[lane*VariableW+:VariableW];
      assign message  = message_of(heard[lane*MessagesW+:MessagesW], 2'(bank));
      assign size     = LambdaW'(message.size);
      assign lambda   = LambdaW'($signed(variable.posterior)) + (message.negative ? size : ~size)
                      + LambdaW'(!message.negative);

      assign inputs_o[(bank*LdpcLanes+lane)*CheckInputW+:CheckInputW] = {variable.decision, lambda};
    end

    always_ff @(posedge clk_i) begin
      if (rewind_i) written_q <= '0;
      else if (scatter_begins_i && given.present) written_q[given.slot] <= 1'b1;

      if (pass_i.begins) begin
        present_q[1]     <= deciding_i || given.present;
        was_written_q[1] <= written_q[deciding_i ? pass_i.round : given.slot];
      end
      if (pass_i.beat) {present_q[2], was_written_q[2]} <= {present_q[1], was_written_q[1]};
      if (checks2_q[0]) variables_q <= decided;
    end

    assign variables_o[bank*$bits(variables_q)+:$bits(variables_q)] = variables_q;
  end
endmodule
