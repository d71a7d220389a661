// A min-sum check node. An edge a cycle goes in, and waits in the window buffer. Once its check is
// whole, an edge a cycle comes out, with its message and its new posterior.
// A stop that updates nothing passes through unchanged.
//
//   stage   1                2                  3                     4
//           input arrives    scaled magnitude   compare, and keep it  the check is whole
//
// Scaling keeps the order of magnitudes, so it can come first. There are three ways to find the
// least of the other edges. 2-min keeps the two least. Forward-backward keeps the least so far with
// each edge, and meets it on the way back. Tree-Way takes the whole check at once.
module udec_check_node
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
  import udec_ldpc_pkg::*;
  import udec_table_pkg::*;
(
  input  logic         clk_i,
  input  logic         rst_ni,
  input  logic         new_frame_i,
  input  scale_t       scale_i,

  output logic         has_room_o,     // for a stop that issues now
  output logic         idle_o,         // every whole check has left
  input  stop_op_t     op_i,
  input  lambda_t      lambda_i,
  output logic         unsatisfied_o,  // a check of this sweep, by its stops' decisions
  output logic         fault_o,        // a check has too many edges for Tree-Way
  input  logic         new_sweep_i,

  output contests_t    alpha_contests_o,
  input  pairs_t       alpha_pairs_i,
  input  winner_t      least_i,
  output contests_t    beta_contests_o,
  input  winners_t     beta_winners_i,
  output keep_access_t keep_access_o,
  input  metrics_t     kept_i,

  input  logic         can_send_i,
  output logic         valid_o,        // a cycle after can_send_i
  output logic         last_o,         // of its check to leave; low without valid_o
  output route_t       route_o,
  output held_t        message_o,
  output posterior_t   posterior_o
);
  localparam int MostChecks = 8;  // enough for checks of one edge to issue in every cycle

  typedef logic [EntryW-1:0] entry_t;

  typedef struct packed {
    route_t     route;
    lambda_t    lambda;
    magnitude_t magnitude;
    magnitude_t forward;  // the least of the edges before the one before
  } input_t;

  typedef struct packed {
    entry_t     last;  // of its inputs in the window buffer
    logic       forward_backward;
    logic       tree_way;
    logic       negative;
    magnitude_t least;
    magnitude_t second;  // or for forward-backward, the least of all but the last
  } check_t;

  // ---------------------------------------------------------------- In

  stop_op_t   op2_q, op3_q;
  lambda_t    lambda2_q, lambda3_q;
  magnitude_t magnitude, magnitude_q, ceiling_q, least_q, second_q, least_d, second_d;
  magnitude_t lead_q, trail_q;  // the least and the second that the next edge meets
  logic       open_q, whole_q, negative_q, parity_q, forward_backward_q, tree_way_q;
  entry_t     write_at_q, read_at_q;
  route_t     route3;
  winner_t    new_second;
  logic [4:2] new_sweep_q;  // by stage, so that it cannot overtake the old sweep's last check

  udec_magnitude u_magnitude (.lambda_i(lambda2_q), .magnitude_o(magnitude));

  // The D-ACS units pick the largest, so they get inverted magnitudes; a tie keeps the old one.
  assign least_d    = ~least_i.value;
  assign second_d   = least_i.choice[0] || op3_q.forward_backward ? lead_q : ~new_second.value;
  assign new_second = beta_winners_i[WinnerW-1:0];
  assign route3     = op3_q.route;

  always_ff @(posedge clk_i) begin
    if (op_i.valid) {op2_q, lambda2_q, ceiling_q} <= {op_i, lambda_i, scaled_size(scale_i, '1)};
    if (op2_q.valid) begin
      {op3_q, lambda3_q, magnitude_q} <= {op2_q, lambda2_q, scaled_size(scale_i, magnitude)};
    end
    op2_q.valid <= rst_ni && op_i.valid;
    op3_q.valid <= rst_ni && op2_q.valid;
    whole_q     <= rst_ni && op3_q.valid && op3_q.ends_check;

    if (op3_q.valid) begin
      least_q    <= least_d;
      second_q   <= second_d;
      negative_q <= (open_q && negative_q) ^ lambda3_q[LambdaW-1];
      parity_q   <= (open_q && parity_q) ^ (op3_q.in_parity && route3.decision);
      open_q     <= !op3_q.ends_check;
      write_at_q <= write_at_q + 1'b1;

      {forward_backward_q, tree_way_q} <= {op3_q.forward_backward, op3_q.tree_way};
    end
    if (op3_q.valid && !op3_q.ends_check) {lead_q, trail_q} <= {least_d, second_d};
    else if (op3_q.valid || !open_q) {lead_q, trail_q} <= {2{ceiling_q}};

    if (whole_q && parity_q) unsatisfied_o <= 1'b1;

    new_sweep_q <= {new_sweep_q[3:2], new_sweep_i};
    if (new_sweep_q[4] || new_frame_i) unsatisfied_o <= 1'b0;
    if (new_frame_i) {open_q, write_at_q} <= '0;
  end

  logic unused_choices;
  assign unused_choices = ^{least_i.choice[1], new_second.choice, beta_winners_i, kept_i};

  // ---------------------------------------------------------------- Wait

  logic [$clog2(MostChecks+1)-1:0] waiting, checks_q;
  logic [EntryW:0]                 stops_q;
  check_t                          whole, next, check_q;
  entry_t                          left_q, index_q;  // edges of the check that have left
  logic                            leaves, ends, reverses_q, tree_has_room, tree_ready;

  assign whole = {write_at_q - 1'b1, forward_backward_q, tree_way_q, negative_q, least_q, second_q};

  udec_fifo #(.Depth(MostChecks), .Width($bits(check_t))) u_checks (
    .clk_i,
    .rst_ni,
    .push_i (whole_q),
    .data_i (whole),
    .pop_i  (ends),
    .data_o (next),
    .level_o(waiting)
  );

  assign leaves = waiting != '0 && can_send_i && (!next.tree_way || tree_ready);
  assign ends   = leaves && read_at_q == next.last;

  // The counts begin in stage 1, so one place stays free for the stop that is there. A check that
  // leaves last edge first frees no place until it has gone.
  assign has_room_o = int'(checks_q) < MostChecks - 1 && tree_has_room
                   && int'(stops_q) < (reverses_q ? MaxWindow : 2 * MaxWindow - 1);
  assign idle_o     = checks_q == '0 && !op_i.valid && !op2_q.valid && !op3_q.valid;

  always_ff @(posedge clk_i) begin
    checks_q <= checks_q + $bits(checks_q)'(op_i.valid && op_i.ends_check) - $bits(checks_q)'(ends);
    stops_q  <= stops_q + (EntryW + 1)'(op_i.valid) - (EntryW + 1)'(leaves);
    if (op_i.valid && op_i.forward_backward) reverses_q <= 1'b1;
    if (leaves) begin
      {check_q, index_q, read_at_q} <= {next, left_q, read_at_q + 1'b1};
      left_q                        <= ends ? '0 : left_q + 1'b1;
    end

    if (new_frame_i) {stops_q, read_at_q, left_q, reverses_q} <= '0;
    if (!rst_ni) checks_q <= '0;
  end

  assign keep_access_o = {op3_q.valid, write_at_q,
                          metrics_t'({route3, lambda3_q, magnitude_q, trail_q}),
                          leaves, next.forward_backward ? next.last - left_q : read_at_q};

  // ---------------------------------------------------------------- The other two ways

  input_t                kept;
  magnitude_t            backward_size, tree_size;
  logic [2*ContestW-1:0] backward_contests;
  contests_t             tree_contests;
  logic                  tree_computing;

  assign kept = kept_i[$bits(input_t)-1:0];

  assign alpha_contests_o = tree_computing ? tree_contests : contests_t'({~magnitude_q, ~lead_q});
  assign beta_contests_o  = contests_t'({backward_contests, ContestW'({~magnitude_q, ~trail_q})});

  if (CheckNodes[CHECK_NODE_FORWARD_BACKWARD]) begin : g_forward_backward
    udec_backward_pass u_backward_pass (
      .clk_i,
      .ceiling_i     (ceiling_q),
      .begin_i       (leaves && left_q == '0),
      .last_size_i   (next.second),
      .valid_i       (valid_o && check_q.forward_backward),
      .magnitude_i   (kept.magnitude),
      .next_forward_i(kept.forward),
      .size_o        (backward_size),
      .contests_o    (backward_contests),
      .winners_i     (beta_winners_i[WinnerW+:2*WinnerW])
    );
  end else begin : g_no_forward_backward
    assign {backward_size, backward_contests} = '0;

    logic unused_forward;
    assign unused_forward = ^kept.forward;
  end

  if (CheckNodes[CHECK_NODE_TREE_WAY]) begin : g_tree_way
    logic busy, overflow;

    udec_tree_way u_tree_way (
      .clk_i,
      .clear_i    (!rst_ni || new_frame_i),
      .ceiling_i  (ceiling_q),
      .valid_i    (op3_q.valid && op3_q.tree_way),
      .magnitude_i(magnitude_q),
      .ends_i     (op3_q.valid && op3_q.ends_check),
      .overflow_o (overflow),
      .busy_o     (busy),
      .contests_o (tree_contests),
      .pairs_i    (alpha_pairs_i),
      .computing_o(tree_computing),
      .ready_o    (tree_ready),
      .index_i    (5'(index_q)),
      .size_o     (tree_size),
      .taken_i    (ends && next.tree_way)
    );

    // Nothing follows a check in until the tree is done with its edges.
    assign tree_has_room = !busy && !(op_i.valid && op_i.tree_way && op_i.ends_check)
                        && !(op2_q.valid && op2_q.tree_way && op2_q.ends_check)
                        && !(op3_q.valid && op3_q.tree_way && op3_q.ends_check);

    always_ff @(posedge clk_i) fault_o <= rst_ni && !new_frame_i && (fault_o || overflow);
  end else begin : g_no_tree_way
    assign {tree_contests, tree_computing, tree_ready, tree_size, fault_o} = '0;
    assign tree_has_room = 1'b1;

    logic unused_pairs;
    assign unused_pairs = ^alpha_pairs_i;
  end

  // ---------------------------------------------------------------- Out

  route_t     route;
  logic       negative;
  magnitude_t size;

  assign route    = kept.route;
  assign negative = check_q.negative ^ kept.lambda[LambdaW-1];
  assign size     = !route.updates                  ? '0
                  : check_q.forward_backward        ? backward_size
                  : check_q.tree_way                ? tree_size
                  : kept.magnitude == check_q.least ? check_q.second
                  :                                   check_q.least;

  udec_posterior_adder u_adder (
    .lambda_i   (kept.lambda),
    .negative_i (negative),
    .size_i     (size),
    .posterior_o
  );

  assign route_o   = route;
  assign message_o = negative ? -HeldW'(size) : HeldW'(size);

  always_ff @(posedge clk_i) {valid_o, last_o} <= {rst_ni && leaves, ends};

  logic unused_places;
  assign unused_places = ^{check_q.last, index_q};

`ifndef SYNTHESIS
  bit was_reset_q;

  always @(posedge clk_i) begin
    if (!rst_ni) was_reset_q <= 1'b1;

    if (rst_ni && was_reset_q) begin
      assert (int'(checks_q) == int'(waiting) + int'(whole_q)
              + int'(op3_q.valid && op3_q.ends_check) + int'(op2_q.valid && op2_q.ends_check))
        else $fatal(1, "%m: a place in the queue of checks is lost or doubled");
    end
  end

  if (CheckNodes[CHECK_NODE_TREE_WAY]) begin : g_tree_assertions
    always @(posedge clk_i) begin
      if (rst_ni && was_reset_q && op3_q.valid && op3_q.tree_way) assert (!g_tree_way.busy)
        else $fatal(1, "%m: an edge enters Tree-Way while it works on a check");
    end
  end
`endif
endmodule
