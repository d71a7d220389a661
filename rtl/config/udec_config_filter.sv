// One ASIP's tap on the configuration bus: passes only the writes that reach it.
module udec_config_filter
  import udec_build_pkg::*;
  import udec_pkg::*;
  import udec_config_pkg::*;
(
  input  node_t         node_i,
  input  config_write_t bus_i,
  output config_write_t write_o
);
  logic upper, reached;

  assign upper   = node_i >= node_t'(NumAsips / 2);
  assign reached = bus_i.reach == REACH_ALL
                || bus_i.reach == REACH_NODE && bus_i.node == node_i && !HasEngine  // the ring's edges
                || bus_i.reach == REACH_DECODER_0 && !upper
                || bus_i.reach == REACH_DECODER_1 && upper;

  assign write_o = {bus_i.valid && reached, bus_i[$bits(bus_i)-2:0]};
endmodule
