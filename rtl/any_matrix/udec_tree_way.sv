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

  output contests_t  contests_o,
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

  pairs_t                         evens_q, odds_q;
  logic [$clog2(TreeWayDegree):0] degree_q;
  logic                           whole_q, done;

  assign overflow_o = valid_i && int'(degree_q) == TreeWayDegree;
  assign busy_o     = whole_q;

  always_ff @(posedge clk_i) begin
    if (valid_i && !overflow_o) begin
      if (degree_q == '0) {odds_q, evens_q} <= {TreeWayDegree{~ceiling_i}};
      for (int lane = 0; lane < Lanes; lane++) begin
        if (int'(degree_q) == 2 * lane) evens_q[lane*MagnitudeW+:MagnitudeW] <= ~magnitude_i;
        if (int'(degree_q) == 2 * lane + 1) odds_q[lane*MagnitudeW+:MagnitudeW] <= ~magnitude_i;
      end
      degree_q <= degree_q + 1'b1;
    end
    if (ends_i) whole_q <= valid_i;
    if (clear_i || done || ends_i && !valid_i) {degree_q, whole_q} <= '0;
  end

  // ---------------------------------------------------------------- The stages

  // Each stage shifts its results for the next, so that the units' operands come from registers.
  span_count_t pairs, span_q, growth_q, span, missing, shift;
  logic        second_q, finishes_q, paired, doubles, finishes;
  pairs_t      spans_q, of_one_q, of_two_q, of_four_q, source, rotated, rotated_q, own, rival;

  assign computing_o = whole_q && !ready_o;
  assign done        = computing_o && second_q;
  assign paired      = span_q != '0;
  assign rival       = paired ? rotated_q : odds_q;
  assign own         = paired && !finishes_q ? spans_q : finishes_q && !second_q ? odds_q : evens_q;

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

  assign contests_o = computing_o ? side_by_side(own, rival) : '0;

  pairs_t for_evens_q, for_odds_q;

  always_ff @(posedge clk_i) begin
    if (computing_o && finishes_q) begin
      {for_odds_q, for_evens_q} <= {pairs_i, for_odds_q};
      second_q                  <= 1'b1;
    end else if (computing_o) begin
      {spans_q, rotated_q, span_q, finishes_q} <= {pairs_i, rotated, span, finishes};

      growth_q <= doubles ? span : missing[2] ? 5'd4 : missing[1] ? 5'd2 : 5'd1;
      if (span_q == 5'd0) of_one_q <= pairs_i;
      if (span_q == 5'd1) of_two_q <= pairs_i;
      if (span_q == 5'd2) of_four_q <= pairs_i;
    end

    if (done) ready_o <= 1'b1;
    if (clear_i || taken_i) ready_o <= 1'b0;
    if (clear_i || done) {span_q, growth_q, finishes_q, second_q} <= {5'd0, 5'd1, 2'b00};
  end

  pairs_t sizes;

  assign sizes  = index_i[0] ? for_odds_q : for_evens_q;
  assign size_o = ~sizes[index_i[4:1]*MagnitudeW+:MagnitudeW];

  logic unused_shift;
  assign unused_shift = shift[4];
endmodule
