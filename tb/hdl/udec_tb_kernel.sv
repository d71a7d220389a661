// An alpha and a beta kernel on the same inputs. Numbers cross to Python as 16-bit fields.
module udec_tb_kernel
  import udec_build_pkg::*;
  import udec_pkg::*;
  import udec_tb_pkg::*;
#(
  localparam int NumPaths = NumUnits * NumBranches,
  localparam int StepW    = (1 + 2 * NumUnits + 2 * NumPaths) * FieldW
) (
  input  logic                                aclk,
  input  logic                                aresetn,
  input  logic                                symbol_valid,
  input  logic [(NumExtrinsics+2)*FieldW-1:0] symbol,  // three info terms, then two parity LLRs
  input  logic                                double_binary,
  input  logic                                step,
  input  logic                                load,
  input  logic [NumUnits*FieldW-1:0]         metrics,

  output logic [FieldW-1:0]                   metric_bits,
  output logic [FieldW-1:0]                   state_penalty,
  output logic [StepW-1:0]                    steps,
  output logic                                steps_any
);
  assign metric_bits   = FieldW'(MetricW);
  assign state_penalty = FieldW'(StatePenalty);

  symbol_t  narrow_symbol;
  metrics_t narrow_metrics;

  assign narrow_symbol = {symbol[2*FieldW+:InfoW], symbol[FieldW+:InfoW], symbol[0+:InfoW],
                          symbol[4*FieldW+:ChannelW], symbol[3*FieldW+:ChannelW]};
  for (genvar s = 0; s < NumUnits; s++) begin : g_load
    assign narrow_metrics[s*MetricW+:MetricW] = metrics[s*FieldW+:MetricW];
  end

  logic                          stepped_q;
  logic [2*NumUnits*FieldW-1:0] wide_metrics;
  logic [2*NumPaths*FieldW-1:0]  paths_q;

  for (genvar k = 0; k < 2; k++) begin : g_kernel
    metrics_t state;
    winners_t unused_winners;
    metric_t  sum[NumPaths];

    udec_kernel #(.Backward(k == 1)) u_kernel (
      .clk_i         (aclk),
      .symbol_valid_i(symbol_valid),
      .symbol_i      (narrow_symbol),
      .double_binary_i(double_binary),
      .step_i        (step),
      .load_i        (load),
      .metrics_i     (narrow_metrics),
      .metrics_o     (state),
      .sum_o         (sum),
      .compare_i     (1'b0),
      .contests_i    (contests_t'(0)),
      .winners_o     (unused_winners)
    );

    for (genvar s = 0; s < NumUnits; s++) begin : g_state
      assign wide_metrics[(k*NumUnits+s)*FieldW+:FieldW] = FieldW'(state[s*MetricW+:MetricW]);
    end
    for (genvar p = 0; p < NumPaths; p++) begin : g_path
      always @(posedge aclk) paths_q[(k*NumPaths+p)*FieldW+:FieldW] <= FieldW'(sum[p]);
    end
  end

  always @(posedge aclk) stepped_q <= aresetn && step;

  assign steps     = {paths_q, wide_metrics, FieldW'(stepped_q)};
  assign steps_any = stepped_q;
endmodule
