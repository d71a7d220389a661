// Scales an extrinsic's magnitude by factor / 16, rounds it, and saturates it symmetrically.
// The result follows by two cycles. The caller keeps the rounding below 16, so zero stays zero.
module udec_scaler
  import udec_build_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
(
  input  logic       clk_i,
  input  logic [1:0] valid_i,  // of each stage, the first in bit 0
  input  scale_t     scale_i,
  input  metric_t    value_i,  // two's complement
  output extrinsic_t scaled_o
);
  localparam int ProductW = MetricW + FractionW + 1;

  logic [1:0]          negative_q;
  metric_t             magnitude_q;
  logic [ProductW-1:0] rounding, product_q, whole;
  extrinsic_t          clipped;

  assign rounding = ProductW'($signed(scale_i.rounding));

  always_ff @(posedge clk_i) begin
    if (valid_i[0]) begin
      negative_q[0] <= value_i[MetricW-1];
      magnitude_q   <= value_i[MetricW-1] ? -value_i : value_i;
    end
    if (valid_i[1]) begin
      negative_q[1] <= negative_q[0];
      product_q     <= ProductW'(scale_i.factor) * ProductW'(magnitude_q) + rounding;
    end
  end

  assign whole    = product_q[ProductW-1] ? '0 : product_q >> FractionW;
  assign clipped  = whole > ProductW'(ExtrinsicMax) ? ExtrinsicW'(ExtrinsicMax)
                                                    : ExtrinsicW'(whole);
  assign scaled_o = negative_q[1] ? -clipped : clipped;
endmodule
