// All that an ASIP adds for LDPC: addresses, adders and the ring's registers. It borrows the turbo
// mode's memories and D-ACS units. Like the trellis pipeline, it never stalls after issue.
//
//   walker -> gather -> min finder -> ring -> scatter
module udec_layer_unit
  import udec_build_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
  import udec_ldpc_pkg::*;
(
  input  logic             clk_i,
  input  logic             rst_ni,
  input  node_t            node_i,

  input  config_write_t    config_write_i,
  input  logic             new_frame_i,
  input  lifting_t         next_lifting_i,  // with new_frame_i, a cycle ahead of the next five
  input  logic             buffer_i,
  input  lifting_t         lifting_i,
  input  logic [7:0]       layers_i,
  input  rule_t            rule_i,
  input  logic             soft_i,

  input  opcodes_t         is_i,
  input  opcodes_t         issue_i,
  input  pc_t              pc_i,
  output report_t          report_o,
  output logic             deciding_o,
  output slot_mask_t       decided_o,

  input  link_t            link_i,
  output link_t            link_o,
  output hub_request_t     hub_request_o,

  output variable_access_t variable_access_o,  // channel memory
  input  variables_t       variables_i,
  output message_access_t  message_access_o,   // extrinsic memory
  input  run_messages_t    messages_i,
  output input_access_t    input_access_o,     // window buffer
  input  check_inputs_t    inputs_i,
  output decision_access_t decision_access_o,
  output contests_t        alpha_contests_o,
  input  winners_t         alpha_winners_i,
  output contests_t        beta_contests_o,
  input  winners_t         beta_winners_i,

  output layer_trace_t     trace_o
);
  logic give_up_q, start_q, unsatisfied_q, checking_q, holds_q;

  always_ff @(posedge clk_i) begin
    {start_q, unsatisfied_q} <= {rst_ni && link_i.start, link_i.unsatisfied};
    {checking_q, holds_q}    <= {link_i.checking, link_i.holds};
    give_up_q                <= link_i.give_up;
  end

  assign link_o.give_up     = give_up_q;
  assign link_o.start       = start_q;
  assign link_o.unsatisfied = unsatisfied_q;
  assign link_o.checking    = checking_q;
  assign link_o.holds       = holds_q;

  // ---------------------------------------------------------------- Stage 0: issue

  logic      read_layer, read_round, first_sweep;
  round_t    layer, round;
  rounds_t   rounds;
  run_t      head_start;
  edges_t    edges;
  layer_op_t op;

  udec_matrix_mem u_matrix_mem (
    .clk_i,
    .write_i     (config_write_i),
    .buffer_i,
    .read_layer_i(read_layer),
    .layer_i     (layer),
    .rounds_o    (rounds),
    .head_start_o(head_start),
    .read_round_i(read_round),
    .round_i     (round),
    .edges_o     (edges)
  );

  udec_layer_walker u_walker (
    .clk_i,
    .rst_ni,
    .new_frame_i,
    .next_lifting_i,
    .start_i      (link_i.start),
    .layers_i,
    .rule_i,
    .soft_i,
    .unsatisfied_i(link_i.unsatisfied),
    .is_i,
    .issue_i,
    .pc_i,
    .report_o,
    .first_sweep_o(first_sweep),
    .decided_o,
    .read_layer_o (read_layer),
    .layer_o      (layer),
    .rounds_i     (rounds),
    .head_start_i (head_start),
    .read_round_o (read_round),
    .round_o      (round),
    .op_o         (op)
  );

  assign deciding_o = op.deciding && op.gather.beat;

  // ---------------------------------------------------------------- Gather

  logic          gathered, deciding, last_round, checking;
  column_slot_t  gathered_round;
  run_t          gathered_run;
  variables_t    variables;
  check_inputs_t inputs;

  logic [NumEdges*SoftW-1:0] decisions;

  udec_gather u_gather (
    .clk_i,
    .rst_ni,
    .lifting_i,
    .first_sweep_i   (first_sweep),
    .rewind_i        (op.rewind),
    .deciding_i      (op.deciding),
    .last_round_i    (op.last_round),
    .pass_i          (op.gather),
    .scatter_begins_i(op.scatter.begins),
    .edges_i         (edges),
    .read_at_o       (variable_access_o.read_at),
    .variables_i,
    .read_messages_o (message_access_o.read),
    .message_row_o   (message_access_o.read_row),
    .messages_i,
    .resume_o        (hub_request_o.resume),
    .resume_run_o    (hub_request_o.resume_run),
    .valid_o         (gathered),
    .deciding_o      (deciding),
    .last_round_o    (last_round),
    .round_o         (gathered_round),
    .run_o           (gathered_run),
    .variables_o     (variables),
    .inputs_o        (inputs)
  );

  assign checking                 = gathered && !deciding;
  assign variable_access_o.read   = op.gather.beat;
  assign input_access_o.write     = checking;
  assign input_access_o.write_row = row_of(gathered_round, gathered_run);
  assign input_access_o.data      = inputs;
  assign decision_access_o.write  = gathered && deciding;
  assign decision_access_o.row    = row_of(gathered_round, gathered_run);
  assign decision_access_o.data   = decisions;
  assign hub_request_o.rewind     = op.rewind;

  for (genvar i = 0; i < NumEdges; i++) begin : g_decision
    variable_t variable;
    soft_t     value;

    // After a discarded sweep only the kept decision is right.
    assign variable                  = variables[i*VariableW+:VariableW];
    assign decisions[i*SoftW+:SoftW] = {variable.decision, value[SoftW-2:0]};

    if (PosteriorW > SoftW) begin : g_clip
      udec_soft_clip #(.Width(PosteriorW)) u_clip (.value_i(variable.posterior), .soft_o(value));
    end else begin : g_fits
      assign value = SoftW'($signed(variable.posterior));
    end

    logic unused_sign;
    assign unused_sign = value[SoftW-1];
  end

  udec_min_finder u_min_finder (
    .clk_i,
    .rst_ni,
    .node_i,
    .valid_i     (checking),
    .last_round_i(last_round),
    .round_i     (gathered_round),
    .run_i       (gathered_run),
    .inputs_i    (inputs),
    .running_i   (link_i.running),
    .running_o   (link_o.running),
    .alpha_contests_o,
    .alpha_winners_i,
    .beta_contests_o,
    .beta_winners_i
  );

  // ---------------------------------------------------------------- Scatter

  udec_scatter u_scatter (
    .clk_i,
    .rst_ni,
    .node_i,
    .lifting_i,
    .rewind_i        (op.rewind),
    .pass_i          (op.scatter),
    .edges_i         (edges),
    .layer_i         (op.layer),
    .pc_i            (op.pc),
    .rewound_o       (hub_request_o.rewound),
    .read_inputs_o   (input_access_o.read),
    .input_row_o     (input_access_o.read_row),
    .inputs_i,
    .ask_o           (hub_request_o.update),
    .ask_run_o       (hub_request_o.update_run),
    .updates_i       (link_i.updates),
    .updates_o       (link_o.updates),
    .write_o         (variable_access_o.write),
    .write_at_o      (variable_access_o.write_at),
    .variables_o     (variable_access_o.data),
    .write_messages_o(message_access_o.write),
    .message_row_o   (message_access_o.write_row),
    .messages_o      (message_access_o.data),
    .trace_o
  );
endmodule
