// A kernel, and what feeds it: a turbo code's symbols in one direction, or the Viterbi unit's
// beats. Metrics are in the kernel's own numbering.
module udec_recursion
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_trellis_pkg::*;
#(
  parameter bit Backward = 1'b0
) (
  input  logic          clk_i,
  input  logic          new_trellis_i,   // at least a cycle before the first symbol
  input  logic          couples_i,
  input  logic [2:0]    memory_i,
  input  trellis_word_t trellis_i,
  output terms_t        terms_o,
  output label_t        upper_o,

  input  logic          lead_symbol_i,   // a cycle ahead of lead_i
  input  logic          step_symbol_i,   // and of step_i
  input  symbol_t       symbol_i,
  input  logic          lead_i,
  input  logic          step_i,
  input  logic          load_i,
  input  logic          known_i,         // load state 0, and not metrics_i
  input  metrics_t      metrics_i,
  output metrics_t      metrics_o,
  output metric_t       sum_o [NumPaths],
  output metric_t       best_o[NumUnits],
  output choices_t      choices_o,

  input  logic          viterbi_i,
  input  beat_feed_t    beat_feed_i,
  input  state_feed_t   state_feed_i,

  input  logic          lend_i,
  input  metric_t       lent_state_i [LentPaths],
  input  metric_t       lent_branch_i[LentPaths],

  input  logic          compare_i,
  input  contests_t     contests_i,
  output pairs_t        pairs_o,
  output winners_t      winners_o
);
  wiring_t wiring;

  udec_trellis_map #(.Backward(Backward)) u_map (
    .clk_i,
    .valid_i (new_trellis_i),
    .couples_i,
    .memory_i,
    .trellis_i,
    .wiring_o(wiring),
    .terms_o,
    .upper_o
  );

  // ---------------------------------------------------------------- A symbol's gains

  // A step's first output has a gain of its own, and the others have LLRs.
  localparam int RestW = 3 * ChannelW;

  localparam logic [2*ChannelW-1:0] Unread = '0;

  gain_t            of_01, of_10, of_11, near_first, far_first;
  logic [RestW-1:0] first, second, near_rest, far_rest;
  channel_t         near_llr, far_llr;
  gains_t           near, far, of_far_step;

  assign of_01   = GainW'($signed(symbol_i.info[0+:InfoW]));
  assign of_10   = GainW'($signed(symbol_i.info[InfoW+:InfoW]));
  assign of_11   = GainW'($signed(symbol_i.info[2*InfoW+:InfoW]));
  assign first   = RestW'(symbol_i.first);
  assign second  = RestW'(symbol_i.second);

  assign {near_rest, near_llr} = viterbi_i ? beat_feed_i.near_llrs
                                           : {Backward ? first : second, channel_t'(0)};
  assign {far_rest, far_llr}   = viterbi_i ? beat_feed_i.far_llrs
                               : couples_i ? {second[0+:ChannelW], first[0+:ChannelW], Unread}
                               :             {Backward ? second : first, channel_t'(0)};

  assign near_first = viterbi_i ? gain_of(near_llr) : Backward ? of_10 : of_01;
  assign far_first  = viterbi_i ? gain_of(far_llr) : Backward ? of_01 : of_10;

  assign near        = gains_of(near_first, near_rest);
  assign of_far_step = gains_of(far_first, far_rest);
  assign far         = couples_i ? {of_far_step.high, of_11, of_10, of_01} : of_far_step;

  // ---------------------------------------------------------------- The kernel

  // The penalty stands in for minus infinity in every other state.
  logic            sixteen;
  kernel_metrics_t known, start, metrics;
  label_t          beat_offset;

  assign sixteen     = MaxStates > 8 && memory_i == 3'd4;
  assign known       = sixteen          ? kernel_metrics_t'(StatePenalty)
                     : memory_i == 3'd3 ? {2{unit_metrics_t'(StatePenalty)}}
                     :                    {4{(4 * MetricW)'(StatePenalty)}};
  assign start       = known_i ? known : {(KernelStates / MaxStates) {metrics_i}};
  assign beat_offset = Backward ? beat_feed_i.beta_offset : beat_feed_i.alpha_offset;
  assign metrics_o   = metrics[MaxStates*MetricW-1:0];

  logic unused_copies;
  assign unused_copies = ^{metrics, beat_feed_i};

  udec_kernel #(.Backward(Backward)) u_kernel (
    .clk_i,
    .wiring_i      (wiring),
    .sixteen_i     (sixteen),
    .symbol_valid_i(lead_symbol_i || step_symbol_i || beat_feed_i.valid),
    .near_i        (near),
    .far_i         (far),
    .offset_i      (viterbi_i ? beat_offset : sixteen && step_symbol_i ? upper_o : '0),
    .terms_i       (viterbi_i ? beat_feed_i.terms : terms_o),
    .lead_i,
    .step_i,
    .forced_i      (state_feed_i.forced),
    .clear_i       (state_feed_i.clear),
    .load_i        (load_i || state_feed_i.load),
    .metrics_i     (viterbi_i ? state_feed_i.metrics : start),
    .metrics_o     (metrics),
    .sum_o,
    .best_o,
    .choices_o,
    .lend_i,
    .lent_state_i,
    .lent_branch_i,
    .compare_i,
    .contests_i,
    .pairs_o,
    .winners_o
  );
endmodule
