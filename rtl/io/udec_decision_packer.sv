// Packs a frame's decisions into beats: a bit each, the first in bit 0, or a byte each if soft.
// The caller steps the decision port only while has_room_o.
module udec_decision_packer
  import udec_build_pkg::*;
  import udec_pkg::*;
  import udec_ldpc_pkg::*;
  import udec_decision_pkg::*;
(
  input  logic                   clk_i,
  input  logic                   rst_ni,
  input  logic [15:0]            frame_id_i,
  input  logic                   soft_i,
  input  logic [2:0]             shift_i,  // undoes the input's, so that a step is 1/4 again
  output logic                   has_room_o,
  input  logic                   valid_i,
  input  run_decisions_t         decisions_i,
  input  lane_count_t            count_i,
  input  logic                   last_i,
  output logic                   done_o,  // the frame's last beat is queued

  output logic                   beat_valid_o,
  output logic [8*BeatBytes-1:0] beat_data_o,
  output logic [BeatBytes-1:0]   beat_keep_o,
  output logic [15:0]            beat_id_o,
  output logic                   beat_last_o,
  input  logic                   beat_ready_i
);
  localparam int BeatW  = 8 * BeatBytes;
  localparam int HeldW  = BeatW + $bits(run_decisions_t);  // a run is at most a beat
  localparam int CountW = $clog2(BeatW) + 1;

  // ---------------------------------------------------------------- A run's bits

  lane_mask_t        hard;
  run_decisions_t    scaled, bits_q;
  logic [CountW-1:0] bit_count_q;
  logic              valid_q, last_q;

  for (genvar lane = 0; lane < LdpcLanes; lane++) begin : g_lane
    soft_t              value, clipped;
    logic [2*SoftW-2:0] shifted;

    assign value                     = decisions_i[lane*SoftW+:SoftW];
    assign shifted                   = {{(SoftW - 1) {value[SoftW-1]}}, value} << shift_i;
    assign hard[lane]                = value[SoftW-1];
    assign scaled[lane*SoftW+:SoftW] = clipped;

    udec_soft_clip #(.Width(2 * SoftW - 1)) u_clip (.value_i(shifted), .soft_o(clipped));
  end

  always_ff @(posedge clk_i) begin
    valid_q <= rst_ni && valid_i;
    if (valid_i) begin
      bits_q      <= soft_i ? scaled : run_decisions_t'(hard);
      bit_count_q <= soft_i ? CountW'({count_i, 3'b000}) : CountW'(count_i);
      last_q      <= last_i;
    end
  end

  // ---------------------------------------------------------------- Beats

  // Every read under way can fill a beat, and the frame's last can add another.
  localparam int UnderWay = ReadLatency + 4;
  localparam int Depth    = 16;

  logic [HeldW-1:0]           held_q, kept;
  logic [CountW-1:0]          count_q, kept_count;
  logic [BeatBytes-1:0]       keep;
  logic                       ended_q, push;
  logic [$clog2(Depth+1)-1:0] level;

  assign has_room_o = int'(level) <= Depth - UnderWay;
  assign push       = ended_q || count_q >= CountW'(BeatW);
  assign done_o     = ended_q && count_q <= CountW'(BeatW);
  assign kept       = push ? held_q >> BeatW : held_q;
  assign kept_count = count_q % CountW'(BeatW);

  for (genvar i = 0; i < BeatBytes; i++) begin : g_keep
    assign keep[i] = count_q > CountW'(8 * i);
  end

  always_ff @(posedge clk_i) begin
    if (!rst_ni || done_o) begin
      {held_q, count_q, ended_q} <= '0;
    end else if (valid_q) begin
      held_q  <= kept | HeldW'(bits_q) << kept_count;
      count_q <= kept_count + bit_count_q;
      ended_q <= last_q;
    end else if (push) begin
      {held_q, count_q} <= {kept, kept_count};
    end
  end

  udec_ram_fifo #(.AddrW($clog2(Depth)), .Width(BeatW + BeatBytes + 17)) u_beats (
    .clk_i,
    .rst_ni,
    .push_i (push),
    .data_i ({done_o, frame_id_i, keep, held_q[BeatW-1:0]}),
    .pop_i  (beat_valid_o && beat_ready_i),
    .valid_o(beat_valid_o),
    .data_o ({beat_last_o, beat_id_o, beat_keep_o, beat_data_o}),
    .level_o(level)
  );

`ifndef SYNTHESIS
  bit was_reset_q, live_q;  // a reset has come; it is over by more than a cycle

  logic finished_q;

  always @(posedge clk_i) begin
    {was_reset_q, live_q} <= {was_reset_q || !rst_ni, was_reset_q && rst_ni};
    finished_q <= done_o;

    if (was_reset_q && (!live_q || finished_q)) assert ({held_q, count_q, ended_q, valid_q} == '0)
      else $fatal(1, "%m: decisions outlive their frame's last beat or a reset");
  end
`endif
endmodule
