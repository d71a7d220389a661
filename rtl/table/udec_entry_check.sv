// Judges one entry of a table. What passes names a place that the table's frames have.
module udec_entry_check
  import udec_build_pkg::*;
  import udec_format_pkg::*;
  import udec_pkg::*;
(
  input  logic [31:0] word_i,
  input  logic        any_matrix_i,
  input  logic        decision_i,  // it is in the last section
  input  logic [19:0] length_i,
  input  offset_t     home_i,      // LLRs, or decisions, on each ASIP
  input  logic [15:0] edges_i,
  output logic        ok_o,
  output logic        reports_o    // it sends a decision
);
  lanes_word_t lanes;
  stop_word_t  stop;
  logic        lanes_ok, place_ok;

  assign {lanes, stop} = {2{word_i}};

  assign lanes_ok = 20'(lanes.lane_0) < length_i && 20'(lanes.lane_1) < length_i;
  assign place_ok = int'(stop.node) < NumAsips
                 && (decision_i ? stop.slot < 16'(home_i)
                                  && 24'(node_t'(stop.node)) * 24'(home_i) + 24'(stop.slot)
                                     < 24'(length_i)
                                : stop.slot < edges_i);

  assign ok_o      = any_matrix_i ? place_ok && (word_i & StopReserved) == '0 : lanes_ok;
  assign reports_o = decision_i && stop.used;

  logic unused_flags;
  assign unused_flags = ^stop;
endmodule
