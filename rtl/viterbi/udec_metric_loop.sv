// Brings each beat's path metrics back to the kernels for the next symbol, with no idle cycle.
//
// A beat reads the sixteen states {beat, j, b}, and makes {x, beat, j}: four quads, one for each x.
// So every four beats are transposed, by delays on either side of a commutator. For 64 states those
// delays are all the storage there is. With 256, the rows that come out wait in the window buffer.
// Everything moves only with a beat.
module udec_metric_loop
  import udec_pkg::*;
  import udec_trellis_pkg::*;
  import udec_viterbi_pkg::*;
(
  input  logic            clk_i,
  input  logic            deep_i,
  input  logic            restart_i,  // a cycle before a block's first beat
  input  logic            beat_i,
  input  metric_t         best_i[KernelStates],
  output kernel_metrics_t next_o,     // for the next beat; of no use within a block's first symbol
  output keep_access_t    keep_access_o,
  input  metrics_t        kept_i
);
  localparam int QuadW = 4 * MetricW;

  logic [4:0]       time_q;  // beats, modulo two deep symbols
  logic [QuadW-1:0] skewed[4], aligned[4];

  always_ff @(posedge clk_i) begin
    if (restart_i) time_q <= '0;
    else if (beat_i) time_q <= time_q + 1'b1;
  end

  for (genvar lane = 0; lane < 4; lane++) begin : g_lane
    // Each lane has three places, before the commutator or after it.
    logic [QuadW-1:0] entering, waiting, turned, place_q[3];
    logic [1:0]       from;

    assign entering = {best_i[4*lane+3], best_i[4*lane+2], best_i[4*lane+1], best_i[4*lane]};
    assign from     = time_q[1:0] - 2'(lane);
    assign waiting  = !from[1] ? skewed[1] : from[0] ? skewed[3] : skewed[2];
    assign turned   = from == '0 ? skewed[0] : waiting;

    for (genvar i = 0; i < 3; i++) begin : g_place
      logic [QuadW-1:0] quad_q;

      always_ff @(posedge clk_i) begin
        if (beat_i) quad_q <= i == lane ? turned : i == 0 ? entering : place_q[(i+2)%3];
      end

      assign place_q[i] = quad_q;
    end

    assign skewed[lane]  = lane == 0 ? entering : place_q[(lane+2)%3];
    assign aligned[lane] = lane == 3 ? turned : place_q[2];
  end

  kernel_metrics_t row;
  assign row = {aligned[3], aligned[2], aligned[1], aligned[0]};

  if (HasDeep) begin : g_deep
    kernel_metrics_t early;
    logic [4:0]      made, wanted;
    logic            moves;

    // Row {x, h} comes out three beats after beat {h, x}.
    assign made   = time_q - 5'd3;
    assign wanted = time_q + 5'd2 - 5'd16;
    assign moves  = beat_i && deep_i;

    assign keep_access_o = {moves, EntryW'({made[4], made[1:0], made[3:2]}), row,
                            moves, EntryW'(wanted)};

    // Lane 0 comes straight from the kernels, so it passes only one multiplexer on its way back.
    assign early  = deep_i ? kept_i : {g_lane[3].waiting, row[3*QuadW-1:0]};
    assign next_o = {!deep_i && g_lane[3].from == '0 ? skewed[0] : early[3*QuadW+:QuadW],
                     early[3*QuadW-1:0]};
  end else begin : g_shallow
    assign keep_access_o = '0;
    assign next_o        = row;

    logic unused_deep;
    assign unused_deep = ^{deep_i, kept_i, time_q};
  end
endmodule
