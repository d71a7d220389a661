// Gives each of a kernel's 32 adders the metric of the state that its branch comes from.
//
// The reduced network has three wirings: one for every binary trellis, Viterbi's too, and one for
// each of the standards' two double-binary ones. The full one is a crossbar.
module udec_acs_network
  import udec_build_pkg::*;
  import udec_pkg::*;
  import udec_trellis_pkg::*;
(
  input  wiring_t         wiring_i,
  input  kernel_metrics_t metrics_i,
  output metric_t         from_o[NumPaths]  // by {unit, branch}
);
  metric_t state[KernelStates];

  for (genvar s = 0; s < KernelStates; s++) begin : g_state
    assign state[s] = metrics_i[s*MetricW+:MetricW];
  end

  for (genvar path = 0; path < NumPaths; path++) begin : g_path
    localparam logic [2:0] Unit   = 3'(path / NumBranches);
    localparam logic [1:0] Branch = 2'(path % NumBranches);
    localparam logic [3:0] Binary = {Unit[1:0], Branch};

    if (FullNetwork != 0) begin : g_full
      logic [3:0] source;

      assign source = wiring_i.couples ? {Unit ^ (Branch[1] ? wiring_i.taps : '0), Branch[0]}
                                       : Binary;
      assign from_o[path] = state[source];
    end else begin : g_reduced
      localparam logic [3:0] Of8  = {Unit ^ (Branch[1] ? TapsOf8 : '0), Branch[0]};
      localparam logic [3:0] Of16 = {Unit ^ (Branch[1] ? TapsOf16 : '0), Branch[0]};

      // One bit tells the two apart.
      assign from_o[path] = !wiring_i.couples                 ? state[Binary]
                          : MaxStates > 8 && wiring_i.taps[2] ? state[Of16]
                          :                                     state[Of8];
    end
  end

  logic unused_taps;
  assign unused_taps = ^wiring_i.taps;
endmodule
