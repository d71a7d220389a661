// The alpha/beta ring: alpha passes to the next sub-block and beta to the one before. It closes
// around the active ASIPs, and splits in two when each component decoder has its own half.
module udec_ring
  import udec_build_pkg::*;
  import udec_pkg::*;
(
  input  logic [NumAsips-1:0] first_i,
  input  logic [NumAsips-1:0] last_i,
  input  logic                shuffled_i,
  input  metrics_t            alpha_i[NumAsips],
  input  metrics_t            beta_i [NumAsips],
  output metrics_t            alpha_o[NumAsips],
  output metrics_t            beta_o [NumAsips]
);
  localparam int UpperStart = NumAsips / 2;

  // Of the ring that the upper half is in.
  metrics_t of_the_first;
  assign of_the_first = shuffled_i ? beta_i[UpperStart] : beta_i[0];

  for (genvar i = 0; i < NumAsips; i++) begin : g_node
    // Alpha from the nearest ASIP at or above this one that ends a ring.
    metrics_t wrapped;

    if (i == NumAsips - 1) begin : g_top
      assign wrapped = alpha_i[i];
    end else begin : g_below
      assign wrapped = last_i[i] ? alpha_i[i] : g_node[i+1].wrapped;
    end

    // Only a circular trellis reads what comes round from its far end.
    localparam bit MayBeFirst = HasDoubleBinary && (i == 0 || i == UpperStart);
    localparam bit MayBeUpper = i >= UpperStart;

    assign alpha_o[i] = MayBeFirst && first_i[i] ? wrapped : alpha_i[(i+NumAsips-1)%NumAsips];
    assign beta_o[i]  = !(HasDoubleBinary && last_i[i]) ? beta_i[(i+1)%NumAsips]
                      : MayBeUpper                      ? of_the_first
                      :                                   beta_i[0];
  end
endmodule
