// The Tree-Way check node: all of a check's messages at once, on the alpha kernel's sixteen first
// compare-selects. With the edges in n pairs, lane i finds the least of the n - 1 pairs from i on:
//
//   one cycle    the least of each pair, which spans one
//   shuffles     double the span while that fits, then add kept spans of four, two and one
//   two cycles   the next lane's span, against each of this lane's own two
//
// The units pick the largest, so magnitudes are inverted throughout.
module udec_tree_way
  import udec_format_pkg::*;
  import udec_pkg::*;
(
  input  logic       clk_i,
  input  logic       clear_i,
  input  magnitude_t ceiling_i,   // stands in for an edge that is not there

  input  logic       valid_i,     // an edge, never while busy_o
  input  magnitude_t magnitude_i,
  input  logic       ends_i,      // the check is whole, with this edge if there is one
  output logic       overflow_o,
  output logic       busy_o,

  output contests_t  contests_o,  // while computing_o
  input  pairs_t     pairs_i,
  output logic       computing_o,

  output logic       ready_o,     // until taken_i
  input  logic [4:0] index_i,
  output magnitude_t size_o,
  input  logic       taken_i
);
  localparam int Lanes = TreeWayDegree / 2;

  typedef logic [$clog2(Lanes):0] span_count_t;

  // ---------------------------------------------------------------- The edges

  pairs_t                         evens_d, odds_d, evens_q, odds_q;
  logic [$clog2(TreeWayDegree):0] degree_q;
  logic                           whole_d, whole_q, takes, done;

  assign overflow_o = valid_i && int'(degree_q) == TreeWayDegree;
  assign takes      = valid_i && !overflow_o;
  assign whole_d    = !clear_i && !done && (ends_i ? valid_i : whole_q);
  assign busy_o     = whole_q;

  function automatic pairs_t with_edge(input pairs_t others, input logic here, input int lane,
                                       input magnitude_t magnitude);
    pairs_t place;
    place = here ? pairs_t'({MagnitudeW{1'b1}}) << lane * MagnitudeW : '0;
    return others & ~place | {Lanes{~magnitude}} & place;
  endfunction

  pairs_t evens, odds;

  assign {odds, evens} = degree_q == '0 ? {TreeWayDegree{~ceiling_i}} : {odds_q, evens_q};
  assign evens_d       = with_edge(evens, !degree_q[0], int'(degree_q) / 2, magnitude_i);
  assign odds_d        = with_edge(odds, degree_q[0], int'(degree_q) / 2, magnitude_i);

  always_ff @(posedge clk_i) begin
    if (takes) {odds_q, evens_q, degree_q} <= {odds_d, evens_d, degree_q + 1'b1};
    if (clear_i || done || ends_i && !valid_i) degree_q <= '0;
    whole_q <= whole_d;
  end

  // ---------------------------------------------------------------- The stages

  // Each stage prepares the operands of the next, so that they reach the units from registers.
  span_count_t pairs, span_q, growth_q, span, missing, shift;
  logic        second_q, finishes_q, doubles, finishes, ready_d;
  pairs_t      of_one_q, of_two_q, of_four_q, source, rotated, own_q, rival_q;

  assign done    = computing_o && second_q;
  assign ready_d = !clear_i && !taken_i && (ready_o || done);

  // These are of the next stage.
  assign pairs    = degree_q <= 2 ? span_count_t'(2) : span_count_t'((int'(degree_q) + 1) / 2);
  assign span     = span_q + growth_q;
  assign missing  = pairs - 1'b1 - span;
  assign doubles  = missing >= span;
  assign finishes = missing == '0;
  assign shift    = finishes ? span_count_t'(1) : span;
  assign source   = doubles || finishes ? pairs_i
                  : missing[2]          ? of_four_q
                  : missing[1]          ? of_two_q
                  :                       of_one_q;

  udec_span_shifter u_shifter (
    .lanes_i(pairs),
    .by_i   (shift[3:0]),
    .spans_i(source),
    .spans_o(rotated)
  );

  function automatic contests_t side_by_side(input pairs_t a, input pairs_t b);
    contests_t contests;
    for (int lane = 0; lane < Lanes; lane++) begin
      contests[2*lane*MagnitudeW+:2*MagnitudeW] = {b[lane*MagnitudeW+:MagnitudeW],
                                                   a[lane*MagnitudeW+:MagnitudeW]};
    end
    return contests;
  endfunction

  assign contests_o = side_by_side(own_q, rival_q);

  pairs_t for_evens_q, for_odds_q;

  always_ff @(posedge clk_i) begin
    if (takes) begin
      {rival_q, own_q} <= {odds_d, evens_d};
    end else if (computing_o && finishes_q) begin
      {for_odds_q, for_evens_q} <= {pairs_i, for_odds_q};
      {own_q, second_q}         <= {evens_q, 1'b1};
    end else if (computing_o) begin
      {rival_q, own_q}     <= {rotated, finishes ? odds_q : pairs_i};
      {span_q, finishes_q} <= {span, finishes};

      growth_q <= doubles ? span : missing[2] ? 5'd4 : missing[1] ? 5'd2 : 5'd1;
      if (span_q == 5'd0) of_one_q <= pairs_i;
      if (span_q == 5'd1) of_two_q <= pairs_i;
      if (span_q == 5'd2) of_four_q <= pairs_i;
    end

    {ready_o, computing_o} <= {ready_d, whole_d && !ready_d};
    if (clear_i || done) {span_q, growth_q, finishes_q, second_q} <= {5'd0, 5'd1, 2'b00};
  end

  pairs_t sizes;

  assign sizes  = index_i[0] ? for_odds_q : for_evens_q;
  assign size_o = ~sizes[index_i[4:1]*MagnitudeW+:MagnitudeW];

  logic unused_shift;
  assign unused_shift = shift[4];
endmodule
