// Lines up a forward step's paths with beta. The alpha kernel orders a state's paths by where they
// come from, and the extrinsics need them by the value of the symbol. The beta kernel numbers its
// states from the other end.
module udec_path_sorter
  import udec_build_pkg::*;
  import udec_pkg::*;
  import udec_trellis_pkg::*;
(
  input  logic       couples_i,
  input  logic [2:0] memory_i,
  input  terms_t     terms_i,  // the alpha kernel's, like the next
  input  label_t     upper_i,

  input  logic       is_upper_i,
  input  metric_t    sum_i [NumPaths],  // by {unit, branch}
  input  metrics_t   beta_i,
  output metric_t    path_o[NumPaths],  // by {symbol, unit}, like the next
  output metric_t    beta_o[NumPaths]
);
  // The symbol that each bit of {state, branch} adds.
  logic [(PathW+1)*LabelW-1:0] terms;
  logic [1:0]                  adds[PathW+1];

  assign terms = {is_upper_i ? upper_i : label_t'(0), terms_i};

  for (genvar i = 0; i <= PathW; i++) begin : g_term
    label_t label;
    assign label   = terms[i*LabelW+:LabelW];
    assign adds[i] = couples_i ? label.far_step[1:0] : {label.far_step[0], label.near_step[0]};

    logic unused_parities;
    assign unused_parities = ^label;
  end

  // And the branch that adds each symbol.
  logic [1:0] branch_of[NumBranches];

  assign branch_of[0] = 2'd0;
  for (genvar u = 1; u < NumBranches; u++) begin : g_branch
    assign branch_of[u] = adds[0] == 2'(u) ? 2'd1 : adds[1] == 2'(u) ? 2'd2 : 2'd3;
  end

  for (genvar unit = 0; unit < NumUnits; unit++) begin : g_unit
    localparam logic [2:0] Unit = 3'(unit);
    localparam int         Of4  = int'({Unit[0], Unit[1]});
    localparam int         Of8  = int'({Unit[0], Unit[1], Unit[2]});
    localparam int         Of16 = 2 * Of8 % MaxStates;

    logic [1:0] of_state, of_zero;
    metric_t    beta;

    assign of_state = adds[5] ^ (Unit[2] ? adds[4] : '0) ^ (Unit[1] ? adds[3] : '0)
                    ^ (Unit[0] ? adds[2] : '0);
    assign of_zero  = branch_of[of_state];  // the branch whose symbol is 00

    assign beta = memory_i == 3'd2                   ? beta_i[Of4*MetricW+:MetricW]
                : memory_i == 3'd3 || MaxStates == 8 ? beta_i[Of8*MetricW+:MetricW]
                : is_upper_i                         ? beta_i[(Of16+1)*MetricW+:MetricW]
                :                                      beta_i[Of16*MetricW+:MetricW];

    for (genvar u = 0; u < NumBranches; u++) begin : g_symbol
      assign path_o[u*NumUnits+unit] = sum_i[{Unit, of_zero^branch_of[u]}];
      assign beta_o[u*NumUnits+unit] = beta;
    end
  end
endmodule
