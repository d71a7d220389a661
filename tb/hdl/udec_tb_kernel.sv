// An alpha and a beta kernel on the same symbols, and the sorter of alpha's paths. Numbers cross to
// Python as 16-bit fields, and always for sixteen states: a smaller trellis repeats.
module udec_tb_kernel
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
  import udec_trellis_pkg::*;
  import udec_tb_pkg::*;
#(
  localparam int StatesW = KernelStates * FieldW
) (
  input  logic                 aclk,
  input  logic                 aresetn,
  input  logic                 new_trellis,
  input  logic                 couples,
  input  logic [31:0]          trellis,
  input  logic                 load,
  input  logic                 known,
  input  logic [2*StatesW-1:0] metrics,  // alpha's, then beta's
  input  logic                 lead,     // the symbol is for the lower eight of sixteen states
  input  logic                 step,
  input  logic [9*FieldW-1:0]  symbol,   // three info terms, and each step's three parity LLRs

  output logic [FieldW-1:0]    metric_bits,
  output logic [FieldW-1:0]    state_penalty
);
  assign metric_bits   = FieldW'(MetricW);
  assign state_penalty = FieldW'(StatePenalty);

  function automatic parities_t parities_of(input logic [3*FieldW-1:0] llrs);
    return parities_t'({llrs[2*FieldW+:ChannelW], llrs[FieldW+:ChannelW], llrs[0+:ChannelW]});
  endfunction

  symbol_t       narrow_symbol;
  trellis_word_t word;
  logic [2:0]    memory;
  logic [2:1]    lead_q, step_q;  // by the cycles since the symbol

  assign narrow_symbol = {symbol[2*FieldW+:InfoW], symbol[FieldW+:InfoW], symbol[0+:InfoW],
                          parities_of(symbol[6*FieldW+:3*FieldW]),
                          parities_of(symbol[3*FieldW+:3*FieldW])};
  assign word          = trellis;
  assign memory        = memory_of(word.feedback[4:3]);

  always @(posedge aclk) {lead_q, step_q} <= aresetn ? {lead_q[1], lead, step_q[1], step} : '0;

  metric_t              zero[LentPaths], path[NumPaths], unused_beta[NumPaths];
  logic [2*StatesW-1:0] metrics_q;

  for (genvar k = 0; k < 2; k++) begin : g_kernel
    metrics_t start, state;
    terms_t   terms;
    label_t   upper;
    metric_t  sum[NumPaths], unused_best[NumUnits];

    for (genvar s = 0; s < MaxStates; s++) begin : g_start
      assign start[s*MetricW+:MetricW] = metrics[k*StatesW+s*FieldW+:MetricW];
    end

    udec_recursion #(.Backward(k == 1)) u_recursion (
      .clk_i        (aclk),
      .new_trellis_i(new_trellis),
      .couples_i    (couples),
      .memory_i     (memory),
      .trellis_i    (word),
      .terms_o      (terms),
      .upper_o      (upper),
      .lead_symbol_i(lead),
      .step_symbol_i(step),
      .symbol_i     (narrow_symbol),
      .lead_i       (lead_q[1]),
      .step_i       (step_q[1]),
      .load_i       (load),
      .known_i      (known),
      .metrics_i    (start),
      .metrics_o    (state),
      .sum_o        (sum),
      .best_o       (unused_best),
      .choices_o    (),
      .viterbi_i    (1'b0),
      .beat_feed_i  (beat_feed_t'(0)),
      .state_feed_i (state_feed_t'(0)),
      .lend_i       (1'b0),
      .lent_state_i (zero),
      .lent_branch_i(zero),
      .compare_i    (1'b0),
      .contests_i   (contests_t'(0)),
      .pairs_o      (),
      .winners_o    ()
    );

    always @(posedge aclk) begin
      for (int s = 0; s < KernelStates; s++) begin
        metrics_q[k*StatesW+s*FieldW+:FieldW] <= FieldW'(state[s%MaxStates*MetricW+:MetricW]);
      end
    end

    if (k == 0) begin : g_alpha
      udec_path_sorter u_sorter (
        .couples_i (couples),
        .memory_i  (memory),
        .terms_i   (terms),
        .upper_i   (upper),
        .is_upper_i(memory == 3'd4 && step_q[1]),
        .sum_i     (sum),
        .beta_i    (metrics_t'(0)),
        .path_o    (path),
        .beta_o    (unused_beta)
      );
    end
  end

  // By {state, symbol}.
  logic [NumPaths*FieldW-1:0] lower_q, upper_q;

  for (genvar p = 0; p < NumPaths; p++) begin : g_path
    localparam int At = (p % NumUnits * NumBranches + p / NumUnits) * FieldW;

    metric_t path_q;

    if (p < LentPaths) assign zero[p] = '0;

    always @(posedge aclk) begin
      path_q <= path[p];
      if (memory == 3'd4 ? lead_q[2] : step_q[2]) lower_q[At+:FieldW] <= FieldW'(path_q);
      upper_q[At+:FieldW] <= FieldW'(path_q);
    end
  end

  int   steps;
  logic stepped_q = 1'b0;

  initial steps = open_probe("steps");

  always @(posedge aclk) begin
    stepped_q <= aresetn === 1'b1 && step_q[2];
    `PROBE(steps, 0, stepped_q, {upper_q, lower_q, metrics_q, FieldW'(1)})
  end
endmodule
