// The any-matrix check node, with the D-ACS units and the window buffer that it borrows from the
// datapath. Numbers cross to Python as 16-bit fields.
module udec_tb_check_node
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
  import udec_trellis_pkg::*;
  import udec_ldpc_pkg::*;
  import udec_table_pkg::*;
  import udec_tb_pkg::*;
(
  input  logic                aclk,
  input  logic                aresetn,
  input  logic                new_frame,
  input  logic [2*FieldW-1:0] scale,  // the factor, then the rounding
  input  logic                offer,  // of the stop, until has_room
  input  logic [6*FieldW-1:0] stop,   // its check, place, input, check node, and two flags
  input  logic                can_send,

  output logic                has_room,
  output logic                idle,
  output logic                fault
);
  logic [FieldW-1:0] check, place, value, node, updates, ends;
  route_t            route;
  stop_op_t          op_q;
  lambda_t           lambda_q;

  assign {ends, updates, node, value, place, check} = stop;
  assign route = {updates[0], 4'b0000, node_t'(0), offset_t'(check), offset_t'(place), pc_t'(0)};

  always @(posedge aclk) begin
    op_q     <= {aresetn && offer && has_room, ends[0], 1'b0,
                 node == FieldW'(CHECK_NODE_FORWARD_BACKWARD), node == FieldW'(CHECK_NODE_TREE_WAY),
                 route};
    lambda_q <= LambdaW'(value);
  end

  contests_t    alpha_contests, beta_contests;
  pairs_t       alpha_pairs;
  winners_t     alpha_winners, beta_winners;
  keep_access_t keep_access;
  metrics_t     kept;
  logic         valid;
  route_t       sent;
  held_t        message;
  posterior_t   posterior;

  udec_check_node u_check_node (
    .clk_i           (aclk),
    .rst_ni          (aresetn),
    .new_frame_i     (new_frame),
    .scale_i         ({scale[4:0], scale[FieldW+:8]}),
    .has_room_o      (has_room),
    .idle_o          (idle),
    .op_i            (op_q),
    .lambda_i        (lambda_q),
    .unsatisfied_o   (),
    .fault_o         (fault),
    .new_sweep_i     (1'b0),
    .alpha_contests_o(alpha_contests),
    .alpha_pairs_i   (alpha_pairs),
    .least_i         (alpha_winners[WinnerW-1:0]),
    .beta_contests_o (beta_contests),
    .beta_winners_i  (beta_winners),
    .keep_access_o   (keep_access),
    .kept_i          (kept),
    .can_send_i      (can_send),
    .valid_o         (valid),
    .last_o          (),
    .route_o         (sent),
    .message_o       (message),
    .posterior_o     (posterior)
  );

  metric_t unused_alpha[NumUnits], unused_beta[NumUnits];

  udec_datapath u_datapath (
    .clk_i           (aclk),
    .rst_ni          (aresetn),
    .shape_i         (shape_t'(0)),
    .trellis_i       (trellis_word_t'(0)),
    .scale_i         (scale_t'(0)),
    .swap_i          (2'b00),
    .known_start_i   (1'b0),
    .known_end_i     (1'b0),
    .op_i            (op_t'(0)),
    .symbol_i        (symbol_t'(0)),
    .ring_alpha_i    (metrics_t'(0)),
    .ring_beta_i     (metrics_t'(0)),
    .ring_alpha_o    (),
    .ring_beta_o     (),
    .result_o        (),
    .viterbi_i       (1'b0),
    .beat_feed_i     (beat_feed_t'(0)),
    .state_feed_i    (state_feed_t'(0)),
    .alpha_best_o    (unused_alpha),
    .alpha_choices_o (),
    .beta_best_o     (unused_beta),
    .beta_choices_o  (),
    .compare_i       (1'b1),
    .keep_access_i   (keep_access),
    .kept_o          (kept),
    .input_access_i  (input_access_t'(0)),
    .inputs_o        (),
    .alpha_contests_i(alpha_contests),
    .alpha_pairs_o   (alpha_pairs),
    .alpha_winners_o (alpha_winners),
    .beta_contests_i (beta_contests),
    .beta_winners_o  (beta_winners)
  );

  // ---------------------------------------------------------------- The probe

  logic              computing;
  logic [FieldW-1:0] shift;

  if (CheckNodes[CHECK_NODE_TREE_WAY]) begin : g_tree_way
    assign computing = u_check_node.g_tree_way.u_tree_way.computing_o;
    assign shift     = FieldW'(u_check_node.g_tree_way.u_tree_way.u_shifter.by_i);
  end else begin : g_no_tree_way
    assign {computing, shift} = '0;
  end

  int                  results;
  logic                active_q = 1'b0;
  logic [7*FieldW-1:0] result_q;

  initial results = open_probe("results");

  always @(posedge aclk) begin
    active_q <= aresetn === 1'b1 && (valid || computing);
    result_q <= {computing ? {shift, FieldW'(1)} : (2 * FieldW)'(0),
                 valid ? {FieldW'($signed(posterior)), FieldW'($signed(message)),
                          FieldW'(sent.step), FieldW'(sent.slot), FieldW'(1)} : (5 * FieldW)'(0)};
    `PROBE(results, 0, active_q, {result_q, FieldW'(1)})
  end
endmodule
