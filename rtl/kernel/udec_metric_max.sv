// Compare-select of two modulo metrics, which the caller keeps less than half the range apart.
module udec_metric_max
  import udec_pkg::*;
(
  input  metric_t a_i,
  input  metric_t b_i,
  output metric_t max_o
);
  metric_t difference;

  assign difference = a_i - b_i;
  assign max_o      = difference[MetricW-1] ? b_i : a_i;
endmodule
