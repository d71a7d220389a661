// One kernel with some of its functions, for `make synth`; it is no part of the core. What a missing
// function would drive is tied off, as in udec_asip, and synthesis removes whatever that leaves idle.
//
// Each check node fills the eight units as far as it can. The build must have four LDPC lanes.
module udec_study_kernel
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_trellis_pkg::*;
  import udec_ldpc_pkg::*;
#(
  parameter  bit Turbo           = 1'b0,
  parameter  bit Viterbi         = 1'b0,
  parameter  bit TwoMin          = 1'b0,
  parameter  bit ForwardBackward = 1'b0,
  parameter  bit TreeWay         = 1'b0,
  localparam int UnitsOfPass     = 3,  // of a forward-backward node
  localparam int Passes          = NumUnits / UnitsOfPass
) (
  input  logic              clk_i,
  input  logic              rst_ni,
  input  logic              compare_i,  // these four choose among the functions that are there
  input  logic              viterbi_i,
  input  logic              tree_way_i,
  input  logic              forward_backward_i,

  // Turbo.
  input  logic              new_trellis_i,
  input  logic              couples_i,
  input  logic [2:0]        memory_i,
  input  trellis_word_t     trellis_i,
  input  logic              lead_i,
  input  logic              step_i,
  input  logic              load_i,
  input  logic              known_i,
  input  metrics_t          metrics_i,
  input  logic              lend_i,
  input  metric_t           lent_state_i [LentPaths],
  input  metric_t           lent_branch_i[LentPaths],
  output metrics_t          metrics_o,
  output metric_t           sum_o[NumPaths],

  // Viterbi.
  input  state_feed_t       state_feed_i,
  output metric_t           best_o[NumUnits],
  output choices_t          choices_o,

  // 2-min.
  input  node_t             node_i,
  input  logic              valid_i,
  input  column_slot_t      round_i,
  input  check_inputs_t     inputs_i,
  input  running_t          running_i,
  output running_t          running_o,

  // Forward-backward, and the ceiling for Tree-Way too.
  input  magnitude_t        ceiling_i,
  input  logic [Passes-1:0] arrives_i,
  input  logic [Passes-1:0] open_i,
  input  logic [Passes-1:0] turns_i,
  input  logic [Passes-1:0] returns_i,
  input  magnitude_t        arriving_i    [Passes],
  input  magnitude_t        returning_i   [Passes],
  input  magnitude_t        last_size_i   [Passes],
  input  magnitude_t        next_forward_i[Passes],
  output magnitude_t        forward_o     [Passes],
  output magnitude_t        backward_size_o[Passes],

  // Tree-Way.
  input  logic              edge_i,
  input  magnitude_t        magnitude_i,
  input  logic              ends_i,
  input  logic [4:0]        index_i,
  input  logic              taken_i,
  output logic [2:0]        tree_status_o,
  output magnitude_t        tree_size_o
);
  localparam bit Trellises = Turbo || Viterbi;
  localparam bit Checks    = TwoMin || ForwardBackward || TreeWay;
  localparam bit Lends     = Turbo && KernelMode == 2;

  metrics_t  metrics;
  metric_t   sum[NumPaths], best[NumUnits];
  choices_t  choices;
  contests_t contests, of_two_min, of_passes, of_tree;
  pairs_t    pairs;
  winners_t  winners;

  assign contests = TreeWay && (tree_way_i || !ForwardBackward && !TwoMin) ? of_tree
                  : ForwardBackward && (forward_backward_i || !TwoMin)     ? of_passes
                  :                                                          of_two_min;

  udec_recursion u_recursion (
    .clk_i,
    .new_trellis_i,
    .couples_i    (Turbo && couples_i),
    .memory_i     (Turbo ? memory_i : '0),
    .trellis_i,
    .terms_o      (),
    .upper_o      (),
    .lead_symbol_i(1'b0),
    .step_symbol_i(1'b0),
    .symbol_i     ('0),
    .lead_i       (Turbo && lead_i),
    .step_i       (Turbo && step_i),
    .load_i       (Turbo && load_i),
    .known_i,
    .metrics_i,
    .metrics_o    (metrics),
    .sum_o        (sum),
    .best_o       (best),
    .choices_o    (choices),
    .viterbi_i    (Viterbi && (viterbi_i || !Turbo)),
    .beat_feed_i  ('0),
    .state_feed_i (Viterbi ? state_feed_i : '0),
    .lend_i       (Lends && lend_i),
    .lent_state_i,
    .lent_branch_i,
    .compare_i    (Checks && (compare_i || !Trellises)),
    .contests_i   (contests),
    .pairs_o      (pairs),
    .winners_o    (winners)
  );

  assign metrics_o = Turbo ? metrics : '0;
  assign choices_o = Viterbi ? choices : '0;

  for (genvar path = 0; path < NumPaths; path++) begin : g_path
    assign sum_o[path] = Turbo ? sum[path] : '0;
  end

  for (genvar unit = 0; unit < NumUnits; unit++) begin : g_unit
    assign best_o[unit] = Viterbi || Lends ? best[unit] : '0;
  end

  // Four checks. The lower units stand in for the alpha kernel, and the upper ones for beta.
  if (TwoMin) begin : g_two_min
    localparam int Half = NumUnits / 2;

    contests_t for_least, for_second;

    udec_min_finder u_min_finder (
      .clk_i,
      .rst_ni,
      .node_i,
      .valid_i,
      .last_round_i    (1'b0),
      .round_i,
      .run_i           ('0),
      .inputs_i,
      .running_i,
      .running_o,
      .alpha_contests_o(for_least),
      .alpha_winners_i (winners),
      .beta_contests_o (for_second),
      .beta_winners_i  (winners >> Half * WinnerW)
    );

    assign of_two_min = {for_second[Half*ContestW-1:0], for_least[Half*ContestW-1:0]};
  end else begin : g_no_two_min
    assign {of_two_min, running_o} = '0;
  end

  // Two checks. The forward register is udec_check_node's, which cannot be taken out of it.
  for (genvar i = 0; i < Passes; i++) begin : g_pass
    localparam int First = i * UnitsOfPass;

    if (ForwardBackward) begin : g_there
      magnitude_t lead_q;

      always_ff @(posedge clk_i) begin
        if (arrives_i[i]) lead_q <= open_i[i] ? ~winners[First*WinnerW+:MagnitudeW] : ceiling_i;
      end

      assign forward_o[i]                        = lead_q;
      assign of_passes[First*ContestW+:ContestW] = ContestW'({~arriving_i[i], ~forward_o[i]});

      udec_backward_pass u_backward_pass (
        .clk_i,
        .ceiling_i,
        .begin_i       (turns_i[i]),
        .last_size_i   (last_size_i[i]),
        .valid_i       (returns_i[i]),
        .magnitude_i   (returning_i[i]),
        .next_forward_i(next_forward_i[i]),
        .size_o        (backward_size_o[i]),
        .contests_o    (of_passes[(First+1)*ContestW+:2*ContestW]),
        .winners_i     (winners[(First+1)*WinnerW+:2*WinnerW])
      );
    end else begin : g_missing
      assign {forward_o[i], backward_size_o[i]}              = '0;
      assign of_passes[First*ContestW+:UnitsOfPass*ContestW] = '0;
    end
  end

  assign of_passes[NumUnits*ContestW-1:Passes*UnitsOfPass*ContestW] = '0;

  // One check.
  if (TreeWay) begin : g_tree_way
    udec_tree_way u_tree_way (
      .clk_i,
      .clear_i    (!rst_ni),
      .ceiling_i,
      .valid_i    (edge_i),
      .magnitude_i,
      .ends_i,
      .overflow_o (tree_status_o[0]),
      .busy_o     (tree_status_o[1]),
      .contests_o (of_tree),
      .pairs_i    (pairs),
      .computing_o(),
      .ready_o    (tree_status_o[2]),
      .index_i,
      .size_o     (tree_size_o),
      .taken_i
    );
  end else begin : g_no_tree_way
    assign {of_tree, tree_status_o, tree_size_o} = '0;
  end
endmodule
