// Regroups the beats of one LLR packet into symbols of six LLRs, at up to a symbol a cycle.
// The receiver takes every group as it is offered.
module udec_llr_gearbox
  import udec_build_pkg::*;
  import udec_pkg::*;
(
  input  logic                   clk_i,
  input  logic                   open_i,  // high for the whole of one packet, low between packets

  input  logic                   beat_valid_i,
  input  logic [8*BeatBytes-1:0] beat_data_i,
  input  logic [BeatBytes-1:0]   beat_keep_i,
  input  logic                   beat_last_i,
  output logic                   beat_ready_o,

  output logic                   group_valid_o,
  output logic [8*GroupLlrs-1:0] group_o,
  output logic                   ended_o,     // the packet is over, and every whole group has left
  output logic                   leftover_o,  // and it ended within a group
  output logic                   bad_keep_o   // a kept byte followed one that was not
);
  localparam int Capacity = GroupLlrs - 1 + BeatBytes;
  localparam int CountW   = $clog2(larger(Capacity + 1, 2 * GroupLlrs + 1));

  logic [8*Capacity-1:0] bytes_q, remaining, arriving, merged;
  logic [CountW-1:0]     count_q, remaining_count, kept;
  logic                  accept, last_seen_q;

  assign group_valid_o = count_q >= CountW'(GroupLlrs);
  assign group_o       = bytes_q[8*GroupLlrs-1:0];
  assign ended_o       = last_seen_q && !group_valid_o;
  assign leftover_o    = count_q != '0;

  assign beat_ready_o = open_i && !last_seen_q && count_q < CountW'(2 * GroupLlrs);
  assign accept       = beat_valid_i && beat_ready_o;

  always_comb begin
    kept = '0;
    for (int i = 0; i < BeatBytes; i++) if (beat_keep_i[i]) kept = CountW'(i + 1);
  end

  assign remaining       = group_valid_o ? bytes_q >> 8 * GroupLlrs : bytes_q;
  assign remaining_count = group_valid_o ? count_q - CountW'(GroupLlrs) : count_q;
  assign arriving        = (8 * Capacity)'(beat_data_i) << {remaining_count[2:0], 3'b000};

  for (genvar i = 0; i < Capacity; i++) begin : g_byte
    assign merged[8*i+:8] = CountW'(i) < remaining_count ? remaining[8*i+:8] : arriving[8*i+:8];
  end

  always_ff @(posedge clk_i) begin
    if (accept || group_valid_o) bytes_q <= merged;

    if (!open_i) begin
      count_q     <= '0;
      last_seen_q <= 1'b0;
      bad_keep_o  <= 1'b0;
    end else if (accept) begin
      count_q     <= remaining_count + kept;
      last_seen_q <= beat_last_i;
      if ((beat_keep_i >> 1 & ~beat_keep_i) != '0) bad_keep_o <= 1'b1;
    end else begin
      count_q <= remaining_count;
    end
  end
endmodule
