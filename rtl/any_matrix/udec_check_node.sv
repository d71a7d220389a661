// A serial min-sum check node. An edge a cycle goes in, and waits in the window buffer. Once its
// check is whole, an edge a cycle comes out, with its message and its new posterior.
// A stop that updates nothing passes through unchanged.
//
//   stage   1                2           3                     4
//           input arrives    magnitude   compare, and keep it  scale the check's two least
module udec_check_node
  import udec_build_pkg::*;
  import udec_pkg::*;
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
  input  logic         new_sweep_i,

  output contest_t     least_contest_o,
  input  winner_t      least_i,
  output contest_t     second_contest_o,
  input  winner_t      second_i,
  output keep_access_t keep_access_o,
  input  metrics_t     kept_i,

  input  logic         can_send_i,
  output logic         reserve_o,      // a cycle before valid_o
  output logic         valid_o,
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
  } input_t;

  typedef struct packed {
    entry_t     last;  // of its inputs in the window buffer
    logic       negative;
    magnitude_t least;
    magnitude_t scaled_least;
    magnitude_t scaled_second;
  } check_t;

  // ---------------------------------------------------------------- In

  stop_op_t   op2_q, op3_q;
  lambda_t    lambda2_q, lambda3_q;
  magnitude_t magnitude, magnitude_q, least_q, second_q, least, second;
  logic       open_q, whole_q, negative_q, parity_q, is_least;
  entry_t     write_at_q, read_at_q;
  route_t     route3;

  udec_magnitude u_magnitude (.lambda_i(lambda2_q), .magnitude_o(magnitude));

  // The D-ACS units pick the largest, so they get inverted magnitudes; a tie keeps the old one.
  assign least            = open_q ? least_q : '1;
  assign second           = open_q ? second_q : '1;
  assign least_contest_o  = ContestW'({~magnitude_q, ~least});
  assign second_contest_o = ContestW'({~magnitude_q, ~second});
  assign is_least         = least_i.choice[0];
  assign route3           = op3_q.route;

  always_ff @(posedge clk_i) begin
    if (op_i.valid) {op2_q, lambda2_q} <= {op_i, lambda_i};
    if (op2_q.valid) {op3_q, lambda3_q, magnitude_q} <= {op2_q, lambda2_q, magnitude};
    op2_q.valid <= rst_ni && op_i.valid;
    op3_q.valid <= rst_ni && op2_q.valid;
    whole_q     <= rst_ni && op3_q.valid && op3_q.ends_check;

    if (op3_q.valid) begin
      least_q    <= ~least_i.value;
      second_q   <= is_least ? least : ~second_i.value;
      negative_q <= (open_q && negative_q) ^ lambda3_q[LambdaW-1];
      parity_q   <= (open_q && parity_q) ^ (op3_q.in_parity && route3.decision);
      open_q     <= !op3_q.ends_check;
      write_at_q <= write_at_q + 1'b1;
    end
    if (whole_q && parity_q) unsatisfied_o <= 1'b1;

    if (new_sweep_i || new_frame_i) unsatisfied_o <= 1'b0;
    if (new_frame_i) {open_q, write_at_q} <= '0;
  end

  logic unused_choices;
  assign unused_choices = ^{least_i.choice[1], second_i.choice, kept_i};

  // ---------------------------------------------------------------- Wait

  logic [$clog2(MostChecks+1)-1:0] waiting, checks_q;
  logic [EntryW:0]                 stops_q;
  check_t                          whole, next, check_q;
  logic                            leaves, ends;

  assign whole = {write_at_q - 1'b1, negative_q, least_q, scaled_size(scale_i, least_q),
                  scaled_size(scale_i, second_q)};

  udec_fifo #(.Depth(MostChecks), .Width($bits(check_t))) u_checks (
    .clk_i,
    .rst_ni,
    .push_i (whole_q),
    .data_i (whole),
    .pop_i  (ends),
    .data_o (next),
    .level_o(waiting)
  );

  assign leaves = waiting != '0 && can_send_i;
  assign ends   = leaves && read_at_q == next.last;

  // The counts begin in stage 1, so one place stays free for the stop that is there.
  assign has_room_o = int'(checks_q) < MostChecks - 1 && int'(stops_q) < 2 * MaxWindow - 1;
  assign idle_o     = checks_q == '0 && !op_i.valid && !op2_q.valid && !op3_q.valid;

  always_ff @(posedge clk_i) begin
    checks_q <= checks_q + $bits(checks_q)'(op_i.valid && op_i.ends_check) - $bits(checks_q)'(ends);
    stops_q  <= stops_q + (EntryW + 1)'(op_i.valid) - (EntryW + 1)'(leaves);
    if (leaves) {check_q, read_at_q} <= {next, read_at_q + 1'b1};

    if (new_frame_i) {stops_q, read_at_q} <= '0;
    if (!rst_ni) checks_q <= '0;
  end

  assign keep_access_o = {op3_q.valid, write_at_q, metrics_t'({route3, lambda3_q, magnitude_q}),
                          leaves, read_at_q};

  // ---------------------------------------------------------------- Out

  input_t     kept;
  route_t     route;
  logic       negative;
  magnitude_t size;
  posterior_t posterior;

  assign kept     = kept_i[$bits(input_t)-1:0];
  assign route    = kept.route;
  assign negative = check_q.negative ^ kept.lambda[LambdaW-1];
  assign size     = !route.updates                  ? '0
                  : kept.magnitude == check_q.least ? check_q.scaled_second
                  :                                   check_q.scaled_least;

  udec_posterior_adder u_adder (
    .lambda_i   (kept.lambda),
    .negative_i (negative),
    .size_i     (size),
    .posterior_o(posterior)
  );

  always_ff @(posedge clk_i) begin
    {valid_o, reserve_o} <= rst_ni ? {reserve_o, leaves} : '0;
    if (reserve_o) begin
      {route_o, posterior_o} <= {route, posterior};
      message_o              <= negative ? -HeldW'(size) : HeldW'(size);
    end
  end

  logic unused_last;
  assign unused_last = ^check_q.last;
endmodule
