// The ASIPs' clock enable: CoreCycles of every NocCycles, evenly spread. It starts afresh with each
// frame, so that a frame's cycles do not depend on when it came.
module udec_pacer
  import udec_build_pkg::*;
(
  input  logic clk_i,
  input  logic restart_i,
  output logic enable_o
);
  if (CoreCycles == NocCycles) begin : g_always
    assign enable_o = 1'b1;

    logic unused_inputs;
    assign unused_inputs = clk_i ^ restart_i;
  end else begin : g_ratio
    localparam int CreditW = $clog2(NocCycles);

    logic [CreditW-1:0] credit_q;

    assign enable_o = credit_q < CreditW'(CoreCycles);

    always_ff @(posedge clk_i) begin
      credit_q <= restart_i ? '0 : CreditW'((int'(credit_q) + CoreCycles) % NocCycles);
    end
  end
endmodule
